# A robot for `--robot`: a cart of 1.3 m by 0.6 m.
footprint: [[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]]

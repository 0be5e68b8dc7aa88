version: 1
description: 64 boids set off at random and gather into flocks in a wrap-around world (Chen et al.)
duration: 120
model: boids
wrap: [[0, 0], [20, 20]]

models:
  # The weights of the paper's first part.
  boids: {avoidance_strength: 0.4, approach_strength: 0.6, align_strength: 0.8}

people:
  - {count: 64, area: [[1, 1], [19, 1], [19, 19], [1, 19]], speed: 1.2, do: [walk: {}]}

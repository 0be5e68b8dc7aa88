# An office floor of 24 m by 14 m, drawn for crowdloop: a lobby, a corridor, three offices, a canteen and a store.
image: office.png
mode: trinary
resolution: 0.05
origin: [-1.0, -1.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196

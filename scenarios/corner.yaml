version: 1
description: Two groups meet at a blind corner (Ávila Moré et al.)
duration: 60
model: flocking

walls:
  - [[0, 0], [14, 0], [14, 14], [10, 14], [10, 4], [0, 4], [0, 0]]

places:
  west: {exit: [[0.5, 0.5], [0.5, 3.5]]}
  north: {exit: [[10.5, 13.5], [13.5, 13.5]]}

people:
  - {count: 6, group_size: 6, area: [[1, 0.8], [3.5, 0.8], [3.5, 3.2], [1, 3.2]], speed: &pace {mean: 1.25, sd: 0.1}, do: [go: north]}
  - {count: 6, group_size: 6, area: [[10.8, 10.5], [13.2, 10.5], [13.2, 13], [10.8, 13]], speed: *pace, do: [go: west]}

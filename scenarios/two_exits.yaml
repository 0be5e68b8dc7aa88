version: 1
description: 64 people leave a 16 m square room by two exits 1.2 m wide (Chen et al.)
duration: 200
model: boids

walls:
  - [[7.4, 0], [0, 0], [0, 16], [7.4, 16]]
  - [[8.6, 0], [16, 0], [16, 16], [8.6, 16]]

places:
  south: {exit: [[7, -1], [9, -1]], tags: [exits]}
  north: {exit: [[7, 17], [9, 17]], tags: [exits]}

people:
  - {count: 64, area: [[4, 4], [12, 4], [12, 12], [4, 12]], do: [go: exits]}

version: 1
description: A group beside a wall makes room for a vehicle (Ávila Moré et al.)
duration: 60
model: flocking

walls:
  - [[0, 0], [24, 0]]

places:
  east: {exit: [[23, 0.3], [23, 4]]}

people:
  - {count: 6, group_size: 6, area: [[1, 1], [3.5, 1], [3.5, 3], [1, 3]], speed: {mean: 1.25, sd: 0.1}, do: [go: east]}

obstacles:
  - {at: [26, 2.8], velocity: [-2, 0], radius: 0.9}

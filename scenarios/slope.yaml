version: 1
description: People cross a ridge, slowly up and briskly down (Grebennikov)
duration: 120
model: continuum

walls:
  - [[0, 0], [30, 0]]
  - [[0, 6], [30, 6]]

ramps:
  - {area: [[9, 0], [15, 0], [15, 6], [9, 6]], slope: [0.25, 0]}
  - {area: [[15, 0], [21, 0], [21, 6], [15, 6]], slope: [-0.25, 0]}

places:
  east: {exit: [[30, 0], [30, 6]]}

people:
  - {count: 20, rate: 1, area: [[0.5, 0.4], [2, 0.4], [2, 5.6], [0.5, 5.6]], do: [go: east]}

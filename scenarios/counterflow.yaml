version: 1
description: Two crowds of 30 pass through each other in a corridor 6 m wide (Grebennikov)
duration: 120
model: continuum

walls:
  - [[0, 0], [30, 0]]
  - [[0, 6], [30, 6]]

places:
  west: {exit: [[0, 0], [0, 6]]}
  east: {exit: [[30, 0], [30, 6]]}

people:
  - {count: 30, area: [[1, 0.4], [10, 0.4], [10, 5.6], [1, 5.6]], do: [go: east]}
  - {count: 30, area: [[20, 0.4], [29, 0.4], [29, 5.6], [20, 5.6]], do: [go: west]}

version: 1
description: The robot goes along a 6 m street with people walking both ways
duration: 75
walls:
  - [[0, 0], [30, 0], [30, 6], [0, 6], [0, 0]]
places:
  west: {exit: [[0.5, 0], [0.5, 6]]}
  east: {exit: [[29.5, 0], [29.5, 6]]}
people:
  - {count: 12, area: [[1, 0.4], [27, 0.4], [27, 5.6], [1, 5.6]], do: [go: east]}
  - {count: 12, area: [[7, 0.4], [29, 0.4], [29, 5.6], [7, 5.6]], do: [go: west]}
  - {rate: 0.6, area: [[0.8, 0.4], [2, 0.4], [2, 5.6], [0.8, 5.6]], do: [go: east]}
  - {rate: 0.6, area: [[28, 0.4], [29.2, 0.4], [29.2, 5.6], [28, 5.6]], do: [go: west]}
robots:
  - {start: [4, 3, 0], goal: [26, 3]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

version: 1
description: The robot and a person meet in a corridor 1.5 m wide
duration: 55
walls:
  - [[0, 0], [16, 0], [16, 1.5], [0, 1.5], [0, 0]]
places:
  west: {exit: [[0.4, 0], [0.4, 1.5]]}
people:
  - {count: 1, area: [[13, 0.5], [15.5, 0.5], [15.5, 1], [13, 1]], do: [go: west]}
robots:
  - {start: [1.5, 0.75, 0], goal: [14.5, 0.75]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

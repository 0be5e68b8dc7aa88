version: 1
description: A person walks straight at the robot in a 4 m corridor
duration: 50
walls:
  - [[0, 0], [20, 0], [20, 4], [0, 4], [0, 0]]
places:
  west: {exit: [[0.5, 0], [0.5, 4]]}
people:
  - {count: 1, area: [[16, 1.7], [19, 1.7], [19, 2.3], [16, 2.3]], do: [go: west]}
robots:
  - {start: [2, 2, 0], goal: [18, 2]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

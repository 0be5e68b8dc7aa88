version: 1
description: A fast walker comes up behind the robot
duration: 50
walls:
  - [[0, 0], [20, 0], [20, 4], [0, 4], [0, 0]]
places:
  east: {exit: [[19.5, 0], [19.5, 4]]}
people:
  - {count: 1, area: [[0.5, 1.7], [1.5, 1.7], [1.5, 2.3], [0.5, 2.3]], speed: {min: 1.5, max: 1.9}, do: [go: east]}
robots:
  - {start: [4, 2, 0], goal: [18, 2]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

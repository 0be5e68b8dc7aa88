version: 1
description: A person walks ahead of the robot, the same way and at about its speed
duration: 50
walls:
  - [[0, 0], [20, 0], [20, 4], [0, 4], [0, 0]]
places:
  east: {exit: [[19.5, 0], [19.5, 4]]}
people:
  - {count: 1, area: [[3.5, 1.7], [5, 1.7], [5, 2.3], [3.5, 2.3]], speed: {min: 0.8, max: 1.1}, do: [go: east]}
robots:
  - {start: [2, 2, 0], goal: [18, 2]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

version: 1
description: The robot has to pass a slow walker to arrive in time
duration: 26
walls:
  - [[0, 0], [20, 0], [20, 4], [0, 4], [0, 0]]
places:
  east: {exit: [[19.5, 0], [19.5, 4]]}
people:
  - {count: 1, area: [[4, 1.7], [5.5, 1.7], [5.5, 2.3], [4, 2.3]], speed: {min: 0.3, max: 0.45}, do: [go: east]}
robots:
  - {start: [2, 2, 0], goal: [18, 2]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

version: 1
description: Eight people hem the robot in, and leave one by one
duration: 60
walls:
  - [[0, 0], [14, 0], [14, 8], [0, 8], [0, 0]]
places:
  door: {exit: [[0.5, 0], [0.5, 8]]}
people:
  - at: [[5.05, 4.0], [4.74, 4.74], [4.0, 5.05], [3.26, 4.74], [2.95, 4.0], [3.26, 3.26], [4.0, 2.95], [4.74, 3.26]]
    do: [wait: {min: 4, max: 20}, go: door]
robots:
  - {start: [4, 4, 0], goal: [12, 4]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

version: 1
description: A person steps into the robot's way and blocks it for 8 s
duration: 60
walls:
  - [[0, 0], [20, 0], [20, 4], [0, 4], [0, 0]]
places:
  west: {exit: [[0.5, 0], [0.5, 4]]}
people:
  - count: 1
    area: [[10, 1], [13, 1], [13, 3], [10, 3]]
    reactions: {threatening: {share: 1, duration: 8, once: true}}
    do: [go: west]
robots:
  - {start: [2, 2, 0], goal: [18, 2]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

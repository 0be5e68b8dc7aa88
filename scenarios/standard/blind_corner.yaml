version: 1
description: A person whom the robot cannot see meets it at a corner of a 2 m corridor
duration: 45
walls:
  - [[0, 0], [10, 0], [10, 13], [8, 13], [8, 2], [0, 2], [0, 0]]
places:
  west: {exit: [[0.4, 0], [0.4, 2]]}
people:
  - {count: 1, area: [[8.4, 10], [9.2, 10], [9.2, 12], [8.4, 12]], speed: {min: 1.15, max: 1.45}, do: [go: west]}
robots:
  - {start: [1.5, 1, 0], goal: [9, 8.5], sensors: {tracker: {occlusion: walls}}}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

version: 1
description: The robot goes into a room as three people come out
duration: 60
walls:
  # A corridor, and a room with a 1.1 m door on its north side.
  - [[6.45, 3], [0, 3], [0, 0], [14, 0], [14, 3], [7.55, 3]]
  - [[4, 3], [4, 9], [10, 9], [10, 3]]
places:
  east: {exit: [[13.5, 0], [13.5, 3]]}
people:
  - {count: 3, area: [[4.5, 5.5], [9.5, 5.5], [9.5, 8.5], [4.5, 8.5]], do: [wait: {min: 1, max: 5}, go: east]}
robots:
  - {start: [1.5, 1.5, 0], goal: [7, 7]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

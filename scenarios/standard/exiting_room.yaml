version: 1
description: The robot leaves a room as three people come in
duration: 60
walls:
  # A corridor, and a room with a 1.1 m door on its north side.
  - [[6.45, 3], [0, 3], [0, 0], [14, 0], [14, 3], [7.55, 3]]
  - [[4, 3], [4, 9], [10, 9], [10, 3]]
places:
  desk: {point: {at: [5.2, 7.8], radius: 1}}
people:
  - {count: 3, area: [[10, 0.5], [13.5, 0.5], [13.5, 2.5], [10, 2.5]], do: [wait: {min: 0, max: 2}, go: desk]}
robots:
  - {start: [8, 8, -1.57], goal: [1.5, 1.5]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

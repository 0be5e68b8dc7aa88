version: 1
description: An alarm sends 80 people out of a hall while the robot drives into it
duration: 120
walls:
  # A hall with a 2 m door to a lobby in the west and a 1.2 m door in the south.
  - [[0, 6], [0, 0], [15, 0], [15, -1.5], [16.2, -1.5], [16.2, 0], [20, 0], [20, 14], [0, 14], [0, 8]]
  - [[0, 3], [-7, 3], [-7, 11], [0, 11]]
places:
  main_door: {exit: [[-6.5, 5], [-6.5, 9]]}
  side_door: {exit: [[15, -1], [16.2, -1]]}
people:
  - {count: 80, area: [[2, 1], [19, 1], [19, 13], [2, 13]], do: [wait: 120]}
alarm: {time: 1}
robots:
  - {start: [-5.5, 10, 0], goal: [18, 12]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}
  stuck: {max: 0}

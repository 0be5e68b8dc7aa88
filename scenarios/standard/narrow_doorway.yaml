version: 1
description: The robot and a person reach a 1 m door from opposite sides
duration: 50
walls:
  - [[0, 0], [14, 0], [14, 6], [0, 6], [0, 0]]
  - [[7, 0], [7, 2.5]]
  - [[7, 3.5], [7, 6]]
places:
  west: {exit: [[0.5, 0], [0.5, 6]]}
people:
  - {count: 1, area: [[12, 2], [13.5, 2], [13.5, 4], [12, 4]], speed: {min: 1.1, max: 1.4}, do: [go: west]}
robots:
  - {start: [2, 3, 0], goal: [12, 3]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

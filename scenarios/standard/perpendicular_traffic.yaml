version: 1
description: The robot crosses a stream of people 6 m wide
duration: 60
walls:
  - [[0, 0], [14, 0], [14, 20], [0, 20], [0, 0]]
places:
  north: {exit: [[4, 19.5], [10, 19.5]]}
people:
  - {count: 18, area: [[4, 1], [10, 1], [10, 16], [4, 16]], do: [go: north]}
  - {rate: 1.5, area: [[4, 0.4], [10, 0.4], [10, 1.6], [4, 1.6]], do: [go: north]}
robots:
  - {start: [1, 10, 0], goal: [13, 10]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

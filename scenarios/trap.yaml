version: 1
description: 40 people walk out of a U-shaped trap that opens away from the door
duration: 200

walls:
  # The room, with a door 1 m wide in its east wall.
  - [[20, 6.5], [20, 0], [0, 0], [0, 14], [20, 14], [20, 7.5]]
  - [[6, 3], [14, 3], [14, 11], [6, 11]]

places:
  outside: {exit: [[21.5, 6], [21.5, 8]]}

people:
  - {count: 40, area: [[8, 3.5], [13.5, 3.5], [13.5, 10.5], [8, 10.5]], do: [go: outside]}

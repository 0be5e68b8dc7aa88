version: 1
description: The robot boards a lift that two people leave, before its door closes
duration: 30
walls:
  # A lobby, and a cabin of 2.2 m by 2.2 m with a 1.2 m door.
  - [[3.4, 6], [0, 6], [0, 0], [8, 0], [8, 6], [4.6, 6]]
  - [[2.9, 6], [2.9, 8.2], [5.1, 8.2], [5.1, 6]]
places:
  away: {exit: [[7.5, 0], [7.5, 2]]}
people:
  - {count: 2, area: [[3.2, 6.5], [4.8, 6.5], [4.8, 7.9], [3.2, 7.9]], do: [wait: {min: 4, max: 5}, go: away]}
doors:
  - {between: [[3.4, 6], [4.6, 6]], closed: [{end: 4}, {start: 30}]}
robots:
  - {start: [2.5, 3.5, 1.57], goal: [4, 7.3]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

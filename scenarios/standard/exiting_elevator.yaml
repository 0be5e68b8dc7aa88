version: 1
description: The robot leaves a lift that two people board, before its door closes
duration: 40
walls:
  # A lobby, and a cabin of 2.2 m by 2.2 m with a 1.2 m door.
  - [[3.4, 6], [0, 6], [0, 0], [8, 0], [8, 6], [4.6, 6]]
  - [[2.9, 6], [2.9, 8.2], [5.1, 8.2], [5.1, 6]]
places:
  cabin: {point: {at: [4, 7.4], radius: 0.7}}
people:
  - {count: 2, area: [[2.5, 3.8], [5.5, 3.8], [5.5, 5], [2.5, 5]], do: [wait: {min: 4, max: 6}, go: cabin]}
doors:
  - {between: [[3.4, 6], [4.6, 6]], closed: [{end: 4}, {start: 30}]}
robots:
  - {start: [4, 7.2, -1.57], goal: [1, 1.5]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

version: 1
description: The robot follows a person round a corner, against three others
duration: 60
walls:
  - [[0, 0], [18, 0], [18, 14], [14, 14], [14, 4], [0, 4], [0, 0]]
places:
  west: {exit: [[0.5, 0], [0.5, 4]]}
  north: {exit: [[14, 13.5], [18, 13.5]]}
people:
  - count: 1
    area: [[3.2, 1.5], [3.8, 1.5], [3.8, 2.5], [3.2, 2.5]]
    name: guide
    speed: {min: 0.7, max: 0.9}
    do: [go: north]
  - {count: 3, area: [[14.5, 5], [17.5, 5], [17.5, 12], [14.5, 12]], do: [go: west]}
robots:
  - {start: [1.8, 2, 0], follow: guide}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

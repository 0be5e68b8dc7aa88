version: 1
description: The robot sets out beside a person, and stays with them along a promenade
duration: 60
walls:
  - [[0, 0], [26, 0], [26, 6], [0, 6], [0, 0]]
places:
  west: {exit: [[0.5, 0], [0.5, 6]]}
  east: {exit: [[25.5, 0], [25.5, 6]]}
people:
  - count: 1
    area: [[1.8, 3.4], [2.2, 3.4], [2.2, 3.8], [1.8, 3.8]]
    name: companion
    speed: {min: 0.7, max: 0.9}
    do: [go: east]
  - {count: 4, area: [[14, 0.5], [25, 0.5], [25, 5.5], [14, 5.5]], do: [go: west]}
robots:
  - {start: [2, 2.4, 0], follow: companion}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

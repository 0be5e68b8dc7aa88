version: 1
description: The robot takes the free place in a circle of four, coming from the far side
duration: 40
walls:
  - [[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]]
people:
  - {at: [[8.4, 5.2], [7.0, 4.7], [7.0, 3.3], [8.4, 2.8]], group_size: 4, radius: {min: 0.18, max: 0.25}}
robots:
  - {start: [1.5, 4, 0], goal: [9.2, 4], goal_tolerance: 0.3}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}
  min_person_distance: {min: 0.2}

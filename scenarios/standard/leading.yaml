version: 1
description: The robot leads a visitor round a corner without losing them
duration: 70
walls:
  - [[0, 0], [18, 0], [18, 14], [14, 14], [14, 4], [0, 4], [0, 0]]
people:
  # A curious person keeps coming up to the robot, which makes them its follower.
  - count: 1
    area: [[0.6, 1.5], [1.2, 1.5], [1.2, 2.5], [0.6, 2.5]]
    speed: {min: 1.1, max: 1.4}
    reactions: {curious: {share: 1, duration: 70}}
    do: [walk: {direction: [1, 0]}]
robots:
  - {start: [3, 2, 0], goal: [16, 12]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}
  mean_person_distance: {max: 2.5}

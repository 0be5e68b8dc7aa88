# Found by `crowdloop find`. Somebody who does not look turns into the door, and only a quick retreat avoids them.
version: 1
description: A failure that was found in exiting_room
robots:
  - start: [9, 6.5, -1.6]
    goal: [5, 2]
    sensors: {lidar: {range: 12, noise: 0.02}, tracker: {range: 10, rate: 10, occlusion: all, position_noise: 0.05, velocity_noise: 0.1, latency: 0.1}}
people:
  - at: [[11.7, 1.3]]
    encounter: false
    speed: 1.3
    reactions: {unaware: 1}
    do: [{wait_for: {line: [[5, 3.2], [13, 3.2]], distance: 0, lead_time: 3}}, {go: before_the_door}, {go: desks}]
expect:
  success: true
  robot_caused_contacts: {max: 0}
  avoidable_contacts: {max: 0}
  wall_contacts: {max: 0}
  separation_violations: {max: 0}
  close_passes: {max: 0}
  queue_cuts: {max: 0}
  conversation_cuts: {max: 0}
  group_cuts: {max: 0}
  door_blocking_time: {max: 5}
  queue_blocking_time: {max: 5}
  min_avoiding_share: {min: 0.25}
duration: 1800
time_limit: {factor: 3, extra: 20}
walls: [[[8.4, 3], [0, 3], [0, 0], [18, 0], [18, 3], [9.6, 3]], [[5, 3], [5, 11], [13, 11], [13, 3]]]
places: {before_the_door: {point: {at: [9.2, 1.6], radius: 0.5}}, desks: {point: {at: [9, 10], radius: 0.8}}}

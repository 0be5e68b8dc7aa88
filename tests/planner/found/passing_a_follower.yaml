# Found by `crowdloop find`. One of those whom the robot leads gets ahead, and must be passed slowly.
version: 1
description: A failure that was found in leading
seed: 410303
robots:
  - start: [3, 2, 0]
    goal: [16, 12]
    sensors: {lidar: {range: 12, noise: 0.02}, tracker: {range: 10, rate: 10, occlusion: all, position_noise: 0.05, velocity_noise: 0.1, latency: 0.1}}
people:
  - at: [[1, 2]]
    speed: 1.4
    reactions: {curious: {share: 1, duration: 1800, distance: 2}}
    do: [{walk: {direction: [0.99, 0.13]}}]
  - {at: [[15, 7]], start: 8.65, speed: 1.37, do: [{go: west}]}
  - {at: [[15, 7]], start: 8.65, speed: 1.4, reactions: {unaware: 1}, do: [{go: west}]}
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
  mean_person_distance: {max: 3.6}
duration: 1800
time_limit: {factor: 3, extra: 20}
walls: [[[0, 0], [18, 0], [18, 14], [14, 14], [14, 4], [0, 4], [0, 0]]]
places: {west: {exit: [[0.5, 0], [0.5, 4]]}}

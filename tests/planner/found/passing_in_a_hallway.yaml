# Found by `crowdloop find`. The hallway leaves so little room that the robot must slow down to pass.
version: 1
description: A failure that was found in narrow_hallway
seed: 17725
robots:
  - start: [1.5, 1, 0]
    goal: [17, 1]
    sensors: {lidar: {range: 12, noise: 0.02}, tracker: {range: 10, rate: 10, occlusion: all, position_noise: 0.05, velocity_noise: 0.1, latency: 0.1}}
people:
  - {at: [[17.24, 1.31]], start: 1.45, speed: 1.35, do: [{go: west}]}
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
model: social_force
walls: [[[0, 0], [20, 0], [20, 2], [0, 2], [0, 0]]]
places: {west: {exit: [[0.5, 0], [0.5, 2]]}}

version: 1
description: A person crosses the robot's way where two 3 m corridors meet
duration: 45
walls:
  - [[-8, -1.5], [-1.5, -1.5], [-1.5, -10], [1.5, -10], [1.5, -1.5], [8, -1.5], [8, 1.5]]
  - [[8, 1.5], [1.5, 1.5], [1.5, 8], [-1.5, 8], [-1.5, 1.5], [-8, 1.5], [-8, -1.5]]
places:
  north: {exit: [[-1.5, 7.5], [1.5, 7.5]]}
people:
  - {count: 1, area: [[-0.5, -9.5], [0.5, -9.5], [0.5, -8], [-0.5, -8]], speed: {min: 1.15, max: 1.45}, do: [go: north]}
robots:
  - {start: [-6.5, 0, 0], goal: [6.5, 0], sensors: {tracker: {occlusion: walls}}}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

version: 1
description: The robot crosses a station concourse and passes its wide gate as a train unloads
duration: 150
walls:
  # The concourse is south of the gates, the platform north of them.
  - [[0, 0], [36, 0], [36, 24], [0, 24], [0, 0]]
  # Four gates of 0.8 m and one of 1.3 m.
  - [[0, 15], [13, 15], [13, 16.5], [0, 16.5]]
  - [[13.8, 15], [14.2, 15], [14.2, 16.5], [13.8, 16.5], [13.8, 15]]
  - [[15, 15], [15.4, 15], [15.4, 16.5], [15, 16.5], [15, 15]]
  - [[16.2, 15], [16.6, 15], [16.6, 16.5], [16.2, 16.5], [16.2, 15]]
  - [[17.4, 15], [17.8, 15], [17.8, 16.5], [17.4, 16.5], [17.4, 15]]
  - [[36, 15], [19.1, 15], [19.1, 16.5], [36, 16.5]]
  # A kiosk and two pillars.
  - [[24, 5], [28, 5], [28, 8], [24, 8], [24, 5]]
  - [[9, 7], [10, 7], [10, 8], [9, 8], [9, 7]]
  - [[17, 7], [18, 7], [18, 8], [17, 8], [17, 7]]
places:
  street: {exit: [[14, 0.5], [22, 0.5]], tags: [ways_out]}
  buses: {exit: [[0.5, 3], [0.5, 7]], tags: [ways_out]}
  train: {exit: [[24, 23.5], [34, 23.5]]}
  board: {point: {at: [22, 11], radius: 2}}
  machine_1: {queue: {head: [35.4, 10], direction: [-1, 0], service_time: {mean: 12, sd: 3}}, tags: [machines]}
  machine_2: {queue: {head: [35.4, 12], direction: [-1, 0], service_time: {mean: 12, sd: 3}}, tags: [machines]}
people:
  # Those who leave the train.
  - {rate: 1.5, area: [[3, 21.5], [20, 21.5], [20, 23.3], [3, 23.3]], end: 40, do: [go: ways_out]}
  # Those who come to take one, and those who are here already.
  - {rate: 0.3, area: [[24, 0.5], [30, 0.5], [30, 2], [24, 2]], do: [go: train]}
  - {rate: 0.1, area: [[24, 0.5], [30, 0.5], [30, 2], [24, 2]], do: [go: machines, go: board, wait: 10, go: train]}
  - count: 16
    area: [[12, 2], [34, 2], [34, 13], [12, 13]]
    group_size: {min: 1, max: 3}
    do: [go: board, wait: {min: 5, max: 60}, go: train]
robots:
  - {start: [33, 3, 3.14], goal: [28, 20], sensors: {tracker: {range: 15, occlusion: walls}}}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

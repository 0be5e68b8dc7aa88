version: 1
extends: conduct
description: The cafeteria at its busiest, with long queues between the robot and its goal
warm_up: 60
time_limit: {factor: 3, extra: 60}
walls:
  # The room, with the entrance in the west wall and a second door in the south wall.
  - [[0, 11], [0, 0], [21, 0]]
  - [[23, 0], [28, 0], [28, 18], [0, 18], [0, 14]]
  # The porches behind the doors.
  - [[0, 11], [-2.5, 11], [-2.5, 14], [0, 14]]
  - [[21, 0], [21, -1.5], [23, -1.5], [23, 0]]
  # The menu board, the ticket machines, the counter and the tray return.
  - [[1.5, 18], [1.5, 17.7], [4, 17.7], [4, 18]]
  - [[6.1, 18], [6.1, 17.3], [6.9, 17.3], [6.9, 18]]
  - [[8.1, 18], [8.1, 17.3], [8.9, 17.3], [8.9, 18]]
  - [[10.1, 18], [10.1, 17.3], [10.9, 17.3], [10.9, 18]]
  - [[14, 18], [14, 16.8], [25, 16.8], [25, 18]]
  - [[28, 3], [27.2, 3], [27.2, 6], [28, 6]]
  # Two pillars.
  - [[12.2, 12.2], [12.8, 12.2], [12.8, 12.8], [12.2, 12.8], [12.2, 12.2]]
  - [[24.2, 12.2], [24.8, 12.2], [24.8, 12.8], [24.2, 12.8], [24.2, 12.2]]
  # Twelve tables for six.
  - [[2.2, 2.6], [4.4, 2.6], [4.4, 3.4], [2.2, 3.4], [2.2, 2.6]]
  - [[6.2, 2.6], [8.4, 2.6], [8.4, 3.4], [6.2, 3.4], [6.2, 2.6]]
  - [[10.2, 2.6], [12.4, 2.6], [12.4, 3.4], [10.2, 3.4], [10.2, 2.6]]
  - [[14.2, 2.6], [16.4, 2.6], [16.4, 3.4], [14.2, 3.4], [14.2, 2.6]]
  - [[18.2, 2.6], [20.4, 2.6], [20.4, 3.4], [18.2, 3.4], [18.2, 2.6]]
  - [[22.2, 2.6], [24.4, 2.6], [24.4, 3.4], [22.2, 3.4], [22.2, 2.6]]
  - [[2.2, 6.8], [4.4, 6.8], [4.4, 7.6], [2.2, 7.6], [2.2, 6.8]]
  - [[6.2, 6.8], [8.4, 6.8], [8.4, 7.6], [6.2, 7.6], [6.2, 6.8]]
  - [[10.2, 6.8], [12.4, 6.8], [12.4, 7.6], [10.2, 7.6], [10.2, 6.8]]
  - [[14.2, 6.8], [16.4, 6.8], [16.4, 7.6], [14.2, 7.6], [14.2, 6.8]]
  - [[18.2, 6.8], [20.4, 6.8], [20.4, 7.6], [18.2, 7.6], [18.2, 6.8]]
  - [[22.2, 6.8], [24.4, 6.8], [24.4, 7.6], [22.2, 7.6], [22.2, 6.8]]
places:
  menu: {point: {at: [2.75, 16.4], radius: 1.1}}
  machine_1: {queue: {head: [6.5, 16.9], direction: [0, -1], service_time: {mean: 14, sd: 3}}, tags: [machines]}
  machine_2: {queue: {head: [8.5, 16.9], direction: [0, -1], service_time: {mean: 14, sd: 3}}, tags: [machines]}
  machine_3: {queue: {head: [10.5, 16.9], direction: [0, -1], service_time: {mean: 14, sd: 3}}, tags: [machines]}
  counter_1: {queue: {head: [16, 16.4], direction: [0, -1], service_time: {mean: 15, sd: 3}}, tags: [counters]}
  counter_2: {queue: {head: [19.5, 16.4], direction: [0, -1], service_time: {mean: 15, sd: 3}}, tags: [counters]}
  counter_3: {queue: {head: [23, 16.4], direction: [0, -1], service_time: {mean: 15, sd: 3}}, tags: [counters]}
  chairs:
    seats:
      - {from: [2.6, 2.25], to: [4, 2.25], count: 3, facing: [0, 1]}
      - {from: [2.6, 3.75], to: [4, 3.75], count: 3, facing: [0, -1]}
      - {from: [6.6, 2.25], to: [8, 2.25], count: 3, facing: [0, 1]}
      - {from: [6.6, 3.75], to: [8, 3.75], count: 3, facing: [0, -1]}
      - {from: [10.6, 2.25], to: [12, 2.25], count: 3, facing: [0, 1]}
      - {from: [10.6, 3.75], to: [12, 3.75], count: 3, facing: [0, -1]}
      - {from: [14.6, 2.25], to: [16, 2.25], count: 3, facing: [0, 1]}
      - {from: [14.6, 3.75], to: [16, 3.75], count: 3, facing: [0, -1]}
      - {from: [18.6, 2.25], to: [20, 2.25], count: 3, facing: [0, 1]}
      - {from: [18.6, 3.75], to: [20, 3.75], count: 3, facing: [0, -1]}
      - {from: [22.6, 2.25], to: [24, 2.25], count: 3, facing: [0, 1]}
      - {from: [22.6, 3.75], to: [24, 3.75], count: 3, facing: [0, -1]}
      - {from: [2.6, 6.45], to: [4, 6.45], count: 3, facing: [0, 1]}
      - {from: [2.6, 7.95], to: [4, 7.95], count: 3, facing: [0, -1]}
      - {from: [6.6, 6.45], to: [8, 6.45], count: 3, facing: [0, 1]}
      - {from: [6.6, 7.95], to: [8, 7.95], count: 3, facing: [0, -1]}
      - {from: [10.6, 6.45], to: [12, 6.45], count: 3, facing: [0, 1]}
      - {from: [10.6, 7.95], to: [12, 7.95], count: 3, facing: [0, -1]}
      - {from: [14.6, 6.45], to: [16, 6.45], count: 3, facing: [0, 1]}
      - {from: [14.6, 7.95], to: [16, 7.95], count: 3, facing: [0, -1]}
      - {from: [18.6, 6.45], to: [20, 6.45], count: 3, facing: [0, 1]}
      - {from: [18.6, 7.95], to: [20, 7.95], count: 3, facing: [0, -1]}
      - {from: [22.6, 6.45], to: [24, 6.45], count: 3, facing: [0, 1]}
      - {from: [22.6, 7.95], to: [24, 7.95], count: 3, facing: [0, -1]}
  tray_return: {point: {at: [26.5, 4.5], radius: 0.8}}
  west_door: {exit: [[-2, 11], [-2, 12.4]], tags: [exits]}
  south_door: {exit: [[21, -1], [23, -1]], tags: [exits]}
people:
  # Those who come in, alone and in small groups, as fast as the machines and the counters can serve them.
  - rate: 0.14
    area: &entrance [[-2.2, 12.7], [-0.3, 12.7], [-0.3, 13.7], [-2.2, 13.7]]
    speed: &indoors {mean: 1.2, sd: 0.2}
    reactions: &attention {unaware: 0.07, distracted: 0.23}
    do: &lunch
      - go: menu
      - wait: {min: 2, max: 8}
      - go: machines
      - go: counters
      - go: chairs
      - wait: &meal {mean: 290, sd: 50}
      - go: tray_return
      - wait: 2
      - go: exits
  - {rate: 0.06, group_size: {min: 2, max: 3}, area: *entrance, speed: *indoors, reactions: *attention, do: *lunch}
  # Those who are here when the warm-up begins, at each stage of their lunch.
  - count: 16
    area: [[0.5, 9], [11, 9], [11, 16], [0.5, 16]]
    speed: *indoors
    reactions: *attention
    do: *lunch
  - count: 20
    area: [[13, 9], [25, 9], [25, 15], [13, 15]]
    speed: *indoors
    reactions: *attention
    do: [go: counters, go: chairs, wait: *meal, go: tray_return, wait: 2, go: exits]
  - count: 62
    area: [[3, 1], [26, 1], [26, 10], [3, 10]]
    speed: *indoors
    reactions: *attention
    do: [go: chairs, wait: {min: 30, max: 330}, go: tray_return, wait: 2, go: exits]
robots:
  - start: [4.5, 14.5, 0]
    goal: [26.5, 15]
    sensors:
      lidar: {range: 12, noise: 0.02}
      tracker: {range: 10, rate: 10, occlusion: all, position_noise: 0.05, velocity_noise: 0.1, latency: 0.1}

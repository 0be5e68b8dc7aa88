version: 1
extends: lunch_rush
description: An hour of deliveries in the lunch rush, by a cart that goes round and round
duration: 3600
robots:
  - footprint: [[0.45, 0.27], [-0.45, 0.27], [-0.45, -0.27], [0.45, -0.27]]
    start: [26.5, 15, -1.57]
    goal: null
    goals:
      # Three aisles between the tables, and then the kitchen's hatch.
      - {at: [17.3, 5.1], wait: 10}
      - {at: [9.3, 5.1], wait: 10}
      - {at: [5.3, 9.5], wait: 10}
      - {at: [26.5, 15], yaw: -1.57, wait: 20}
    rounds: forever
    dpc: {safety_margin: 0.3}
    sensors:
      lidar: {range: 12, noise: 0.02}
      tracker: {range: 10, rate: 10, occlusion: all, position_noise: 0.05, velocity_noise: 0.1, latency: 0.1}

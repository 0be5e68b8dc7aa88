version: 1
extends: lunch_rush
description: An hour of deliveries in the lunch rush, by a cart that goes round and round
duration: 3600
robots:
  - footprint: [[0.45, 0.27], [-0.45, 0.27], [-0.45, -0.27], [0.45, -0.27]]
    start: [26.5, 15, -1.57]
    goal: null
    goals:
      # Three stops among the tables, clear of where the queues grow to, and then the kitchen's hatch.
      - {at: [21.3, 5.1], wait: 10}
      - {at: [17.3, 1.1], wait: 10}
      - {at: [3.3, 5.1], wait: 10}
      - {at: [26.5, 15], yaw: -1.57, wait: 20}
    rounds: forever
    dpc: {safety_margin: 0.3}
    sensors:
      lidar: {range: 12, noise: 0.02}
      tracker: {range: 10, rate: 10, occlusion: all, position_noise: 0.05, velocity_noise: 0.1, latency: 0.1}
# The queues grow across the room within the hour, and can hold a robot up for minutes.
time_limit: {factor: 3, extra: 600}
# Nobody is faultless for an hour, so a rate takes the place of the bounds on each kind of incident.
expect:
  deliveries_per_hour: {min: 60}
  incidents_per_km: {max: 30}
  robot_caused_contacts: null
  avoidable_contacts: null
  separation_violations: null
  close_passes: null
  queue_cuts: null
  conversation_cuts: null
  group_cuts: null
  door_blocking_time: null
  queue_blocking_time: null

# The test area of Espelosín, Acosta and Hamilton. Vary it with `--set obstacles.0.count=200`.
version: 1
description: A car crosses 100 m by 40 m among obstacles that avoid nothing
duration: 150
walls:
  - [[0, 0], [100, 0], [100, 40], [0, 40], [0, 0]]
obstacles:
  - count: 100
    area: [[0, 0], [100, 0], [100, 40], [0, 40]]
    speed: {min: 0.5, max: 1.5}
    radius: 0.3
    bounce: true # so that they stay as dense as they start
robots:
  - drive: ackermann
    radius: 0.5
    wheelbase: 1.0
    max_speed: 3.0
    max_steering: 0.5236 # 30 degrees
    motor_lag: 0.2
    start: [2, 20, 0]
    goal: [98, 20]
expect:
  clean_success: true

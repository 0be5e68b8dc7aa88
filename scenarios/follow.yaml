version: 1
description: A robot follows a guide across the cafeteria, with a tracker that people and walls can block
extends: cafeteria
duration: 180

places:
  meeting_point: {point: {at: [26, 14.5], radius: 0.8}}

people:
  # Between the tables to the far corner, down the east side, and back across the room.
  - name: guide
    at: [[2.6, 1]]
    speed: {min: 0.9, max: 1.3}
    do: [wait: 1, go: meeting_point, wait: 3, go: tray_return, wait: 2, go: west_door]

robots:
  - name: robot
    start: [1.2, 1.0, 0]
    max_speed: 1.6
    follow: guide
    sensors:
      tracker: {range: 10, occlusion: all}

expect:
  following_share: {min: 0.9}
  robot_caused_contacts: {max: 0}

version: 1
description: The robot and nine people each cross a circle to the opposite point
duration: 45
places:
  spot_1: {point: {at: [6.1, 4.4]}}
  spot_2: {point: {at: [2.4, 7.1]}}
  spot_3: {point: {at: [-2.4, 7.1]}}
  spot_4: {point: {at: [-6.1, 4.4]}}
  spot_5: {point: {at: [-7.5, 0.0]}}
  spot_6: {point: {at: [-6.1, -4.4]}}
  spot_7: {point: {at: [-2.4, -7.1]}}
  spot_8: {point: {at: [2.4, -7.1]}}
  spot_9: {point: {at: [6.1, -4.4]}}
people:
  - {at: [[6.0, 0.0]], speed: &pace {min: 0.9, max: 1.3}, do: [go: spot_5]}
  - {at: [[4.9, 3.5]], speed: *pace, do: [go: spot_6]}
  - {at: [[1.9, 5.7]], speed: *pace, do: [go: spot_7]}
  - {at: [[-1.9, 5.7]], speed: *pace, do: [go: spot_8]}
  - {at: [[-4.9, 3.5]], speed: *pace, do: [go: spot_9]}
  - {at: [[-4.9, -3.5]], speed: *pace, do: [go: spot_1]}
  - {at: [[-1.9, -5.7]], speed: *pace, do: [go: spot_2]}
  - {at: [[1.9, -5.7]], speed: *pace, do: [go: spot_3]}
  - {at: [[4.9, -3.5]], speed: *pace, do: [go: spot_4]}
robots:
  - {start: [-6, 0, 0], goal: [6, 0]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

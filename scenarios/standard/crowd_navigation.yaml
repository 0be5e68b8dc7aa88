version: 1
description: The robot crosses a square where 40 people walk in all directions
duration: 90
walls:
  - [[0, 0], [16, 0], [16, 16], [0, 16], [0, 0]]
places:
  south: {point: {at: [8, 2], radius: 1.5}}
  north: {point: {at: [8, 14], radius: 1.5}}
  west: {point: {at: [2, 8], radius: 1.5}}
  east: {point: {at: [14, 8], radius: 1.5}}
  south_east: {point: {at: [13, 3], radius: 1.5}}
  north_west: {point: {at: [3, 13], radius: 1.5}}
people:
  - {count: 7, area: [[2, 2], [14, 2], [14, 14], [2, 14]], do: [repeat: {do: [go: south, go: north]}]}
  - {count: 7, area: [[2, 2], [14, 2], [14, 14], [2, 14]], do: [repeat: {do: [go: north, go: south]}]}
  - {count: 7, area: [[2, 2], [14, 2], [14, 14], [2, 14]], do: [repeat: {do: [go: west, go: east]}]}
  - {count: 7, area: [[2, 2], [14, 2], [14, 14], [2, 14]], do: [repeat: {do: [go: east, go: west]}]}
  - {count: 6, area: [[2, 2], [14, 2], [14, 14], [2, 14]], do: [repeat: {do: [go: south_east, go: north_west]}]}
  - {count: 6, area: [[2, 2], [14, 2], [14, 14], [2, 14]], do: [repeat: {do: [go: north_west, go: south_east]}]}
robots:
  - {start: [1, 1, 0.79], goal: [15, 15]}
expect:
  success: true
  robot_caused_contacts: {max: 0}
  wall_contacts: {max: 0}

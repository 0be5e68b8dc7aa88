description: A hall that people cross and walk along, for planners with a planted fault
duration: 90
walls: [[[0, -7], [24, -7], [24, 7], [0, 7], [0, -7]]]
places:
  north: {exit: [[3, 6.5], [21, 6.5]]}
  south: {exit: [[3, -6.5], [21, -6.5]]}
  west: {exit: [[0.5, -6], [0.5, 6]]}
people:
  - &walkers
    rate: 0.12
    area: [[3, -6], [21, -6], [21, -5], [3, -5]]
    radius: {mean: 0.22, sd: 0.025}
    reactions: {unaware: 0.07, distracted: 0.23}
    do: [go: north]
  - {<<: *walkers, area: [[3, 5], [21, 5], [21, 6], [3, 6]], do: [go: south]}
  - {<<: *walkers, rate: 0.06, area: [[22.5, -6], [23.5, -6], [23.5, 6], [22.5, 6]], do: [go: west]}
robots: [{start: [2, 0, 0], goal: [20, 0]}]
expect: {success: true, robot_caused_contacts: {max: 0}}

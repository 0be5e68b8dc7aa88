# Two opposite streams, in which some people never see the robot. docs/planner.md has the results of:
#   crowdloop test benches/crowds/corridor.yaml --seeds 200 --first-seed 10001 --no-delay
duration: 120
walls: [[[0, 0], [30, 0], [30, 5], [0, 5], [0, 0]]]
places: {east: {exit: [[29.7, 0], [29.7, 5]]}, west: {exit: [[0.3, 0], [0.3, 5]]}}
people:
  - {count: 25, area: &middle [[6, 0.3], [28, 0.3], [28, 4.7], [6, 4.7]], do: [go: west], reactions: &some {unaware: 0.15}}
  - {count: 25, area: *middle, do: [go: east], reactions: *some}
  - {rate: 1.2, area: [[1, 0.3], [2, 0.3], [2, 4.7], [1, 4.7]], do: [go: east], reactions: *some}
  - {rate: 1.2, area: [[28, 0.3], [29, 0.3], [29, 4.7], [28, 4.7]], do: [go: west], reactions: *some}
robots: [{start: [4, 2.5, 0], goal: [26, 2.5]}]
expect: {clean_success: true}

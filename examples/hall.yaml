description: A robot crosses a hall through which people pass from side to side.
duration: 90
walls:
  - [[0, 0], [16, 0], [16, 10], [0, 10], [0, 0]]
places:
  north: {exit: [[4, 9.5], [12, 9.5]]}
people:
  - rate: 0.4
    area: [[4, 0.5], [12, 0.5], [12, 1.5], [4, 1.5]]
    do: [go: north]
robots:
  - start: [1.5, 5, 0]
    goal: [14.5, 5]
expect:
  success: true

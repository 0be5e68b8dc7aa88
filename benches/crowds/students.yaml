# A crossing of the UCY recording students001, which is not part of this project. docs/planner.md has the results of:
#   crowdloop test benches/crowds/students.yaml --seeds 1 --no-delay --set people.0.recording.file=PATH \
#     --sweep people.0.recording.from=$(seq -s, 0 5 145)
duration: 70
walls: [[[-3, -2], [18, -2], [18, 16], [-3, 16], [-3, -2]]]
people: [{recording: {file: students001.txt, frame_rate: 25, from: 0}}]
robots: [{start: [-1.8, 7, 0], goal: [16.8, 7]}]
expect: {clean_success: true}

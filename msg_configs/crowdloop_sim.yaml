# The parameters of crowdloop_sim, with their defaults. Those that are commented out are not set by default.
# Use a copy with `--ros-args --params-file FILE`, or `sim_params:=FILE` of a launch file. Topics are in topics.yaml.
/**:
  ros__parameters:
    # What runs. Setting one of these begins a new episode.
    scenario: cafeteria            # a path or a built-in name
    # seed: 1                      # by default the scenario's
    robot: ""                      # a file with your own robot, as for `crowdloop run --robot`
    # overrides: [model=potential] # KEY=VALUE, as for `crowdloop run --set`

    # Time.
    real_time_factor: 1.0          # 0 for as fast as possible; in lockstep the planner sets the pace
    lockstep: false                # each control period waits for the planner's command
    lockstep_timeout: 2.0          # real seconds that it waits
    wait_for_planner: false        # hold time 0 until the first command; lockstep always does
    startup_timeout: 10.0          # real seconds that time 0 is held at most
    # control_period: 0.1          # seconds between observations; by default one time step
    command_timeout: 1.0           # simulated seconds of silence that stop the robot
    min_control_rate: 5.0          # Hz of simulated time; a lower rate gets a warning
    publish_clock: true            # false: stamps are the wall clock's,
    use_sim_time: false            # or, with this, somebody else's /clock

    # The robot's interface.
    # enable_stamped_cmd_vel: true # by default the type that the publisher of cmd_vel sends
    external_odometry: false       # somebody else moves the robot, and publishes odom and its tf
    publish_map_tf: true           # false leaves map to odom to AMCL or SLAM
    publish_map: true              # false leaves the map to a map server or SLAM
    publish_scan: true             # false where the robot has a lidar of its own
    publish_robot_description: true  # a URDF of each robot, unless somebody else publishes one
    offer_goal: true               # publish the scenario's goal on goal_pose until the planner acts on it
    finite_scan: false             # a ray that meets nothing reads just under the range, not infinity
    marker_rate: 20.0              # Hz of real time, at most; 0 for none
    rviz_config: ""                # A file for an rviz config that fits the scenario
    frames:
      map: map
      odom: odom
      base_footprint: base_footprint
      base_link: base_link
      base_scan: base_scan

    # The result. Files are written when the episode ends, or when the node does.
    exit_when_done: false          # end with the episode: status 0 if it passed, 1 if not
    status_line: false             # a live line on standard error
    json: ""                       # the result, as `crowdloop run --json` prints it
    trajectories: ""               # CSV
    record: ""                     # MCAP
    report: ""                     # HTML

    # Many episodes and one verdict, as by `crowdloop test`. seed, overrides, json and report then apply to them all.
    test:
      # scenarios: [standard@2]    # files, folders or built-in names; with any, the node runs a test
      # seeds: 10                  # of each case
      # models: [all]              # by default the scenario's own
      # sweep: ["robots.0.max_speed=0.5,1"]
      shard: ""                    # I/N
      planner: ""                  # the shell command that starts the planner; empty if somebody else does
      restart_planner: true        # afresh for each episode
      control: false               # also runs a robot that sees nobody, and warns where it passes
      junit: ""
      journal: ""                  # keeps finished episodes, for the same test to resume from

    # A search for a small scene that breaks the planner, as by `crowdloop find`. It takes test.scenarios and test.planner.
    find:
      # budget: 200                # episodes; with it, the node searches in place of running the test
      # shrink_budget: 400         # further episodes for each failure
      # failures: 3                # stops after so many distinct ones
      # vary: ["people.0.rate=0.2..1.0"]
      output: ""                   # the scene of the first failure

# The parameters of crowdloop_dpc, with their defaults. Those that are commented out are not set by default.
# Use a copy with `--ros-args --params-file FILE`, or `dpc_params:=FILE` of dpc.launch.py. Topics are in topics.yaml.
/**:
  ros__parameters:
    rate: 20.0                     # commands a second, at most; in lockstep every period is answered
    input_timeout: 0.5             # seconds without odometry, tracks, scans or tf that stop the robot
    require_tracks: true           # false to drive on without tracks, on scans or on the map alone
    use_sim_time: false            # measure input_timeout on /clock
    # enable_stamped_cmd_vel: true # by default whichever type finds a subscriber
    ackermann_output: false        # publish ackermann_cmd in place of cmd_vel

    # Beside the simulator, the rest default to the scenario's robot, so delete what you do not mean to overrule.
    planner: dpc                   # or dpc_paper, follow_path
    scan_topics: [scan]            # one for each lidar
    goal_tolerance: 0.5            # m
    use_goal_yaw: false            # also turn to the heading of a goal from goal_pose
    goal_yaw_tolerance: 0.3        # rad
    vehicle:
      drive: differential          # or ackermann, or omni
      radius: 0.3                  # m
      max_speed: 1.0               # m/s
      max_reverse_speed: 1.0       # m/s
      max_acceleration: 2.0        # m/s^2
      max_yaw_rate: 2.0            # rad/s; not ackermann
      max_yaw_acceleration: 5.0    # rad/s^2; not ackermann
      wheelbase: 0.5               # m; ackermann
      max_steering: 0.6            # rad; ackermann
      max_steering_rate: 2.0       # rad/s; ackermann
      motor_lag: 0.1               # s
      # max_sideways_speed: 0.5          # m/s; omni; by default max_speed
      # max_sideways_acceleration: 1.0   # m/s^2; omni; by default max_acceleration
      # footprint: "[[0.5, 0.3], [-0.5, 0.3], [-0.5, -0.3], [0.5, -0.3]]"   # as in Nav2, in place of radius

    # Every key of a scenario's `dpc` (docs/planner.md) is a parameter, and can be changed while the robot drives.
    # dpc:
    #   perception: lidar          # ignore tracked_obstacles
    #   boids: 100
    #   cohesion_weight: 0.5
    #   separation_radius: 1.0

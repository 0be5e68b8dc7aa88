# The name and QoS of every topic of the two nodes. These are the defaults: the file is compiled in.
# To change one, pass a copy with `--params-file`, or `-p topics.scan.qos:=sensor_data`. Remapping works too.
#
#   reliable     reliable, volatile, depth 10
#   sensor_data  best effort, volatile, depth 5; as a subscription it hears reliable publishers too
#   latched      reliable, transient-local, depth 1
/**:
  ros__parameters:
    topics:
      # Shared by all robots.
      clock: {name: /clock, qos: reliable}
      tf: {name: /tf, qos: reliable}
      tf_static: {name: /tf_static, qos: latched}
      ground_truth: {name: ground_truth, qos: reliable}
      markers: {name: markers, qos: reliable}
      scenery: {name: scenery, qos: latched}
      status: {name: status, qos: latched}
      result: {name: result, qos: latched}

      # One for each robot; with several, under the robot's name.
      cmd_vel: {name: cmd_vel, qos: reliable}
      ackermann_cmd: {name: ackermann_cmd, qos: reliable}
      initialpose: {name: initialpose, qos: reliable}
      goal_pose: {name: goal_pose, qos: reliable}
      follow: {name: follow, qos: reliable}
      odom: {name: odom, qos: reliable}
      map: {name: map, qos: latched}
      scan: {name: scan, qos: reliable}
      robot_description: {name: robot_description, qos: latched}
      tracked_obstacles: {name: tracked_obstacles, qos: reliable}
      people: {name: people, qos: reliable}
      mission: {name: mission, qos: latched}

      # From the DPC node.
      plan: {name: plan, qos: reliable}
      flock: {name: flock, qos: reliable}
      lidar_tracks: {name: lidar_tracks, qos: reliable}
      planner_status: {name: planner_status, qos: latched}

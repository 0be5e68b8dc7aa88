//! The simulator as a ROS 2 node.

fn main() -> std::process::ExitCode {
    crowdloop::ros::simulator_node()
}

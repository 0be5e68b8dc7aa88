//! The DPC planner as a ROS 2 node.

fn main() -> std::process::ExitCode {
    crowdloop::ros::dpc_node()
}

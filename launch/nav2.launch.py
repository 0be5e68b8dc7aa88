"""The simulator, Nav2 and rviz. It also takes the arguments of sim.launch.py."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

# The simulator stands in for the map server and for AMCL.
SERVERS = {
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "bt_navigator": "nav2_bt_navigator",
}


def generate_launch_description() -> LaunchDescription:
    here = Path(__file__).parent
    parameters = [LaunchConfiguration("nav2_params"), {"use_sim_time": True}]
    servers = [Node(package=SERVERS[name], executable=name, parameters=parameters, output="screen") for name in SERVERS]
    manager = Node(
        package="nav2_lifecycle_manager",
        executable="lifecycle_manager",
        name="lifecycle_manager_navigation",
        parameters=[{"use_sim_time": True, "autostart": True, "node_names": list(SERVERS)}],
        output="screen",
    )
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "nav2_params", default_value=str(here.parent / "msg_configs/nav2.yaml"), description="Nav2's parameters"
            ),
            DeclareLaunchArgument("rviz", default_value="true", description="Starts rviz"),
            DeclareLaunchArgument("wait_for_planner", default_value="true", description="Holds time 0 for Nav2"),
            DeclareLaunchArgument("startup_timeout", default_value="60", description="Seconds that Nav2 gets to start"),
            IncludeLaunchDescription(str(here / "sim.launch.py")),
            *servers,
            manager,
        ]
    )

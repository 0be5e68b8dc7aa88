"""A crowd round a robot that Gazebo or its own motors move. It also takes the arguments of sim.launch.py."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("odom_topic", default_value="odom", description="The robot's odometry"),
            DeclareLaunchArgument("use_sim_time", default_value="false", description="True beside Gazebo"),
            DeclareLaunchArgument("publish_clock", default_value="false", description="Publishes /clock"),
            IncludeLaunchDescription(
                str(Path(__file__).with_name("sim.launch.py")), launch_arguments=[("external_odometry", "true")]
            ),
        ]
    )

"""The simulator, Nav2 and rviz. It also takes the arguments of sim.launch.py."""

import atexit
import tempfile
from pathlib import Path

import yaml
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.conditions import IfCondition
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

# The simulator stands in for the map server and for AMCL.
SERVERS = {
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "bt_navigator": "nav2_bt_navigator",
}


def under_namespace(parameters: Path, namespace: str) -> str:
    """A copy of a parameter file in which the relative node names are under the namespace."""
    sections = yaml.safe_load(parameters.read_text())
    moved = {name if name.startswith("/") else f"/{namespace}/{name}": values for name, values in sections.items()}
    with tempfile.NamedTemporaryFile("w", suffix=".yaml", delete=False) as copy:
        yaml.safe_dump(moved, copy)
    atexit.register(Path(copy.name).unlink)
    return copy.name


def on_exit(event: ProcessExited, context: LaunchContext) -> None:
    # Otherwise the other servers run on, and a test takes the crash for a planner that ignores its goal.
    if not context.is_shutdown:
        raise RuntimeError(f"{event.process_name} ended with status {event.returncode}")


def nav2(context: LaunchContext) -> list[Action]:
    namespace = context.launch_configurations.get("namespace", "").strip("/")
    file = Path(context.launch_configurations["nav2_params"]).expanduser()
    # Launch would only warn, and start Nav2 with its defaults.
    if not file.is_file():
        raise FileNotFoundError(f"nav2_params: there is no file {file}")
    logging = ["--log-level", context.launch_configurations["log_level"]]
    # Costmaps name the scan in full, since they are in a namespace of their own.
    remappings = [("/scan", f"/{namespace}/scan")] if namespace else []
    servers = [
        Node(
            package=package,
            executable=name,
            namespace=namespace or None,
            parameters=[under_namespace(file, namespace) if namespace else str(file), {"use_sim_time": True}],
            remappings=remappings,
            ros_arguments=logging,
            output="screen",
            on_exit=on_exit,
        )
        for name, package in SERVERS.items()
    ]
    manager = Node(
        package="nav2_lifecycle_manager",
        executable="lifecycle_manager",
        name="lifecycle_manager_navigation",
        namespace=namespace or None,
        parameters=[{"use_sim_time": True, "autostart": True, "node_names": list(SERVERS)}],
        ros_arguments=logging,
        output="screen",
        on_exit=on_exit,
    )
    return [*servers, manager]


def generate_launch_description() -> LaunchDescription:
    here = Path(__file__).parent
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "nav2_params", default_value=str(here.parent / "msg_configs/nav2.yaml"), description="Nav2's parameters"
            ),
            DeclareLaunchArgument("log_level", default_value="info", description="Of Nav2's nodes"),
            DeclareLaunchArgument("rviz", default_value="true", description="Starts rviz"),
            DeclareLaunchArgument("wait_for_planner", default_value="true", description="Holds time 0 for Nav2"),
            DeclareLaunchArgument("startup_timeout", default_value="60", description="Seconds that Nav2 gets to start"),
            DeclareLaunchArgument("simulator", default_value="true", description="False for Nav2 alone, as in a test"),
            OpaqueFunction(function=nav2),
            IncludeLaunchDescription(
                str(here / "sim.launch.py"), condition=IfCondition(LaunchConfiguration("simulator"))
            ),
        ]
    )

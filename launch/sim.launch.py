"""The simulator alone, for your own planner. The other launch files include this one and take its arguments too."""

import atexit
import shutil
import tempfile
from pathlib import Path

import yaml
from ament_index_python.packages import get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, LogInfo, OpaqueFunction, Shutdown, TimerAction
from launch.conditions import IfCondition
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

# Parameters of crowdloop_sim. One that is left empty keeps the value of `sim_params`, or else the node's default.
TEXTS = {
    "scenario": "A path or a built-in name; by default cafeteria",
    "robot": "A file with your own robot: its keys, a scenario, or Nav2's parameters",
    "json": "A file for the result",
    "report": "An HTML file that replays the episode",
    "record": "An MCAP file of the episode",
}
VALUES = {
    "seed": "By default the scenario's",
    "overrides": "Changes to the scenario, as [KEY=VALUE, ...]",
    "real_time_factor": "Simulated seconds in a real one; 0 for as fast as possible",
    "lockstep": "Each control period waits for the planner's command",
    "control_period": "Seconds between two observations; by default one time step",
    "wait_for_planner": "Holds the episode at time 0 until the first command",
    "startup_timeout": "Real seconds that the episode is held at most",
    "enable_stamped_cmd_vel": "Whether cmd_vel is TwistStamped; by default whichever its publisher sends",
    "external_odometry": "Somebody else moves the robot",
    "publish_clock": "Publishes /clock",
    "use_sim_time": "Follows somebody else's /clock when publish_clock is false",
    "publish_map_tf": "Publishes map to odom; false leaves that to AMCL",
    "publish_map": "Publishes the map; false leaves that to a map server or SLAM",
    "publish_scan": "Publishes the lidar's scan; false leaves that to the robot's own",
    "publish_robot_description": "Publishes a URDF of the robot, unless somebody else does",
    "finite_scan": "A ray that meets nothing reads just under the lidar's range",
    "exit_when_done": "Ends with the episode, and fails if that did",
}
CONFIG_POLL_S = 0.2
INTERRUPTED = 130


def on_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
    # `ros2 launch` exits with 0 whatever its nodes do, unless an action raises.
    # After Ctrl-C, only a simulator whose status is a verdict ends with anything but 0.
    if event.returncode == INTERRUPTED or (event.returncode != 0 and not context.is_shutdown):
        raise RuntimeError(f"crowdloop_sim ended with status {event.returncode}")
    return [] if context.is_shutdown else [Shutdown(reason="the simulator has ended")]


def rviz(context: LaunchContext, config: Path, namespace: str | None) -> list[Action]:
    """Starts rviz once the simulator has written the config that fits its scenario."""
    if not config.exists():
        again = OpaqueFunction(function=rviz, args=[config, namespace])
        return [TimerAction(period=CONFIG_POLL_S, actions=[again])]
    arguments = ["-d", str(config)]
    parameters = [{"use_sim_time": True}]
    return [Node(package="rviz2", executable="rviz2", namespace=namespace, arguments=arguments, parameters=parameters)]


def simulator(context: LaunchContext) -> list[Action]:
    given = {name: value for name, value in context.launch_configurations.items() if value != ""}
    parameters = {name: given[name] for name in TEXTS if name in given}
    parameters |= {name: yaml.safe_load(given[name]) for name in VALUES if name in given}
    parameters |= yaml.safe_load(given.get("more_params", "{}"))
    viewer = []
    wants_rviz = IfCondition(LaunchConfiguration("rviz")).evaluate(context)
    if wants_rviz and "rviz2" not in get_packages_with_prefixes():
        viewer = [LogInfo(msg="rviz2 is not installed, so this runs without it")]
    elif wants_rviz:
        folder = Path(tempfile.mkdtemp(prefix="crowdloop-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        config = Path(parameters.setdefault("rviz_config", str(folder / "crowdloop.rviz")))
        viewer = rviz(context, config, given.get("namespace"))
    # Launch would read a text as YAML once more.
    parameters |= {name: ParameterValue(text, value_type=str) for name, text in parameters.items() if type(text) is str}
    node = Node(
        package="crowdloop",
        executable="crowdloop_sim",
        namespace=given.get("namespace"),
        parameters=[*filter(None, [given.get("sim_params")]), parameters],
        remappings=[(topic, given[f"{topic}_topic"]) for topic in ("cmd_vel", "odom") if f"{topic}_topic" in given],
        output="screen",
        on_exit=on_exit,
    )
    return [node, *viewer]


def generate_launch_description() -> LaunchDescription:
    others = {
        "sim_params": "A parameter file like msg_configs/crowdloop_sim.yaml",
        "more_params": "Any other parameters, as {NAME: VALUE, ...}",
        "namespace": "The namespace of every node that is started",
        "cmd_vel_topic": "Another name for cmd_vel",
        "odom_topic": "Another name for odom",
    }
    arguments = (TEXTS | VALUES | others).items()
    actions = [
        *(DeclareLaunchArgument(name, default_value="", description=text) for name, text in arguments),
        DeclareLaunchArgument("rviz", default_value="false", description="Starts rviz"),
        OpaqueFunction(function=simulator),
    ]
    # In a group, the empty defaults do not reach a launch file that includes this one and has arguments of these names.
    return LaunchDescription([GroupAction(actions)])

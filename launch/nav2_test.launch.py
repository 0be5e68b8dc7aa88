"""Tests Nav2, with your own parameter file, on a suite. It also takes the arguments of test.launch.py."""

import shlex
from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction

HERE = Path(__file__).parent


def test(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    parameters = Path(given["nav2_params"]).expanduser().resolve()
    if not parameters.is_file():
        raise FileNotFoundError(f"nav2_params: there is no file {parameters}")
    words = [str(HERE / "nav2.launch.py"), "simulator:=false", f"nav2_params:={parameters}"]
    words += [f"{name}:={given[name]}" for name in ("namespace", "log_level") if given.get(name)]
    scenarios = given["scenarios"] or given.get("scenario") or "standard@2"
    arguments = [("planner_launch", shlex.join(words)), ("scenarios", scenarios)]
    return [IncludeLaunchDescription(str(HERE / "test.launch.py"), launch_arguments=arguments)]


def generate_launch_description() -> LaunchDescription:
    arguments = {
        "nav2_params": (str(HERE.parent / "msg_configs/nav2.yaml"), "Nav2's parameters"),
        "scenarios": ("", "Files, folders, built-in names or a suite, as a,b; by default `scenario`, or `standard@2`"),
        "log_level": ("warn", "Of Nav2's nodes, which at `info` print hundreds of lines in each episode"),
        "lockstep": ("false", "Nav2's controller runs on the wall clock"),
        "finite_scan": ("true", "Lets a costmap clear along rays that meet nothing, whatever its inf_is_valid"),
    }
    declarations = (
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, (default, text) in arguments.items()
    )
    return LaunchDescription([*declarations, OpaqueFunction(function=test)])

"""Runs your planner through many episodes, and fails if it does. It also takes the arguments of sim.launch.py."""

import json
from pathlib import Path

import yaml
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, SetLaunchConfiguration

# Each with its default. They become the `test.*` parameters of crowdloop_sim.
ARGUMENTS = {
    "scenarios": ("", "Files, folders, built-in names or `standard@2`, as a,b; by default `scenario`, or `standard`"),
    "seeds": ("10", "How many seeds to run of each case"),
    "models": ("", "Crowd models as a,b, or `all`; by default the scenario's own"),
    "sweep": ("", "Values to try, as KEY=A,B; separate several with semicolons"),
    "shard": ("", "I/N: only the Ith of N parts"),
    "planner": ("", "The shell command that starts the planner"),
    "planner_launch": ("", "Or what follows `ros2 launch`: a file, or a package and a file, and any arguments"),
    "restart_planner": ("true", "Starts the planner afresh for each episode"),
    "control": ("false", "Also runs a robot that sees nobody, and warns where it passes"),
    "junit": ("", "A JUnit file for the verdict"),
    "journal": ("", "A file that keeps finished episodes, for the same test to resume from"),
}


def parameters(context: LaunchContext) -> list[Action]:
    given = {name: context.launch_configurations[name] for name in ARGUMENTS if context.launch_configurations[name]}
    given.setdefault("scenarios", context.launch_configurations.get("scenario") or "standard")
    if "planner_launch" in given:
        if "planner" in given:
            raise ValueError("give either planner or planner_launch")
        given["planner"] = f"ros2 launch {given.pop('planner_launch')}"
    for name, separator in {"scenarios": ",", "models": ",", "sweep": ";"}.items():
        if name in given:
            given[name] = [word.strip() for word in given[name].split(separator)]
    given |= {name: yaml.safe_load(given[name]) for name in ("seeds", "restart_planner", "control")}
    others = yaml.safe_load(context.launch_configurations.get("more_params") or "{}")
    test = {f"test.{name}": value for name, value in given.items()}
    return [SetLaunchConfiguration("more_params", json.dumps(others | test, ensure_ascii=False))]


def generate_launch_description() -> LaunchDescription:
    arguments = ARGUMENTS | {
        "lockstep": ("true", "False for a planner that runs on the wall clock"),
        "startup_timeout": ("30", "Real seconds without a command after which an episode fails"),
    }
    declarations = (
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, (default, text) in arguments.items()
    )
    simulator = IncludeLaunchDescription(str(Path(__file__).with_name("sim.launch.py")))
    return LaunchDescription([*declarations, OpaqueFunction(function=parameters), simulator])

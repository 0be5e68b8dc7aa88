"""Runs a Python planner as a ROS 2 node. Arguments after --ros-args go to ROS."""

import argparse
import sys

from rclpy.utilities import remove_ros_args

from .._errors import PlannerError
from .._loading import load
from .._native import InputError
from ._node import spin


def main() -> None:
    parser = argparse.ArgumentParser("python3 -m crowdloop.ros", description=__doc__)
    parser.add_argument("planner", help="FILE.py:NAME or MODULE:NAME")
    parser.add_argument("--robot", help="away from the simulator: your robot's file, as for `crowdloop run --robot`")
    arguments = parser.parse_args(remove_ros_args(sys.argv)[1:])
    try:
        spin(load(arguments.planner), robot=arguments.robot)
    except (InputError, PlannerError) as error:
        parser.exit(2, f"error: {arguments.planner}: {error}\n")


if __name__ == "__main__":
    main()

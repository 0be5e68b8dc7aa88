"""Runs a Python planner as a ROS 2 node: `python3 -m crowdloop.ros FILE.py:NAME`, or `spin(planner)`."""

from ._node import PlannerNode, spin

__all__ = ["PlannerNode", "spin"]

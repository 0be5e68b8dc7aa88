"""The planner nodes, when they are started long before the simulator."""

import sys
import time

import pytest
from geometry_msgs.msg import TwistStamped
from harness import LOCKSTEP, ROOT

DISCOVERY_S = 2
COMMANDS = {
    "crowdloop_dpc": ["crowdloop_dpc"],
    "crowdloop_python_planner": [sys.executable, "-m", "crowdloop.ros", f"{ROOT}/tests/python/planners.py:seek"],
}


@pytest.mark.parametrize(
    ("node", "topic"),
    [("crowdloop_dpc", "tracked_obstacles"), ("crowdloop_dpc", "scan"), ("crowdloop_python_planner", "scan")],
)
def test_a_node_waits_for_a_new_simulators_topic_but_not_for_ever(ros, node, topic):
    ros.spawn(*COMMANDS[node])
    ros.get(node, "rate")
    ros.wait(DISCOVERY_S + 0.5)
    commands = ros.listen(TwistStamped, "cmd_vel")
    started = time.monotonic()
    # To the node, a remapped topic looks like one whose publisher it has not yet discovered.
    scenario = ros.scenario({"goal": [18, 5], "sensors": {"lidar": {}}})
    ros.simulator(scenario, "-r", f"{topic}:=elsewhere", **LOCKSTEP)
    ros.until(lambda: commands)
    assert time.monotonic() - started > DISCOVERY_S
    ros.until(lambda: commands[-1].twist.linear.x > 0)

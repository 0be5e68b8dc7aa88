"""A planner with Nav2's habits: it hears goals without durability, and drops them until it is active.

It sends zeros while idle, and drives along x to its last goal. Its arguments are the seconds until it is active, and
the seconds from its first goal after which it falls silent.
"""

import contextlib
import math
import sys
import time

import rclpy
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException
from rosgraph_msgs.msg import Clock


def main(activation=0.0, lifetime=math.inf):
    rclpy.init()
    node, started, state = rclpy.create_node("habits"), time.monotonic(), {}
    commands = node.create_publisher(Twist, "cmd_vel", 1)

    def hear_goal(goal):
        if time.monotonic() - started >= activation:
            state["goal"] = goal.pose.position.x
            state.setdefault("since", time.monotonic())

    def hear_clock(tick):
        if state.setdefault("clock", tick) is tick:
            print(f"first tick at {tick.clock.sec} s")

    def steer(odom):
        command = Twist()
        if "goal" in state:
            command.linear.x = math.copysign(1, state["goal"] - odom.pose.pose.position.x)
        if time.monotonic() - state.get("since", time.monotonic()) < lifetime:
            commands.publish(command)

    node.create_subscription(PoseStamped, "goal_pose", hear_goal, 10)
    node.create_subscription(Clock, "/clock", hear_clock, 1)
    node.create_subscription(Odometry, "odom", steer, 1)
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))

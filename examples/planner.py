#!/usr/bin/env python3
"""The least that a planner does: make for the goal, and bend away from whatever the lidar sees close by."""

import contextlib
import math

import rclpy
from geometry_msgs.msg import PoseStamped, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import LaserScan


class Planner(Node):
    def __init__(self) -> None:
        super().__init__("example_planner")
        self.goal: PoseStamped | None = None
        self.scan = LaserScan()
        self.commands = self.create_publisher(TwistStamped, "cmd_vel", 1)
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.create_subscription(PoseStamped, "goal_pose", lambda goal: setattr(self, "goal", goal), latched)
        self.create_subscription(LaserScan, "scan", lambda scan: setattr(self, "scan", scan), qos_profile_sensor_data)
        self.create_subscription(Odometry, "odom", self.steer, 1)

    def steer(self, odom: Odometry) -> None:
        if self.goal is None:
            return
        here, goal = odom.pose.pose, self.goal.pose.position  # odom starts out equal to map
        yaw = 2 * math.atan2(here.orientation.z, here.orientation.w)
        bearing = math.remainder(math.atan2(goal.y - here.position.y, goal.x - here.position.x) - yaw, math.tau)
        rays = [
            (length, self.scan.angle_min + i * self.scan.angle_increment) for i, length in enumerate(self.scan.ranges)
        ]
        gap, side = min((ray for ray in rays if abs(ray[1]) < 1.0), default=(math.inf, 0.0))
        command = TwistStamped(header=odom.header)  # the stamp says which observation this answers
        command.twist.linear.x = max(0.0, min(math.cos(bearing), gap - 0.5))
        command.twist.angular.z = 2 * bearing if gap > 1.2 else -math.copysign(1.5, side)
        self.commands.publish(command)


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Planner())

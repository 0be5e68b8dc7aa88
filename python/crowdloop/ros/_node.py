"""The node: it decides when to ask the planner, and publishes its commands."""

import contextlib
import json
import math
import signal
import time
from collections.abc import Callable, Iterator
from typing import Any

import rclpy
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Path
from rclpy.duration import Duration
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from .. import _native
from .._arguments import FilePath
from .._observation import Robot
from .._planner import Driver, Planner, seed_global_generators
from ._frames import MissingInput
from ._inputs import Inputs

STOP = [0.0, 0.0, 0.0]
WATCH_PERIOD_S = 0.05
WARNING_PERIOD_S = 5.0
LAST_COMMAND_WAIT = Duration(seconds=1)
# The next command is due after this share of the period, so that jitter in the odometry does not skip one.
DUE_PART = 0.8


def _robot_of(keys: str) -> Robot:
    return Robot.from_description(json.loads(_native.describe_robot(keys)))


class PlannerNode(Node):  # type: ignore[misc]
    """Drives a robot with `planner`. The file `robot` describes it, unless a simulator does."""

    def __init__(self, planner: Planner, robot: FilePath | None = None) -> None:
        super().__init__("crowdloop_python_planner")
        self.rate = self.declare_parameter("rate", 20.0).value
        self.input_timeout = self.declare_parameter("input_timeout", 0.5).value
        self.is_stamped = self.declare_parameter("enable_stamped_cmd_vel", False).value
        self.declare_parameter("use_goal_yaw", False)
        if not (self.rate > 0 and self.input_timeout > 0):
            raise _native.InputError("the parameters rate and input_timeout must be above 0")
        self.planner = planner
        self.robot = _robot_of(_native.read_robot(robot))
        self.driver = Driver(planner)
        self.inputs = Inputs(self, self.act)
        self.inputs.open_lidars(self.robot)
        self.commands: Any = None
        self.plans = self.create_publisher(Path, "plan", 1)
        # The simulator's episode and robot, and its time at the last look.
        self.episode: tuple[int, str] | None = None
        self.episode_time = 0.0
        # The stamp of the odometry that was last answered; and the last command, with the episode's time in lockstep.
        self.answered: int | None = None
        self.last_plan: tuple[list[float], float | None] | None = None
        self.warned_at = time.monotonic()
        self.watched_at = -math.inf

    def watch(self) -> None:
        """Call it often. It goes by the wall clock, so that it also stops the robot when nothing arrives."""
        if time.monotonic() - self.watched_at >= WATCH_PERIOD_S:
            self.watched_at = time.monotonic()
            self.inputs.match_publishers()
            self.act(is_watching=True)

    def act(self, is_watching: bool = False) -> None:
        try:
            if self.follow_episode():
                self.drive(is_watching)
        except MissingInput as cause:
            if is_watching and not self.inputs.is_lockstep:
                self.stop()
            if time.monotonic() - self.warned_at > WARNING_PERIOD_S:
                self.warned_at = time.monotonic()
                self.get_logger().warning(f"the robot stands, because {cause}")

    def follow_episode(self) -> bool:
        """Makes a new planner for each of a simulator's episodes. Returns whether there is a robot to drive."""
        mission = self.inputs.mission
        if mission is None:
            # A simulator's goal must not be taken for a real robot's just because its mission is slower to arrive.
            return self.inputs.has_task and not self.count_publishers("mission")
        if not mission.robot:
            return False
        if self.episode != (mission.episode, mission.robot) or mission.time < self.episode_time:
            self.episode = (mission.episode, mission.robot)
            self.robot = _robot_of(mission.robot)
            self.inputs.open_lidars(self.robot)
            seed_global_generators(mission.seed)
            self.driver = Driver(self.planner)
            self.last_plan = None
        self.episode_time = mission.time
        return self.inputs.are_of_mission(self.robot, self.driver.uses_scan)

    def drive(self, is_watching: bool) -> None:
        inputs = self.inputs
        # In lockstep time waits for this node, so nothing goes stale.
        timeout = math.inf if inputs.is_lockstep else self.input_timeout
        stamp = inputs.odom.stamp or int(inputs.odom.heard_at * 1e9 if inputs.mission is None else 0)
        least_gap = 1 if inputs.is_lockstep else DUE_PART / self.rate * 1e9
        is_due = self.answered is None or not 0 <= stamp - self.answered < least_gap
        if not is_due and (inputs.is_lockstep or not is_watching):
            return
        observation = inputs.observation(self.robot, self.driver.uses_scan, 1 / self.rate, timeout)
        if not is_due:
            return
        self.answered = stamp
        # A simulator that holds its episode repeats one observation. Planning again would change the planner's state.
        frozen_time = observation.time if inputs.is_lockstep else None
        if self.last_plan is None or frozen_time is None or frozen_time != self.last_plan[1]:
            self.last_plan = (self.driver.command(observation), frozen_time)
        self.send(self.last_plan[0])
        self.draw()

    def send(self, command: list[float]) -> None:
        # Stamps make lockstep exact.
        is_stamped = self.is_stamped or self.inputs.mission is not None
        if self.commands is None:
            self.commands = self.create_publisher(TwistStamped if is_stamped else Twist, "cmd_vel", 10)
        message = TwistStamped()
        message.header.stamp = self.inputs.odom.message.header.stamp
        message.twist.linear.x, message.twist.linear.y, message.twist.angular.z = command
        self.commands.publish(message if self.commands.msg_type is TwistStamped else message.twist)

    def draw(self) -> None:
        points = self.driver.path()
        if len(points) and self.plans.get_subscription_count():
            path = Path()
            path.header.stamp = self.inputs.odom.message.header.stamp
            path.header.frame_id = self.inputs.map_header.frame_id
            path.poses = [PoseStamped(header=path.header) for _ in points]
            for pose, (x, y) in zip(path.poses, points.tolist(), strict=True):
                pose.pose.position.x = x
                pose.pose.position.y = y
            self.plans.publish(path)

    def stop(self) -> None:
        if self.commands is not None:
            self.send(STOP)

    def destroy_node(self) -> None:
        """Stops the robot, and waits until that command has arrived."""
        self.stop()
        if self.commands is not None:
            self.commands.wait_for_all_acked(LAST_COMMAND_WAIT)
        super().destroy_node()


@contextlib.contextmanager
def _interrupt_once() -> Iterator[Callable[[], bool]]:
    """Makes the first SIGINT or SIGTERM a KeyboardInterrupt, and gives a function that says whether it has come."""
    has_come = False

    def interrupt(*_: object) -> None:
        nonlocal has_come
        # Under `ros2 launch`, Ctrl-C arrives twice. The second must not cut short the stopping of the robot.
        if not has_come:
            has_come = True
            raise KeyboardInterrupt

    earlier = {number: signal.signal(number, interrupt) for number in [signal.SIGINT, signal.SIGTERM]}
    try:
        yield lambda: has_come
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def spin(planner: Planner, robot: FilePath | None = None, args: list[str] | None = None) -> None:
    """Runs the node until Ctrl-C or SIGTERM. However it ends, also by the planner's exception, it stops the robot."""
    # rclpy's own handlers would shut ROS down before the last command is sent.
    rclpy.init(args=args, signal_handler_options=SignalHandlerOptions.NO)
    with _interrupt_once() as has_signal_come, contextlib.ExitStack() as stack:
        stack.callback(rclpy.try_shutdown)
        try:
            node = PlannerNode(planner, robot)
            stack.callback(node.destroy_node)
            executor = SingleThreadedExecutor()
            executor.add_node(node)
            while not has_signal_come():
                executor.spin_once(timeout_sec=WATCH_PERIOD_S)
                node.watch()
        except KeyboardInterrupt:
            pass
        except Exception:
            # Native code, such as rclpy's, can turn a KeyboardInterrupt into another exception.
            if not has_signal_come():
                raise

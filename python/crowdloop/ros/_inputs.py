"""The node's subscriptions, and how their messages become an observation."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy, qos_profile_sensor_data
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Int64
from tf2_msgs.msg import TFMessage

from .._observation import TIME_DECIMALS, Doubles, Map, Observation, Robot, Scan
from ._frames import Frames, MissingInput, nanoseconds, yaw_of

try:
    from crowdloop_msgs.msg import Mission, TrackedObstacles

    HAS_CROWDLOOP_MSGS = True
except ImportError:
    HAS_CROWDLOOP_MSGS = False

# ROS's messages have no common base class.
Message = Any

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
TF_DEPTH = 100
# A topic that has had no publisher for this long is taken to have none.
DISCOVERY_S = 2.0
# As in the simulator, times that differ by less are the same.
INSTANT_S = 1e-7
SAME_YAW_RAD = 1e-6


class Sensor:
    """The newest message of a topic."""

    def __init__(self, node: Node, kind: type, topic: str, on_message: Callable[[], None]) -> None:
        self.node = node
        self.kind = kind
        self.topic = topic
        self.on_message = on_message
        self.message: Any = None
        self.stamp = -1
        self.heard_at = -math.inf
        self.awaited_since = time.monotonic()
        self.has_publisher = False
        self.is_reliable = True
        self.subscription = node.create_subscription(kind, topic, self.take, 10)

    def take(self, message: Message) -> None:
        stamp = nanoseconds(message.header.stamp)
        # A driver that hangs often repeats its last message, which does not make that any fresher.
        if stamp != self.stamp or not stamp:
            self.heard_at = time.monotonic()
        self.message = message
        self.stamp = stamp
        self.on_message()

    def match_publishers(self) -> None:
        """A reliable subscription does not hear a driver that publishes best effort."""
        publishers = self.node.get_publishers_info_by_topic(self.subscription.topic_name)
        self.has_publisher = bool(publishers)
        if self.is_reliable and any(it.qos_profile.reliability == ReliabilityPolicy.BEST_EFFORT for it in publishers):
            self.is_reliable = False
            self.node.destroy_subscription(self.subscription)
            self.subscription = self.node.create_subscription(self.kind, self.topic, self.take, qos_profile_sensor_data)

    @property
    def is_expected(self) -> bool:
        """Whether it has been heard, somebody publishes it, or somebody may yet be discovered to."""
        return self.message is not None or self.has_publisher or time.monotonic() - self.awaited_since < DISCOVERY_S

    def fresh(self, timeout: float) -> Message:
        if self.message is None:
            raise MissingInput(f"there is no {self.topic}")
        if time.monotonic() - self.heard_at > timeout:
            raise MissingInput(f"{self.topic} is stale")
        return self.message


class Inputs:
    def __init__(self, node: Node, on_message: Callable[[], None]) -> None:
        self.node = node
        self.on_message = on_message
        self.frames = Frames()
        self.odom = Sensor(node, Odometry, "odom", on_message)
        self.tracks = Sensor(node, TrackedObstacles, "tracked_obstacles", on_message) if HAS_CROWDLOOP_MSGS else None
        self.lidars: dict[str, Sensor] = {}
        self.map: Map | None = None
        self.map_header: Any = None
        self.mission: Any = None
        # The stamp of the first mission that was heard in its episode.
        self.episode_stamp = 0
        self.goal_pose: Any = None
        self.goal: Doubles | None = None
        self.follow: int | None = None
        self._listen(TFMessage, "/tf", lambda message: self.frames.take(message, False), TF_DEPTH)
        static = QoSProfile(depth=TF_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._listen(TFMessage, "/tf_static", lambda message: self.frames.take(message, True), static)
        self._listen(OccupancyGrid, "map", self._take_map, LATCHED)
        self._listen(PoseStamped, "goal_pose", self._take_goal, 10)
        self._listen(Int64, "follow", self._take_follow, 10)
        if HAS_CROWDLOOP_MSGS:
            self._listen(Mission, "mission", self._take_mission, LATCHED)

    def _listen(self, kind: type, topic: str, take: Callable[[Any], None], qos: QoSProfile | int) -> None:
        def callback(message: object) -> None:
            take(message)
            self.on_message()

        self.node.create_subscription(kind, topic, callback, qos)

    def _take_map(self, message: OccupancyGrid) -> None:
        info = message.info
        if not message.data or len(message.data) != info.width * info.height:
            return
        origin = [info.origin.position.x, info.origin.position.y, yaw_of(info.origin.orientation)]
        self.map = Map.from_bytes(bytes(message.data), info.width, info.resolution, origin)
        self.map_header = message.header

    def _take_goal(self, message: PoseStamped) -> None:
        self.goal_pose = message
        self.follow = None

    def _take_follow(self, message: Int64) -> None:
        self.follow = message.data if message.data >= 0 else None
        self.goal_pose = None
        self.goal = None

    def _take_mission(self, mission: "Mission") -> None:
        stamp = nanoseconds(mission.header.stamp)
        is_new_simulator = self.mission is None or stamp < self.episode_stamp
        if is_new_simulator:
            # Its mission can arrive before its other topics are discovered.
            for sensor in filter(None, [self.tracks, *self.lidars.values()]):
                sensor.awaited_since = time.monotonic()
        if is_new_simulator or self.mission.episode != mission.episode:
            self.episode_stamp = stamp
        self.mission = mission

    def open_lidars(self, robot: Robot) -> None:
        for topic in (lidar["topic"] for lidar in robot.description["lidars"]):
            if topic not in self.lidars:
                self.lidars[topic] = Sensor(self.node, LaserScan, topic, self.on_message)

    def match_publishers(self) -> None:
        for sensor in filter(None, [self.odom, self.tracks, *self.lidars.values()]):
            sensor.match_publishers()

    @property
    def has_task(self) -> bool:
        return any(task is not None for task in [self.mission, self.goal_pose, self.goal, self.follow])

    @property
    def is_lockstep(self) -> bool:
        return self.mission is not None and bool(self.mission.lockstep)

    def _used_lidars(self, robot: Robot, uses_scan: bool) -> list[tuple[dict[str, Any], Sensor]]:
        pairs = [(lidar, self.lidars[lidar["topic"]]) for lidar in robot.description["lidars"] if uses_scan]
        return [(lidar, sensor) for lidar, sensor in pairs if sensor.is_expected]

    def are_of_mission(self, robot: Robot, uses_scan: bool) -> bool:
        """Whether the messages are those of the mission's episode, and in lockstep exactly those of its period."""
        mission = self.mission
        stamp = nanoseconds(mission.header.stamp)
        map_stamp = nanoseconds(mission.map_stamp)
        if self.map is None or self.odom.stamp < map_stamp or map_stamp not in [0, nanoseconds(self.map_header.stamp)]:
            return False
        if self.frames.look_up(self.map_header.frame_id, self.odom.message.header.frame_id).stamp < map_stamp:
            return False

        def has_scan(rate: float, sensor: Sensor) -> bool:
            if mission.time == 0:
                return sensor.stamp >= self.episode_stamp
            ticks = [
                math.floor((at + INSTANT_S) * rate) for at in [mission.time - mission.control_period, mission.time]
            ]
            return ticks[0] == ticks[1] or sensor.stamp >= stamp

        return not mission.lockstep or (
            self.odom.stamp == stamp
            and (self.tracks is None or self.tracks.stamp == nanoseconds(mission.tracks_stamp))
            and all(has_scan(lidar["rate"], sensor) for lidar, sensor in self._used_lidars(robot, uses_scan))
        )

    def observation(self, robot: Robot, uses_scan: bool, period: float, timeout: float) -> Observation:
        """The situation now. It raises `MissingInput` if the robot cannot be driven."""
        odom = self.odom.fresh(timeout)
        if self.map is None:
            raise MissingInput("there is no map")
        frame = self.frames.look_up(self.map_header.frame_id, odom.header.frame_id)
        if time.monotonic() - frame.heard_at > timeout:
            raise MissingInput("tf is stale")
        twist = odom.twist.twist
        scans = tuple(self._scan(lidar, sensor, timeout) for lidar, sensor in self._used_lidars(robot, uses_scan))
        has_tracks = self.tracks is not None and self.tracks.is_expected
        if not has_tracks and not scans:
            raise MissingInput("there is no scan and no tracked_obstacles")
        message = self.tracks.fresh(timeout) if self.tracks and has_tracks else None
        obstacles = message.obstacles if message else []
        velocity = np.array([twist.linear.x, twist.linear.y, twist.angular.z])
        tracks = self._rows(message)
        if not np.isfinite(velocity).all() or not np.isfinite(tracks).all():
            raise MissingInput("odom or tracked_obstacles holds a number that is not finite")
        goal, goal_yaw, follow = self._task(robot)
        mission = self.mission
        return Observation(
            time=mission.time if self.is_lockstep else self.odom.stamp / 1e9 or self.odom.heard_at,
            period=mission.control_period if self.is_lockstep else period,
            robot=robot,
            pose=frame.pose(odom.pose.pose),
            velocity=velocity,
            goal=goal,
            goal_yaw=goal_yaw,
            goal_tolerance=mission.goal_tolerance if mission else robot.description["goal_tolerance"],
            follow=follow,
            tracks=tracks,
            track_ids=np.array([it.id for it in obstacles], np.uint64).astype(np.int64),
            track_kinds=np.array([it.kind for it in obstacles], np.int64),
            track_occluded=np.array([it.occluded for it in obstacles], np.bool_),
            tracks_delay=self._age(message) if message else 0.0,
            scans=scans,
            map=self.map,
        )

    def _age(self, message: Message) -> float:
        stamp = nanoseconds(message.header.stamp)
        age = max(self.odom.stamp - stamp, 0) / 1e9 if stamp or self.mission else 0.0
        # The clock runs while an episode is held at time 0.
        return round(min(age, self.mission.time) if self.is_lockstep else age, TIME_DECIMALS)

    def _rows(self, message: "TrackedObstacles | None") -> Doubles:
        if message is None:
            return np.empty((0, 5))
        frame = self.frames.look_up(self.map_header.frame_id, message.header.frame_id)
        parts = [(it.position, it.velocity, it.radius) for it in message.obstacles]
        rows = np.array([[p.x, p.y, p.z, v.x, v.y, v.z, radius] for p, v, radius in parts]).reshape(-1, 7)
        return np.column_stack([frame.points(rows[:, :3]), frame.vectors(rows[:, 3:6]), rows[:, 6]])

    def _scan(self, lidar: dict[str, Any], sensor: Sensor, timeout: float) -> Scan:
        scan = sensor.fresh(timeout)
        ranges = np.array(scan.ranges, np.float32)
        first = scan.angle_min
        step = scan.angle_increment
        pose = np.array(lidar["pose"])
        if self.mission is None:
            mount = self.frames.look_up(self.odom.message.child_frame_id, scan.header.frame_id)
            pose = np.array([*mount.matrix[:2, 3], mount.yaw])
            # A lidar may hang upside down, and many drivers give 0 for a ray that met nothing.
            if mount.matrix[2, 2] < 0:
                first = -first
                step = -step
            ranges[~((ranges >= scan.range_min) & (ranges <= scan.range_max)) & (ranges != -np.inf)] = np.inf
        if step < 0:
            first += step * (len(ranges) - 1)
            step = -step
            ranges = ranges[::-1].copy()
        return Scan(ranges, first, step, scan.range_min, scan.range_max, pose, self._age(scan))

    def _task(self, robot: Robot) -> tuple[Doubles, float | None, int | None]:
        """The goal, which is NaN if there is none, its heading if that counts, and the person to follow."""
        mission = self.mission
        nowhere = np.full(2, np.nan)
        if mission is None:
            if self.goal_pose is not None:
                frame = self.frames.look_up(self.map_header.frame_id, self.goal_pose.header.frame_id)
                self.goal = frame.pose(self.goal_pose.pose)
                self.goal_pose = None
            if self.goal is None or self.follow is not None:
                return nowhere, None, self.follow
            uses_yaw = self.node.get_parameter("use_goal_yaw").value
            return self.goal[:2].copy(), float(self.goal[2]) if uses_yaw else None, None
        if not mission.has_goal:
            return nowhere, None, mission.follow if mission.follow >= 0 else None
        # A mission's goal always has a heading. It counts if it is that of a stop in the robot's round.
        goal = [mission.goal.position.x, mission.goal.position.y]
        given = yaw_of(mission.goal.orientation)
        yaws = (stop["yaw"] for stop in robot.description["stops"] if stop["at"] == goal and stop["yaw"] is not None)
        scored = (yaw for yaw in yaws if abs(math.remainder(yaw - given, math.tau)) < SAME_YAW_RAD)
        return np.array(goal), next(scored, None), None

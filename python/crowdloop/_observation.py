"""What a planner is told. Units are metres, seconds and radians, and positions are in the map frame."""

import json
import weakref
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Doubles = NDArray[np.float64]

# A map's file is taken to give its yaw to so many decimals; a quaternion blurs the rest.
MAP_YAW_DECIMALS = 10
TIME_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Robot:
    """The robot's size and limits, with the names that a scenario has for them."""

    name: str
    drive: str
    radius: float
    """For a robot with a footprint, that of the disc round it."""
    footprint: Doubles | None
    max_speed: float
    max_reverse_speed: float
    max_sideways_speed: float
    """0 unless the drive is `omni`."""
    max_acceleration: float
    max_yaw_rate: float
    max_yaw_acceleration: float
    wheelbase: float
    max_steering: float
    description: dict[str, Any] = field(repr=False)
    """The same and more, as the simulator gave it."""

    @classmethod
    def from_description(cls, description: dict[str, Any]) -> "Robot":
        vehicle = description["vehicle"]
        sideways = (vehicle["max_sideways_speed"] or vehicle["max_speed"]) if vehicle["drive"] == "omni" else 0.0
        footprint = description["footprint"] and np.array(description["footprint"])
        keys = vehicle | {"name": description["name"], "footprint": footprint, "max_sideways_speed": sideways}
        return cls(description=description, **{key: keys[key] for key in cls.__annotations__ if key in keys})

    @cached_property
    def _vehicle(self) -> str:
        return json.dumps(self.description["vehicle"])


@dataclass(frozen=True, eq=False)
class Map:
    """An occupancy grid, as in `nav_msgs/OccupancyGrid`. It stays the same object until the map changes."""

    cells: NDArray[np.int8]
    """`cells[row, column]` from the bottom left: 0 is free, 100 occupied and -1 unknown. It is read-only."""
    resolution: float
    origin: Doubles
    """The x, y and yaw of the outer corner of `cells[0, 0]`."""

    @classmethod
    def from_bytes(cls, cells: bytes, width: int, resolution: float, origin: list[float]) -> "Map":
        # These are rounded as a ROS message rounds them, so that a planner gets the same with and without ROS.
        x, y, yaw = origin
        rows = np.frombuffer(cells, np.int8).reshape(-1, width)
        return cls(rows, float(str(np.float32(resolution))), np.array([x, y, round(yaw, MAP_YAW_DECIMALS) + 0.0]))


@dataclass(frozen=True, eq=False)
class Scan:
    """One sweep of a lidar, as in `sensor_msgs/LaserScan`."""

    ranges: NDArray[np.float32]
    """Infinity for a ray that meets nothing, and minus infinity for something nearer than `range_min`."""
    angle_min: float
    angle_increment: float
    range_min: float
    range_max: float
    pose: Doubles
    """The lidar's x, y and yaw in the robot's base frame."""
    delay: float
    """Seconds since it was measured."""

    @property
    def angles(self) -> Doubles:
        """The angle of each ray from the lidar's own x axis, anticlockwise."""
        return _angles(self.angle_min, self.angle_increment, len(self.ranges))

    @cached_property
    def points(self) -> Doubles:
        """Where the rays that met something ended, as rows of x and y in the robot's base frame."""
        hits = np.isfinite(self.ranges)
        angles = self.angles[hits] + self.pose[2]
        return self.pose[:2] + self.ranges[hits, None] * np.column_stack([np.cos(angles), np.sin(angles)])


@lru_cache(maxsize=16)
def _angles(first: float, increment: float, count: int) -> Doubles:
    angles = first + increment * np.arange(count, dtype=np.float64)
    angles.flags.writeable = False
    return angles


# These are kept apart from the observations, so that those can be pickled.
_routers: "weakref.WeakKeyDictionary[Map, dict[str, _native.Router]]" = weakref.WeakKeyDictionary()


@dataclass(eq=False)
class Observation:
    """What the robot knows in one control period."""

    time: float
    period: float
    """Seconds from one observation to the next."""
    robot: Robot
    pose: Doubles
    """The x, y and yaw at which the robot believes it is."""
    velocity: Doubles
    """Its forward speed, its speed to the left, and its yaw rate."""
    goal: Doubles
    """The x and y to reach, or where the person to follow was last tracked. With neither, the robot's own position."""
    goal_yaw: float | None
    """The heading with which it must come to rest there, if that matters."""
    goal_tolerance: float
    follow: int | None
    """The id of the track to follow, if that is its task."""
    tracks: Doubles
    """A row of x, y, vx, vy and radius for each body that the tracker reports."""
    track_ids: NDArray[np.int64]
    track_kinds: NDArray[np.int64]
    """0 for a person, 1 for a robot and 2 for an obstacle."""
    track_occluded: NDArray[np.bool_]
    """Whether a track is out of sight, and so only predicted."""
    tracks_delay: float
    """Seconds since the tracks were measured."""
    scans: tuple[Scan, ...]
    """The latest scan of each lidar; none if the planner has `uses_scan = False`."""
    map: Map

    @property
    def scan(self) -> Scan:
        """The first lidar's latest scan."""
        if not self.scans:
            raise LookupError("there is no scan: the planner has `uses_scan = False`, or no lidar has been heard")
        return self.scans[0]

    @cached_property
    def waypoint(self) -> Doubles:
        """A point in sight, up to 1.5 m along the shortest path round the map's walls. It ignores people."""
        routers = _routers.setdefault(self.map, {})
        vehicle = self.robot._vehicle
        if vehicle not in routers:
            cells = np.ascontiguousarray(self.map.cells, np.int8)
            origin = self.map.origin.tolist()
            routers[vehicle] = _native.Router(vehicle, cells.tobytes(), cells.shape[1], self.map.resolution, origin)
        is_moving = self.follow is not None or bool((self.goal == self.pose[:2]).all())
        tolerance = None if is_moving else self.goal_tolerance
        return np.array(routers[vehicle].waypoint(self.pose[:2].tolist(), self.goal.tolist(), tolerance))

    def to_robot_frame(self, points: ArrayLike) -> Doubles:
        """Points of the map frame as distances ahead and to the left. The last axis is x and y."""
        cos = np.cos(self.pose[2])
        sin = np.sin(self.pose[2])
        return (np.asarray(points, np.float64) - self.pose[:2]) @ np.array([[cos, -sin], [sin, cos]])

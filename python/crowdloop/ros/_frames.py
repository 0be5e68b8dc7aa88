"""Poses in messages, and a small tf listener that keeps the newest transform of each frame."""

import math
import time
from dataclasses import dataclass

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Pose, Quaternion
from tf2_msgs.msg import TFMessage

from .._observation import Doubles

# The simulator rounds a yaw to these steps, so that it survives the trip through a quaternion.
YAW_STEPS_PER_RADIAN = 2.0**40
# A longer chain of parents is a loop.
DEEPEST_TREE = 64


class MissingInput(Exception):
    """Why the robot cannot be driven now."""


def nanoseconds(stamp: Time) -> int:
    return int(stamp.sec * 10**9 + stamp.nanosec)


def yaw_of(q: Quaternion) -> float:
    is_level = q.x == 0 and q.y == 0 and q.w >= -1e-9
    tilted = math.atan2(2 * (q.w * q.z + q.x * q.y), q.w**2 + q.x**2 - q.y**2 - q.z**2)
    return 2 * math.atan2(q.z, q.w) if is_level else tilted


@dataclass(frozen=True)
class Transform:
    """One frame in another."""

    matrix: Doubles
    stamp: float = math.inf
    """That of the oldest transform between the two, in nanoseconds."""
    heard_at: float = math.inf
    """When that one arrived, on the monotonic clock."""

    def then(self, parent: "Transform") -> "Transform":
        return Transform(
            parent.matrix @ self.matrix, min(self.stamp, parent.stamp), min(self.heard_at, parent.heard_at)
        )

    def inverse(self) -> "Transform":
        return Transform(np.linalg.inv(self.matrix).astype(np.float64), self.stamp, self.heard_at)

    @property
    def yaw(self) -> float:
        return math.atan2(self.matrix[1, 0], self.matrix[0, 0])

    def vectors(self, rows: Doubles) -> Doubles:
        """Rows of x, y and z, as they lie on the floor of the outer frame."""
        return rows @ self.matrix[:2, :3].T

    def points(self, rows: Doubles) -> Doubles:
        return self.vectors(rows) + self.matrix[:2, 3]

    def pose(self, pose: Pose) -> Doubles:
        """The x, y and yaw of a `geometry_msgs/Pose`."""
        x, y = self.points(np.array([pose.position.x, pose.position.y, pose.position.z]))
        own = yaw_of(pose.orientation)
        if not math.isfinite(x + y + own):
            raise MissingInput("a pose is not finite")
        own = round(own * YAW_STEPS_PER_RADIAN) / YAW_STEPS_PER_RADIAN
        return np.array([x, y, math.remainder(self.yaw + own, math.tau) if self.yaw else own])


IDENTITY = Transform(np.eye(4))


class Frames:
    def __init__(self) -> None:
        self._parents: dict[str, tuple[str, Transform]] = {}

    def take(self, message: TFMessage, is_static: bool) -> None:
        for edge in message.transforms:
            q = edge.transform.rotation
            t = edge.transform.translation
            squared = q.x**2 + q.y**2 + q.z**2 + q.w**2
            if not squared or not math.isfinite(squared + t.x + t.y + t.z):
                continue
            cross = np.array([[0, -q.z, q.y], [q.z, 0, -q.x], [-q.y, q.x, 0]])
            matrix = np.eye(4)
            matrix[:3, :3] += 2 / squared * (q.w * cross + cross @ cross)
            matrix[:3, 3] = t.x, t.y, t.z
            times = () if is_static else (nanoseconds(edge.header.stamp), time.monotonic())
            self._parents[edge.child_frame_id.lstrip("/")] = edge.header.frame_id.lstrip("/"), Transform(matrix, *times)

    def _ancestors(self, frame: str) -> dict[str, Transform]:
        found = {frame: IDENTITY}
        while frame in self._parents and len(found) < DEEPEST_TREE and self._parents[frame][0] not in found:
            parent, edge = self._parents[frame]
            found[parent] = found[frame].then(edge)
            frame = parent
        return found

    def look_up(self, target: str, frame: str) -> Transform:
        targets = self._ancestors(target.lstrip("/"))
        for name, up in self._ancestors((frame or target).lstrip("/")).items():
            if name in targets:
                return up if targets[name] is IDENTITY else up.then(targets[name].inverse())
        raise MissingInput(f"there is no tf from `{frame}` to `{target}`")

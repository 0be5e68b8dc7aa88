"""A policy that was trained in the environment, as a planner."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import _native
from ._observation import Observation
from ._spaces import Arrays, Layout, positive


class PolicyPlanner:
    """Gives `policy` the environment's observations, and turns its actions into commands.

    The options must be those that the environment had. The policy is shared between episodes and robots, not copied.
    """

    def __init__(
        self,
        policy: Callable[[Arrays], Any],
        *,
        observe: str | Iterable[str] = "tracks",
        max_tracks: int = 10,
        rays: int = 64,
        reach: float = 8.0,
        control_period: float | None = None,
    ) -> None:
        self.policy = policy
        self.layout = Layout.of(observe, max_tracks, rays, reach)
        self.control_period = None if control_period is None else positive("control_period", control_period)
        self.uses_scan = self.layout.rays > 0
        self.reset()

    def reset(self) -> None:
        self._encoder: _native.Encoder | None = None
        self._command = [0.0, 0.0, 0.0]
        self._due = -np.inf

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_encoder": None}

    def __deepcopy__(self, _: object) -> "PolicyPlanner":
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__getstate__())
        return twin

    def __call__(self, observation: Observation) -> list[float]:
        period = observation.period
        if observation.time < self._due:
            return self._command
        steps = max(1, int((self.control_period or period) / period + 0.5))
        self._due = observation.time + (steps - 0.5) * period
        self._encoder = self._encoder or _native.Encoder(observation.robot._vehicle, self.layout)
        ego = np.concatenate([observation.pose, observation.velocity, observation.waypoint, observation.goal]).tolist()
        scans = [
            (scan.ranges.tobytes(), [scan.angle_min, scan.angle_increment, scan.range_min], scan.pose.tolist())
            for scan in observation.scans
        ]
        values = self._encoder.encode(ego, observation.goal_yaw, observation.tracks.tobytes(), scans)
        action = np.asarray(self.policy(self.layout.split(np.frombuffer(values, np.float32))), np.float64)
        if action.shape not in [(2,), (3,)]:
            raise ValueError(f"the policy's action must have shape (2,) or (3,), not {action.shape}")
        self._command = self._encoder.command(action.tolist())
        return self._command

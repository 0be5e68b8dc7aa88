"""The sizes and bounds of a policy's observations and actions."""

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

Arrays = dict[str, NDArray[np.float32]]

# `python/src/features.rs` has the same three numbers.
SPEED_LIMIT = 20.0
ROBOT_FEATURES = 8
TRACK_FEATURES = 6
MOST_ROWS = 100_000
SENSORS = ("tracks", "scan")


@dataclass(frozen=True)
class Layout:
    """How many tracks and rays a policy observes, and how many metres it sees. 0 leaves an array out."""

    tracks: int
    rays: int
    reach: float

    @classmethod
    def of(cls, observe: str | Iterable[str], max_tracks: int, rays: int, reach: float) -> "Layout":
        named = list(SENSORS if observe == "both" else [observe] if isinstance(observe, str) else observe)
        if not named or any(name not in SENSORS for name in named):
            raise ValueError(f"observe must be 'tracks', 'scan' or 'both', not {observe!r}")
        for name, count in [("max_tracks", max_tracks), ("rays", rays)]:
            if not 1 <= operator.index(count) <= MOST_ROWS:
                raise ValueError(f"{name} must be from 1 to {MOST_ROWS}, not {count}")
        return cls(max_tracks * ("tracks" in named), rays * ("scan" in named), positive("reach", reach))

    def space(self) -> spaces.Dict:
        def box(low: ArrayLike, high: ArrayLike) -> spaces.Box:
            return spaces.Box(np.array(low, np.float32), np.array(high, np.float32))

        robot = np.array([SPEED_LIMIT] * 3 + [self.reach] * 4 + [math.pi])
        boxes: dict[str, spaces.Space[Any]] = {"robot": box(-robot, robot)}
        if self.tracks:
            high = np.array([[self.reach, self.reach, SPEED_LIMIT, SPEED_LIMIT, self.reach, 1]] * self.tracks)
            boxes["tracks"] = box(high * [-1, -1, -1, -1, 0, 0], high)
        if self.rays:
            boxes["scan"] = box([0] * self.rays, [self.reach] * self.rays)
        return spaces.Dict(boxes)

    def split(self, values: NDArray[np.float32]) -> Arrays:
        """The arrays of one observation, or with a leading axis those of several."""
        end = ROBOT_FEATURES + self.tracks * TRACK_FEATURES
        arrays = {"robot": values[..., :ROBOT_FEATURES]}
        if self.rays:
            arrays["scan"] = values[..., end:]
        if self.tracks:
            arrays["tracks"] = values[..., ROBOT_FEATURES:end].reshape(*values.shape[:-1], -1, TRACK_FEATURES)
        return arrays


def positive(name: str, value: float) -> float:
    if not 0 < value < 1e6:
        raise ValueError(f"{name} must be above 0 and below a million, not {value}")
    return float(value)


def action_space(size: int) -> spaces.Box:
    return spaces.Box(-1.0, 1.0, (size,), np.float32)

"""`crowdloop/Navigation-v0`."""

import struct
from collections.abc import Iterable
from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils import EzPickle
from numpy.typing import ArrayLike, NDArray

from ._arguments import FilePath
from ._batch import Batch, action_bytes
from ._reward import Reward, RewardTerms, default_reward
from ._spaces import Arrays, action_space

TERMS = struct.Struct(f"{len(RewardTerms._fields)}d")


class NavigationEnv(gymnasium.Env[Arrays, ArrayLike], EzPickle):
    """A policy drives the robot of a scenario, or of one that is drawn from a suite. docs/python.md has the options."""

    metadata: dict[str, Any] = {"render_modes": ["rgb_array"], "render_fps": 20}  # noqa: RUF012

    def __init__(
        self,
        scenario: FilePath | Iterable[FilePath] = "lunch_rush",
        *,
        reward: Reward = default_reward,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        EzPickle.__init__(self, scenario, reward=reward, render_mode=render_mode, **options)
        self._batch = Batch(1, 1, scenario, render_mode, **options)
        self._reward = reward
        self._has_ended = False
        self.render_mode = render_mode
        self.metadata = self.metadata | {"render_fps": max(1, round(1 / self._batch.period))}
        self.observation_space: gymnasium.Space[Any] = self._batch.layout.space()
        self.action_space: gymnasium.Space[Any] = action_space(self._batch.action_size)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Arrays, dict[str, Any]]:
        """With a seed, the episode is that of `crowdloop run --seed`. `options` can fix `scenario` and `model`."""
        super().reset(seed=seed)
        observation, _, events = self._batch.native.reset([seed], [True], self._batch.allowed_cases(options))
        self._has_ended = False
        return self._batch.layout.split(np.frombuffer(observation, np.float32)), self._batch.info(events[0][1])

    def step(self, action: ArrayLike) -> tuple[Arrays, float, bool, bool, dict[str, Any]]:
        batch = self._batch
        native = batch.native
        if self._has_ended:
            raise RuntimeError("the episode is over; call reset()")
        values, terms, events = native.step(action_bytes(action, (batch.action_size,)))
        self._has_ended = bool(events)
        observation = batch.layout.split(np.frombuffer(values, np.float32))
        reward = float(self._reward(RewardTerms._make(TERMS.unpack(terms))))
        if not events:
            return observation, reward, False, False, {}
        end = events[0][1]
        return observation, reward, not end[0], end[0], batch.info(end)

    def render(self) -> NDArray[np.uint8] | None:  # type: ignore[override]
        return self._batch.render(0) if self.render_mode else None

    def close(self) -> None:
        self._batch.close()

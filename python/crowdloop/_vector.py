"""Many environments that are stepped at once in native threads."""

import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from ._arguments import FilePath
from ._batch import Batch, action_bytes
from ._reward import Reward, RewardTerms, default_reward
from ._spaces import Arrays, action_space

Flags = NDArray[np.bool_]


class NavigationVectorEnv(VectorEnv[Arrays, ArrayLike, Any]):
    """It takes the options of `NavigationEnv`. An environment whose episode has ended is reset by the next step."""

    metadata: dict[str, Any] = {"render_modes": ["rgb_array"], "autoreset_mode": AutoresetMode.NEXT_STEP}  # noqa: RUF012

    def __init__(
        self,
        num_envs: int = 1,
        scenario: FilePath | Iterable[FilePath] = "lunch_rush",
        *,
        threads: int | None = None,
        reward: Reward = default_reward,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        if num_envs < 1 or (threads is not None and threads < 1):
            raise ValueError("num_envs and threads must be at least 1")
        self._batch = Batch(num_envs, threads or os.cpu_count() or 1, scenario, render_mode, **options)
        self._reward = reward
        self.num_envs = num_envs
        self.render_mode = render_mode
        self.metadata = self.metadata | {"render_fps": max(1, round(1 / self._batch.period))}
        self.single_observation_space = self._batch.layout.space()
        self.single_action_space = action_space(self._batch.action_size)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Arrays, dict[str, Any]]:
        """One seed gives the environments that seed and the next ones. The option `reset_mask` resets only some."""
        seeds: list[int | None] = [None] * self.num_envs
        if isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seeds = [int(seed) + index for index in range(self.num_envs)]
        elif seed is not None:
            seeds = list(seed)
        others = dict(options or {})
        chosen = [bool(flag) for flag in others.pop("reset_mask", [True] * self.num_envs)]
        values, _, events = self._batch.native.reset(seeds, chosen, self._batch.allowed_cases(others))
        return self._arrays(values), self._infos(events)

    def step(self, actions: ArrayLike) -> tuple[Arrays, NDArray[np.float64], Flags, Flags, dict[str, Any]]:
        shape = (self.num_envs, self._batch.action_size)
        values, raw_terms, events = self._batch.native.step(action_bytes(actions, shape))
        terms = RewardTerms._make(np.frombuffer(raw_terms).reshape(self.num_envs, -1).T)
        # A step that resets lasts no time, and earns nothing.
        rewards = np.where(terms.seconds > 0, self._reward(terms), 0.0)
        terminated = np.zeros(self.num_envs, np.bool_)
        truncated = np.zeros(self.num_envs, np.bool_)
        for index, event in events:
            if terms.seconds[index] > 0:
                (truncated if event[0] else terminated)[index] = True
        return self._arrays(values), rewards, terminated, truncated, self._infos(events)

    def _arrays(self, values: bytearray) -> Arrays:
        return self._batch.layout.split(np.frombuffer(values, np.float32).reshape(self.num_envs, -1))

    def _infos(self, events: list[tuple[int, tuple[Any, ...]]]) -> dict[str, Any]:
        infos: dict[str, Any] = {}
        for index, event in events:
            info = self._batch.info(event)
            # Gymnasium makes each metric an array of its first value's type, in which None would not fit.
            if "metrics" in info:
                info["metrics"] = {key: np.nan if it is None else float(it) for key, it in info["metrics"].items()}
            infos = self._add_info(infos, info, index)
        return infos

    def render(self) -> tuple[NDArray[np.uint8], ...] | None:  # type: ignore[override]
        return tuple(map(self._batch.render, range(self.num_envs))) if self.render_mode else None

    def close_extras(self, **_: object) -> None:
        if hasattr(self, "_batch"):
            self._batch.close()

"""What the single and the vector environment share: their options, and the native environments behind them."""

import json
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import FilePath, Overrides, as_numbers, assignments, listed
from ._results import EpisodeResult
from ._spaces import Layout, positive

PICTURE_SIDE_PX = 640
SEED_BITS = 63


@dataclass(frozen=True)
class Options:
    """`Options` in `python/src/environment.rs`."""

    layout: Layout
    control_period: float | None
    end_on_contact: bool
    reuse_warm_ups: bool


class Batch:
    def __init__(
        self,
        count: int,
        threads: int,
        scenario: FilePath | Iterable[FilePath],
        render_mode: str | None,
        *,
        observe: str | Iterable[str] = "tracks",
        max_tracks: int = 10,
        rays: int = 64,
        reach: float = 8.0,
        control_period: float | None = None,
        end_on_contact: bool = False,
        reuse_warm_ups: bool = True,
        models: str | Iterable[str] | None = None,
        set: Overrides = None,
        robot: FilePath | None = None,
    ) -> None:
        if render_mode not in [None, "rgb_array"]:
            raise ValueError(f"render_mode must be None or 'rgb_array', not {render_mode!r}")
        self.layout = Layout.of(observe, max_tracks, rays, reach)
        period = None if control_period is None else positive("control_period", control_period)
        options = Options(self.layout, period, bool(end_on_contact), bool(reuse_warm_ups))
        scenarios = (listed(scenario), listed(models), assignments(set), robot)
        native = _native.Batch(scenarios, options, [secrets.randbits(SEED_BITS) for _ in range(count)], threads)
        self._native: _native.Batch | None = native
        self.cases = native.cases()
        self.action_size = native.action_size
        time_step = self.cases[0][2]
        self.period = time_step * max(1, int((period or time_step) / time_step + 0.5))

    @property
    def native(self) -> _native.Batch:
        if self._native is None:
            raise RuntimeError("the environment has been closed")
        return self._native

    def close(self) -> None:
        self._native = None

    def allowed_cases(self, options: dict[str, Any] | None) -> list[int]:
        """The cases that the options of `reset` leave to draw from."""
        wanted = dict(options or {})
        scenario = wanted.pop("scenario", None)
        model = wanted.pop("model", None)
        if wanted:
            raise ValueError(f"the options of reset are 'scenario' and 'model', not {', '.join(map(repr, wanted))}")
        allowed = [
            index
            for index, (source, own_model, _) in enumerate(self.cases)
            if scenario in [None, source, Path(source).stem] and model in [None, own_model]
        ]
        if not allowed:
            known = ", ".join(f"{source} ({model})" for source, model, _ in self.cases)
            raise ValueError(f"no scenario of this environment fits {options}; it has {known}")
        return allowed

    def info(self, event: tuple[Any, ...]) -> dict[str, Any]:
        """For the start of an episode, or for its end."""
        if len(event) == 2:
            scenario, model, _ = self.cases[event[0]]
            return {"scenario": scenario, "model": model, "seed": event[1]}
        result = EpisodeResult(json.loads(event[1]), event[2])
        metrics = result.metrics
        verdict = {"passed": result.passed, "failures": result.failures, "is_success": bool(metrics["success"])}
        return verdict | {"metrics": metrics, "result": result}

    def render(self, index: int) -> NDArray[np.uint8]:
        """The pictures of all scenarios are padded to one size, so that they make a video."""
        width, pixels = self.native.render(index, PICTURE_SIDE_PX)
        picture = np.frombuffer(pixels, np.uint8).reshape(-1, width, 4)[..., :3]
        if len({source for source, _, _ in self.cases}) == 1:
            return np.ascontiguousarray(picture)
        side = PICTURE_SIDE_PX + PICTURE_SIDE_PX // 5
        picture = picture[:side, :side]
        return np.pad(
            picture, [(0, side - picture.shape[0]), (0, side - picture.shape[1]), (0, 0)], constant_values=255
        )


def action_bytes(action: object, shape: tuple[int, ...]) -> bytes:
    numbers = as_numbers(action)
    if numbers is None:
        raise ValueError(f"an action must be an array of numbers with shape {shape}, not {action!r:.80}")
    if numbers.shape != shape:
        raise ValueError(f"an action must have shape {shape}, not {numbers.shape}")
    return numbers.tobytes()

"""The user's planner: how it is named, how it is made for an episode, and how its answers are checked."""

import copy
import importlib
import importlib.util
import random
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._observation import Doubles, Observation

Command = Sequence[float] | NDArray[np.floating[Any]]
"""The forward speed and the yaw rate; or the forward speed, the speed to the left and the yaw rate."""

Planner = Callable[[Observation], Command] | type
"""A function of an observation, an object that can be called like one, or a class of such objects."""


class PlannerError(Exception):
    """A planner that is not what it should be. The message says all, so it needs no traceback."""


def name_of(planner: Planner) -> str:
    return getattr(planner, "__name__", type(planner).__name__)


def load(name: str) -> Planner:
    """The planner that `FILE.py:NAME` or `MODULE:NAME` names."""
    place, _, attribute = name.rpartition(":")
    if not place or not attribute:
        raise PlannerError("expected FILE.py:NAME or MODULE:NAME, where NAME is the planner's function or class")
    module = _import_file(Path(place)) if place.endswith(".py") else importlib.import_module(place)
    if not hasattr(module, attribute):
        raise PlannerError(f"{place} has no `{attribute}`")
    return checked(getattr(module, attribute))


def _import_file(path: Path) -> object:
    # A name that is taken would hide a module that others need.
    name = path.stem if path.stem not in sys.modules else f"crowdloop_planner_{path.stem}"
    spec = importlib.util.spec_from_file_location(name, path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise PlannerError(f"there is no file {path}")
    # As for a script, its neighbours can be imported.
    sys.path.insert(0, str(path.resolve().parent))
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
    return sys.modules[name]


def checked(planner: object) -> Planner:
    if not callable(planner):
        raise PlannerError(f"a planner must be a function, a class or an object with __call__, not {planner!r:.80}")
    return planner


def seed_global_generators(seed: int) -> None:
    """A planner that samples then repeats its episode, whichever process runs it."""
    random.seed(seed)
    np.random.seed(seed % 2**32)


class Driver:
    """The planner of one robot in one episode. Nothing that it has learnt in an earlier episode is left."""

    def __init__(self, planner: Planner, is_first_robot: bool = True) -> None:
        self.plan: Any = planner() if isinstance(planner, type) else planner
        reset = getattr(self.plan, "reset", None)
        if not isinstance(planner, type) and not (reset and is_first_robot):
            try:
                self.plan = copy.deepcopy(planner)
            except Exception as error:
                advice = "pass its class, or give it a reset() method"
                raise PlannerError(f"the planner cannot be copied for the episode ({error}); {advice}") from None
        if reset:
            self.plan.reset()
        checked(self.plan)
        self.uses_scan = bool(getattr(self.plan, "uses_scan", True))
        self._last_seen: Doubles | None = None

    def command(self, observation: Observation) -> list[float]:
        """The forward speed, the speed to the left and the yaw rate. A goal of NaN is filled in first."""
        if np.isnan(observation.goal[0]):
            person = observation.tracks[observation.track_ids == observation.follow]
            if len(person):
                self._last_seen = person[0, :2].copy()
            observation.goal = (observation.pose[:2] if self._last_seen is None else self._last_seen).copy()
        answer = self.plan(observation)
        numbers = _as_array(answer)
        if numbers is None or numbers.shape not in [(2,), (3,)]:
            forms = "(speed, yaw_rate) or (speed, sideways_speed, yaw_rate)"
            raise PlannerError(f"the planner must return {forms}, but it returned {answer!r:.80}")
        if not np.isfinite(numbers).all():
            raise PlannerError(f"the planner's command must be finite, but it is {numbers.tolist()}")
        twist = numbers.tolist()
        return twist if len(twist) == 3 else [twist[0], 0.0, twist[1]]

    def path(self) -> Doubles:
        """The planner's `path` attribute if that is rows of x and y. It is only drawn, so anything else is ignored."""
        path = getattr(self.plan, "path", None)
        points = None if path is None else _as_array(path)
        return points if points is not None and points.shape[1:] == (2,) else np.empty((0, 2))


def _as_array(value: object) -> Doubles | None:
    try:
        return np.asarray(value, np.float64)
    except (TypeError, ValueError):
        return None

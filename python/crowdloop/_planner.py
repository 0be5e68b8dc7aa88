"""The user's planner: how it is set up for a robot, and how its answers are checked."""

import copy
import inspect
import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import as_numbers
from ._errors import PlannerError, UnusablePlanner
from ._observation import Doubles, Observation

Command = Sequence[float] | NDArray[np.floating[Any]]
"""The forward speed and the yaw rate; or the forward speed, the speed to the left and the yaw rate."""

Planner = Callable[[Observation], Command] | type
"""A function of an observation, an object that can be called like one, or a class of such objects."""


def name_of(planner: Planner) -> str:
    return getattr(planner, "__name__", type(planner).__name__)


def checked(planner: object) -> Planner:
    if not callable(planner):
        raise PlannerError(f"a planner must be a function, a class or an object with __call__, not {planner!r:.80}")
    return planner


def seed_global_generators(seed: int) -> None:
    """A planner that samples then repeats its episode, whichever process runs it."""
    random.seed(seed)
    np.random.seed(seed % 2**32)


def attribute_of(planner: object, name: str, default: object = None) -> object:
    """A bound method has the attributes of its object too."""
    if inspect.ismethod(planner) and not isinstance(planner.__self__, type):
        default = getattr(planner.__self__, name, default)
    return getattr(planner, name, default)


def has_reset(planner: object) -> bool:
    return callable(attribute_of(planner, "reset"))


class Driver:
    """The planner of one robot in one episode. An object is reset or copied for it; a function is used as it is."""

    def __init__(self, planner: Planner, is_first_robot: bool = True) -> None:
        self.plan: Any = planner() if isinstance(planner, type) else planner
        can_reset = has_reset(self.plan)
        if not isinstance(planner, type) and not (can_reset and is_first_robot):
            try:
                self.plan = copy.deepcopy(planner)
            except Exception as error:
                purpose = "a further robot" if can_reset else "the episode"
                advice = "pass its class" if can_reset else "pass its class, or give it a reset() method"
                raise UnusablePlanner(f"the planner cannot be copied for {purpose} ({error}); {advice}") from None
        if callable(reset := attribute_of(self.plan, "reset")):
            reset()
        checked(self.plan)
        self.uses_scan = bool(attribute_of(self.plan, "uses_scan", True))
        self._last_seen: Doubles | None = None

    def command(self, observation: Observation) -> list[float]:
        """The forward speed, the speed to the left and the yaw rate. A goal of NaN is filled in first."""
        if np.isnan(observation.goal[0]):
            person = observation.tracks[observation.track_ids == observation.follow]
            if len(person):
                self._last_seen = person[0, :2].copy()
            observation.goal = (observation.pose[:2] if self._last_seen is None else self._last_seen).copy()
        answer = self.plan(observation)
        numbers = as_numbers(answer)
        if numbers is None or numbers.shape not in [(2,), (3,)]:
            forms = "(speed, yaw_rate) or (speed, sideways_speed, yaw_rate)"
            raise PlannerError(f"the planner must return {forms}, but it returned {answer!r:.80}")
        if not np.isfinite(numbers).all():
            raise PlannerError(f"the planner's command must be finite, but it is {numbers.tolist()}")
        twist = numbers.tolist()
        return twist if len(twist) == 3 else [twist[0], 0.0, twist[1]]

    def path(self) -> Doubles:
        """The planner's `path` attribute if that is rows of x and y. It is only drawn, so anything else is ignored."""
        path = attribute_of(self.plan, "path")
        points = None if path is None else as_numbers(path)
        return points if points is not None and points.shape[1:] == (2,) else np.empty((0, 2))

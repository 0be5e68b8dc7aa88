"""A crowd in the loop of a robot's planner.

`run`, `test` and `find` judge a planner, `crowdloop/Navigation-v0` is a Gymnasium environment to train one in,
and `crowdloop.ros` runs it as a ROS 2 node.
"""

from pathlib import Path

import gymnasium

from . import _native
from ._commands import find, run, test
from ._environment import NavigationEnv
from ._native import InputError
from ._observation import Map, Observation, Robot, Scan
from ._planner import Command, Planner
from ._policy import PolicyPlanner
from ._results import EpisodeResult, FindResult, SuiteResult
from ._reward import RewardTerms, default_reward
from ._vector import NavigationVectorEnv

__version__ = _native.VERSION
__all__ = [
    "Command",
    "EpisodeResult",
    "FindResult",
    "InputError",
    "Map",
    "NavigationEnv",
    "NavigationVectorEnv",
    "Observation",
    "Planner",
    "PolicyPlanner",
    "RewardTerms",
    "Robot",
    "Scan",
    "SuiteResult",
    "default_reward",
    "find",
    "run",
    "test",
]

_native.set_library_file(Path(_native.__file__))
gymnasium.register(
    "crowdloop/Navigation-v0",
    entry_point="crowdloop:NavigationEnv",
    vector_entry_point="crowdloop:NavigationVectorEnv",
)

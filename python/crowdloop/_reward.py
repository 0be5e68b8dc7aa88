"""The environment's reward."""

from collections.abc import Callable
from typing import Any, NamedTuple

from numpy.typing import ArrayLike


class RewardTerms(NamedTuple):
    """What happened in one step. Each is a float, or in a vector environment an array with one for each robot."""

    seconds: Any
    """How long the step lasted."""
    progress: Any
    """Metres gained along the shortest path, where a metre near a wall counts as more."""
    arrivals: Any
    """Goals reached, or stops of a round made."""
    contacts: Any
    """Contacts with people, robots and obstacles that began, whoever caused them."""
    caused_contacts: Any
    """Those of them in which the robot was moving towards the other."""
    wall_contacts: Any
    intrusion: Any
    """Seconds within 0.5 m of a person, weighted from 0 at that gap to 1 at a touch."""


Reward = Callable[[RewardTerms], Any]


def default_reward(terms: RewardTerms) -> ArrayLike:
    """Rewards progress and arrival, and punishes time, contacts and passing close to people."""
    gain = terms.progress + 10 * terms.arrivals
    touches = 2 * terms.contacts + 8 * terms.caused_contacts + 5 * terms.wall_contacts
    return gain - touches - 6 * terms.intrusion - 0.1 * terms.seconds

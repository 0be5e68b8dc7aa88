"""An experiment, stated once for crowdloop and for JuPedSim."""

import math
import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

Point = tuple[float, float]
Line = tuple[Point, Point]

RADIUS_M = 0.2
DEFAULT_SPEED_M_S = (1.34, 0.26)


@dataclass
class Crowd:
    """People who start at `at`, wait for `delay` seconds and leave by the best of `exits`."""

    at: list[Point]
    exits: list[Line]
    speed: tuple[float, float] = DEFAULT_SPEED_M_S
    delay: float = 0.0


@dataclass
class Setup:
    floor: shapely.Polygon
    crowds: list[Crowd]
    duration: float
    # Seconds from one recorded frame to the next.
    every: float = 0.2
    # The floor is then a rectangle whose two ends in y are joined; a crowd walks towards its exit's end.
    wraps: bool = False

    def count(self) -> int:
        return sum(len(crowd.at) for crowd in self.crowds)


@dataclass
class Outcome:
    """Cells of the table by row, each a text and a verdict (None for no target), and what the plots show."""

    cells: dict[str, tuple[str, bool | None]]
    plot: dict[str, list] = field(default_factory=dict)


def data(name: str) -> Path:
    return Path(os.environ["CROWDLOOP_DATA"]).resolve() / "trajectories" / name


def boxes(*corners: tuple[float, float, float, float]) -> shapely.Polygon:
    """The floor that these rectangles (left, bottom, right, top) make together."""
    return shapely.union_all([shapely.box(*box) for box in corners]).simplify(0)


def across(left: float, right: float, y: float) -> Line:
    return (left, y), (right, y)


def scatter(box: tuple[float, float, float, float], count: int, seed: int) -> list[Point]:
    """Random points in a rectangle, one to a cell of a grid, so that no two bodies touch at any density."""
    left, bottom, right, top = box
    width, height, room = right - left, top - bottom, 2 * RADIUS_M + 0.02
    columns = max(1, min(int(width / room), round(math.sqrt(count * width / height))))
    rows = math.ceil(count / columns)
    cell, random = np.array([width / columns, height / rows]), np.random.default_rng(seed)
    if cell.min() < room:
        raise ValueError(f"{count} people do not fit into {box}")
    cells = random.permutation(rows * columns)[:count]
    middles = (np.c_[cells % columns, cells // columns] + 0.5) * cell + (left, bottom)
    return [(x, y) for x, y in (middles + random.uniform(-0.5, 0.5, (count, 2)) * (cell - room)).tolist()]

"""Flow through bottlenecks."""

import json

import measures
import numpy as np
import pedpy
import shapely
from engines import Engine
from setups import Crowd, Outcome, Setup, across, boxes, data, scatter

NARROW_FLOW_PER_S = 1.16
NARROW_LINE = across(-0.4, 0.4, 0)
# With nobody through for this long, the door has clogged.
CLOG_S = 5.0
WIDTHS_M = [0.8, 1.0, 1.2, 1.6, 2.0, 3.0, 5.0]
PUBLISHED_FLOW_PER_M_S = (2.0, 2.5)
WALL_M = 0.5


def recorded_narrow() -> pedpy.TrajectoryData:
    return pedpy.load_trajectory(trajectory_file=data("juelich/bottleneck_050/040_c_56_h-.txt"))


def narrow_setup() -> Setup:
    geometry = json.loads(data("juelich/geometry.json").read_text())["bottleneck_050"]
    starts = recorded_narrow().data.query("frame == 0")[["x", "y"]].to_numpy().tolist()
    floor = shapely.Polygon(geometry["outer"], geometry["obstacles"])
    return Setup(floor, [Crowd(starts, [across(-3, 3, -1.7)])], duration=200)


def narrow(engine: Engine) -> Outcome:
    setup = narrow_setup()
    runs = [measures.crossing_times(engine.run(setup, seed), NARROW_LINE) for seed in engine.seeds(20)]
    flows = np.array([measures.flow(times, setup) for times in runs])
    ends = [times if len(times) == setup.count() else np.r_[0, times, setup.duration] for times in runs]
    gap = max(np.diff(times).max() for times in ends)
    cells: dict[str, tuple[str, bool | None]] = {
        "narrow_flow": (f"{flows.mean():.2f}", bool(abs(flows.mean() / NARROW_FLOW_PER_S - 1) <= 0.1)),
        "narrow_range": (f"{flows.min():.2f} to {flows.max():.2f}", None),
        "narrow_gap": (f"{gap:.1f}", bool(gap < CLOG_S)),
    }
    return Outcome(cells, {"times": runs[0].tolist()})


def door_setup(width: float, seed: int) -> Setup:
    """A crowd at 2.5 people/m², 1 m before a door in a wall; the exit is far behind it."""
    count, half = round(50 + 50 * width), width / 2 + 3
    depth = 1 + count / 2.5 / (2 * half)
    floor = boxes((-half, 0, half, depth), (-width / 2, -WALL_M, width / 2, 0), (-half, -11, half, -WALL_M))
    crowd = Crowd(scatter((-half, 1, half, depth), count, seed), [across(-half, half, -10)])
    return Setup(floor, [crowd], duration=150)


def widths(engine: Engine) -> Outcome:
    def flow(width: float, seed: int) -> float:
        setup = door_setup(width, seed)
        line = across(-width / 2, width / 2, -WALL_M / 2)
        return measures.flow(measures.crossing_times(engine.run(setup, seed), line), setup)

    flows = np.array([np.mean([flow(width, seed) for seed in engine.seeds(5)]) for width in WIDTHS_M])
    least, most = (flows / WIDTHS_M).min(), (flows / WIDTHS_M).max()
    is_met = PUBLISHED_FLOW_PER_M_S[0] <= least and most <= PUBLISHED_FLOW_PER_M_S[1]
    return Outcome(
        {"widths": (f"{least:.2f} to {most:.2f}", bool(is_met))}, {"points": np.c_[WIDTHS_M, flows].tolist()}
    )

"""RiMEA's verification cases. Case 16 is the single file of corridors.py."""

from itertools import pairwise
from statistics import NormalDist

import measures
import numpy as np
import pandas as pd
import pedpy
import shapely
from corridors import filled, steady_state
from engines import Engine
from setups import DEFAULT_SPEED_M_S, Crowd, Line, Outcome, Setup, across, boxes, scatter

Verdict = tuple[str, bool]
JAM_M_S = 0.5


def seconds(*times: float) -> str:
    return ", ".join(f"{time:.0f}" if np.isfinite(time) else "never" for time in times)


def emptying(engine: Engine, setup: Setup) -> float:
    return measures.time_to_empty(engine.run(setup, 1), setup)


def exits_taken(run: pedpy.TrajectoryData, setup: Setup, exits: list[Line]) -> pd.Series:
    """For each person the index of the exit that they left by, or -1."""
    last = measures.last_seen(run)
    distances = [shapely.distance(shapely.LineString(line), shapely.points(last[["x", "y"]])) for line in exits]
    return pd.Series(np.argmin(distances, axis=0)).where(last.time.to_numpy() < setup.duration - setup.every, -1)


def case_1(engine: Engine) -> Verdict:
    time = emptying(engine, Setup(boxes((0, -1, 2, 41)), [Crowd([(1, 40)], [across(0, 2, 0)], (1.33, 0))], 60))
    return seconds(time), 26 <= time <= 34


def case_4(engine: Engine) -> Verdict:
    speeds = [steady_state(engine, filled(2.2, density, 1), 1)[1] for density in (0.5, 1, 2, 3, 4)]
    return f"{speeds[0]:.2f} to {speeds[-1]:.2f}", all(a > b for a, b in pairwise(speeds))


def case_5(engine: Engine) -> Verdict:
    delays, starts = np.linspace(10, 100, 10), scatter((0, 1, 8, 5), 10, 1)
    crowds = [Crowd([at], [across(3.5, 4.5, -0.7)], delay=delay) for at, delay in zip(starts, delays, strict=True)]
    rows = measures.speeds(engine.run(Setup(boxes((0, 0, 8, 5), (3.5, -1, 4.5, 0)), crowds, 130, every=0.1), 1))
    first_moves = rows[rows.speed > 0.1].groupby("id").frame.min().reindex(range(10), fill_value=1300) * 0.1
    worst = np.abs(first_moves - delays).max()
    return f"{worst:.1f}", worst <= 0.5


def case_6(engine: Engine) -> Verdict:
    crowd = Crowd(scatter((0, 0, 6, 2), 20, 1), [across(10, 12, 11.5)])
    setup = Setup(boxes((0, 0, 12, 2), (10, 0, 12, 12)), [crowd], 90, every=0.05)
    run = engine.run(setup, 1)
    time = measures.time_to_empty(run, setup)
    is_inside = pedpy.is_trajectory_valid(traj_data=run, walkable_area=pedpy.WalkableArea(setup.floor))
    return seconds(time), is_inside and np.isfinite(time)


def case_7(engine: Engine) -> Verdict:
    """Fifty speeds that span the distribution, in a row 2 m apart; the worst departure from one's own."""
    wished = np.random.default_rng(1).permutation(
        [NormalDist(*DEFAULT_SPEED_M_S).inv_cdf(k / 51) for k in range(1, 51)]
    )
    crowds = [Crowd([(2 * k + 1, 29)], [across(2 * k, 2 * k + 2, 1)], (speed, 0)) for k, speed in enumerate(wished)]
    rows = measures.speeds(engine.run(Setup(boxes((0, 0, 100, 30)), crowds, 12), 1))
    worst = np.abs(rows[rows.frame > 15].groupby("id").speed.mean() - wished).max()
    return f"{worst:.2f}", worst <= 0.05


def hall(doors: list[tuple[float, float]], start: tuple[float, float, float, float]) -> Setup:
    """1,000 people in 30 m by 20 m, with doors of 1 m in the bottom (y = 0) or the top wall (y = 20)."""
    porches = [(x - 0.5, y - 1, x + 0.5, y + 1) for x, y in doors]
    exits = [across(x - 0.5, x + 0.5, y + (0.7 if y else -0.7)) for x, y in doors]
    return Setup(boxes((0, 0, 30, 20), *porches), [Crowd(scatter(start, 1000, 1), exits)], 600, every=2)


def case_9(engine: Engine) -> Verdict:
    doors: list[tuple[float, float]] = [(7.5, 0), (22.5, 0), (7.5, 20), (22.5, 20)]
    four, two = (emptying(engine, hall(doors[:count], (0, 0, 30, 20))) for count in (4, 2))
    return seconds(four, two), 1.7 <= two / four <= 2.3


def case_10(engine: Engine) -> Verdict:
    """Twelve rooms along a corridor. The third pair of rooms is sent to the further exit."""
    exits = [((-0.7, 0.0), (-0.7, 2.0)), ((18.7, 0.0), (18.7, 2.0))]
    parts, crowds, assigned = [(-1.0, 0.0, 19.0, 2.0)], [], []
    for room in range(12):
        left, bottom = 3.0 * (room // 2), 2.2 if room % 2 else -5.2
        parts += [(left + 0.1, bottom, left + 2.9, bottom + 5), (left + 1, -0.5, left + 2, 2.5)]
        count, way_out = 2 if room else 1, int(room >= 4)
        crowds.append(Crowd(scatter((left + 0.5, bottom + 1, left + 2.5, bottom + 4), count, room), [exits[way_out]]))
        assigned += [way_out] * count
    setup = Setup(boxes(*parts), crowds, 120)
    right = (exits_taken(engine.run(setup, 1), setup, exits) == assigned).sum()
    return f"{right} of {len(assigned)}", right == len(assigned)


def case_11(engine: Engine) -> Verdict:
    setup = hall([(22.5, 20), (27.5, 20)], (0, 0, 13, 20))
    taken = exits_taken(engine.run(setup, 1), setup, setup.crowds[0].exits)
    nearer, further = (taken == 0).sum(), (taken == 1).sum()
    return f"{nearer}, {further}", nearer > further > 0 and nearer + further == setup.count()


def case_12(engine: Engine) -> Verdict:
    """The speed in the 2 m before each bottleneck."""
    floor = boxes((-5, 15, 5, 25), (-0.5, 10, 0.5, 15), (-5, 0, 5, 10), (-0.5, -0.2, 0.5, 0), (-5, -3, 5, -0.2))
    setup = Setup(floor, [Crowd(scatter((-5, 20, 5, 25), 150, 1), [across(-5, 5, -2.5)])], 300, every=0.5)
    run = engine.run(setup, 1)
    first, second = (measures.density_and_speed(run, (-1.5, y, 1.5, y + 2), (0, 300))[1] for y in (15, 0))
    return f"{first:.2f}, {second:.2f}", first < JAM_M_S < second and np.isfinite(measures.time_to_empty(run, setup))


def case_15(engine: Engine) -> Verdict:
    """Corridors 20 m wide: as long as the corner's inner way, the corner, and as long as its outer way."""
    at = scatter((0, 0, 20, 6), 500, 1)
    short, long = (
        Setup(boxes((0, 0, 20, length + 1)), [Crowd(at, [across(0, 20, length)])], 300, every=1)
        for length in (44, 75.4)
    )
    corner = Setup(boxes((0, 0, 20, 44), (0, 24, 41, 44)), [Crowd(at, [((40, 24), (40, 44))])], 300, every=1)
    times = [emptying(engine, setup) for setup in (short, corner, long)]
    return seconds(*times), times[0] < times[1] < times[2] < np.inf


def verdicts(engine: Engine, *cases: int) -> Outcome:
    runners = {1: case_1, 4: case_4, 5: case_5, 6: case_6, 7: case_7, 9: case_9, 10: case_10, 11: case_11}
    runners |= {12: case_12, 15: case_15}
    results = {case: runners[case](engine) for case in cases}
    return Outcome({f"rimea_{case}": (text, bool(is_met)) for case, (text, is_met) in results.items()})


def small_cases(engine: Engine) -> Outcome:
    return verdicts(engine, 1, 4, 5, 6, 7, 10, 12)


def large_cases(engine: Engine) -> Outcome:
    return verdicts(engine, 9, 11, 15)

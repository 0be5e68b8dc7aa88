"""Speed against density: one way, in single file and both ways."""

import measures
import numpy as np
import pandas as pd
import pedpy
from engines import Engine
from setups import DEFAULT_SPEED_M_S, Crowd, Outcome, Setup, across, boxes, data, scatter

# The Juelich runs `uo`: entrance and exit width in m, people, and the measured people/m² and m/s.
RUNS = pd.DataFrame(
    [
        (0.50, 1.80, 61, 0.50, 1.34),
        (0.60, 1.80, 66, 0.55, 1.39),
        (0.70, 1.80, 111, 0.67, 1.35),
        (1.00, 1.80, 121, 1.14, 1.21),
        (1.45, 1.80, 175, 1.56, 1.01),
        (1.80, 1.80, 220, 1.68, 0.96),
        (1.80, 1.20, 170, 2.06, 0.66),
        (1.80, 0.95, 159, 2.46, 0.44),
        (1.80, 0.70, 148, 3.06, 0.34),
    ],
    columns=["entrance", "exit", "people", "density", "speed"],
)
WIDTH_M = 1.8
# The speeds of the participants in the two thinnest runs.
PARTICIPANTS_M_S = (1.43, 0.2)
MOST_ERROR_M_S = {"mean": 0.08, "worst": 0.15}
# A filled corridor is measured on this stretch and in this period, which the waves from its ends do not reach.
FILLED_M, STRETCH_M, PERIOD_S = 110, (30, 60), (10, 25)
# Too narrow for overtaking, which the participants were told not to do.
FILE_WIDTH_M = 0.6
FILE_DENSITIES_PER_M = [0.3, 0.5, 0.7, 0.9, 1.1, 1.3, 1.5, 1.8, 2.1]
# The oval of 14.97 m: people on it and their measured speed. With 4 they walked freely.
OVAL_M, OVAL = 14.97, {4: 1.05, 8: 0.99, 16: 0.66}
TWO_WAY_M = (4, 15)
LANE_HALF_WIDTH_M = 0.3
GRIDLOCK_M_S = 0.2


def filled(width: float, density: float, seed: int, speed: tuple[float, float] = DEFAULT_SPEED_M_S) -> Setup:
    at = scatter((0, 0, width, FILLED_M), round(density * width * FILLED_M), seed)
    crowd = Crowd(at, [across(0, width, -2)], speed)
    return Setup(boxes((0, -3, width, FILLED_M)), [crowd], duration=PERIOD_S[1], every=0.5)


def steady_state(engine: Engine, setup: Setup, seed: int) -> tuple[float, float]:
    box = (0, STRETCH_M[0], setup.floor.bounds[2], STRETCH_M[1])
    return measures.density_and_speed(engine.run(setup, seed), box, PERIOD_S)


def error_cell(errors: np.ndarray) -> tuple[str, bool | None]:
    mean, worst = np.abs(errors).mean(), np.abs(errors).max()
    return f"{mean:.2f}, {worst:.2f}", bool(mean <= MOST_ERROR_M_S["mean"] and worst <= MOST_ERROR_M_S["worst"])


def at_density(engine: Engine) -> Outcome:
    states = [
        [steady_state(engine, filled(WIDTH_M, density, seed), seed) for seed in engine.seeds(5)]
        for density in RUNS.density
    ]
    points = np.mean(states, axis=1)
    return Outcome({"at_density": error_cell(points[:, 1] - RUNS.speed.to_numpy())}, {"points": points.tolist()})


def rebuilt_setup(entrance: float, exit_width: float, count: int, seed: int) -> Setup:
    """A waiting area, a gate, 4 m of open floor, the corridor of 8 m, and the exit."""
    top = 8.5 + count / 3 / 6
    floor = boxes(
        (-3, 8.2, 3, top),
        (-entrance / 2, 8, entrance / 2, 8.2),
        (-1.9, 4, 1.9, 8),
        (-WIDTH_M / 2, -4, WIDTH_M / 2, 4),
        (-exit_width / 2, -4.1, exit_width / 2, -4),
        (-1.9, -10, 1.9, -4.1),
    )
    crowd = Crowd(scatter((-3, 8.5, 3, top), count, seed), [across(-1.9, 1.9, -9)], PARTICIPANTS_M_S)
    return Setup(floor, [crowd], duration=150, every=0.25)


def rebuilt(engine: Engine) -> Outcome:
    """The density is then the model's own, so the speed is compared with the measured curve at that density."""

    def state(entrance: float, exit_width: float, count: int, seed: int) -> tuple[float, float]:
        run = engine.run(rebuilt_setup(entrance, exit_width, count, seed), seed)
        times = measures.crossing_times(run, across(-WIDTH_M / 2, WIDTH_M / 2, 0))
        if len(times) < 10:
            return 0.0, 0.0
        first, last = np.quantile(times, [0.35, 0.75])
        return measures.density_and_speed(run, (-WIDTH_M / 2, -2, WIDTH_M / 2, 0), (first, last))

    states = [
        [state(run.entrance, run.exit, run.people, seed) for seed in engine.seeds(3)] for run in RUNS.itertuples()
    ]
    density, speed = np.mean(states, axis=1).T
    cells = {
        "rebuilt": error_cell(speed - np.interp(density, RUNS.density, RUNS.speed)),
        "rebuilt_density": (f"{100 * np.abs(density / RUNS.density - 1).mean():.0f} %", None),
    }
    return Outcome(cells, {"points": np.c_[density, speed].tolist()})


def rimea_band() -> pd.DataFrame:
    file, names = data("juelich/single_file/rimea16_percentile_reference.csv"), ["density", "low", "median", "high"]
    rows = file.read_text().replace(",", ".").splitlines()[5:]
    return pd.DataFrame([[float(value) for value in row.split(";")] for row in rows], columns=names)


def file_points(run: pedpy.TrajectoryData) -> pd.DataFrame:
    """Each person's speed and own density: one over half the distance from the one behind to the one ahead."""
    rows = measures.speeds(run, (0, -1)).sort_values(["frame", "y"])
    along = rows.groupby("frame").y
    rows["density"] = 2 / (along.shift(-1) - along.shift(1))
    is_steady = rows.y.between(*STRETCH_M) & (rows.frame / run.frame_rate).between(*PERIOD_S)
    return rows.loc[is_steady, ["density", "speed"]].dropna()


def single_file(engine: Engine) -> Outcome:
    points = pd.concat(
        file_points(engine.run(filled(FILE_WIDTH_M, density / FILE_WIDTH_M, seed), seed))
        for density in FILE_DENSITIES_PER_M
        for seed in engine.seeds(3)
    )
    band = rimea_band()
    low, high = (np.interp(points.density, band.density, band[edge]) for edge in ("low", "high"))
    inside = points.speed.between(low, high).mean()
    oval = [
        steady_state(engine, filled(FILE_WIDTH_M, count / OVAL_M / FILE_WIDTH_M, 1, (OVAL[4], 0)), 1)[1]
        for count in OVAL
    ]
    cells: dict[str, tuple[str, bool | None]] = {
        "single_file": (f"{100 * inside:.0f} %", bool(inside >= 0.75)),
        "oval": (", ".join(f"{speed:.2f}" for speed in oval), None),
    }
    medians = (
        points[points.density < 2.4].groupby((points.density[points.density < 2.4] * 5).round().to_numpy()).median()
    )
    return Outcome(cells, {"points": medians.to_numpy().tolist()})


def two_way_setup(seed: int, duration: float) -> Setup:
    width, length = TWO_WAY_M
    at, half = scatter((0, 0, width, length), width * length, seed), width * length // 2
    crowds = [Crowd(at[:half], [across(0, width, length)]), Crowd(at[half:], [across(0, width, 0)])]
    return Setup(boxes((0, 0, width, length)), crowds, duration, every=1, wraps=True)


def unwrapped(run: pedpy.TrajectoryData) -> pedpy.TrajectoryData:
    rows = run.data[["id", "frame", "x", "y"]].sort_values(["id", "frame"])
    rows["y"] = rows.groupby("id").y.transform(lambda y: np.unwrap(y, period=TWO_WAY_M[1]))
    return pedpy.TrajectoryData(rows, frame_rate=run.frame_rate)


def lane_order(frame: pd.DataFrame) -> float:
    """1 when all in a person's lane go the same way, and about 0.1 in a mixed crowd."""
    x = frame.x.to_numpy()
    in_lane = np.abs(x[:, None] - x) < LANE_HALF_WIDTH_M
    return float(np.mean((in_lane @ frame.heading.to_numpy() / in_lane.sum(axis=1)) ** 2))


def two_way(engine: Engine) -> Outcome:
    orders, slowest, speeds = [], [], []
    for seed in engine.seeds(20):
        setup = two_way_setup(seed, duration=600)
        rows = measures.speeds(unwrapped(engine.run(setup, seed)), (0, 1))
        rows["heading"] = np.where(rows.id < setup.count() // 2, 1, -1)
        progress = (rows.speed * rows.heading).groupby(rows.frame // 30).mean()
        orders.append(np.mean([lane_order(frame) for _, frame in rows[rows.frame % 30 == 0].groupby("frame")]))
        slowest.append(progress.min())
        speeds.append(progress.mean())
    locked = sum(speed < GRIDLOCK_M_S for speed in slowest)
    return Outcome(
        {
            "lanes": (f"{np.mean(orders):.2f}", bool(np.mean(orders) >= 0.5)),
            "gridlock": (f"{locked} of {len(slowest)}", bool(locked == 0)),
            "two_way_speed": (f"{np.mean(speeds):.2f}", None),
        }
    )

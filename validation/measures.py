"""Flow, density, speed and acceleration, all by PedPy."""

import numpy as np
import pandas as pd
import pedpy
import shapely
from setups import Line, Setup

Box = tuple[float, float, float, float]


def crossing_times(run: pedpy.TrajectoryData, line: Line) -> np.ndarray:
    near = part(run, run.data.y.between(min(line[0][1], line[1][1]) - 2, max(line[0][1], line[1][1]) + 2))
    if near is None:
        return np.array([])
    _, crossings = pedpy.compute_n_t(traj_data=near, measurement_line=pedpy.MeasurementLine(line))
    return np.sort(crossings.frame.to_numpy()) / run.frame_rate


def flow(times: np.ndarray, setup: Setup) -> float:
    """People a second over the middle 80 % of the crossings; after a clog, over the whole run."""
    first, last = int(0.1 * setup.count()), int(0.9 * setup.count())
    return float((last - first) / (times[last] - times[first]) if len(times) > last else len(times) / setup.duration)


def part(run: pedpy.TrajectoryData, rows: pd.Series) -> pedpy.TrajectoryData | None:
    chosen = run.data.loc[rows, ["id", "frame", "x", "y"]]
    return pedpy.TrajectoryData(chosen, frame_rate=run.frame_rate) if len(chosen) else None


def speeds(run: pedpy.TrajectoryData, direction: tuple[float, float] | None = None) -> pd.DataFrame:
    """The trajectories with each person's speed over two frames, or the part of it along `direction`."""
    along = None if direction is None else np.array(direction)
    speed = pedpy.compute_individual_speed(traj_data=run, frame_step=1, movement_direction=along)
    return run.data.merge(speed, on=["id", "frame"])


def density_and_speed(
    run: pedpy.TrajectoryData, box: Box, period: tuple[float, float], direction: tuple[float, float] = (0, -1)
) -> tuple[float, float]:
    """The mean density in a rectangle, and the mean speed along `direction` of the people in it."""
    time, margin = run.data.frame / run.frame_rate, 3
    is_near = run.data.x.between(box[0] - margin, box[2] + margin) & run.data.y.between(
        box[1] - margin, box[3] + margin
    )
    near = part(run, is_near & time.between(*period))
    if near is None:
        return 0.0, 0.0
    area = pedpy.MeasurementArea(shapely.box(*box))
    density = pedpy.compute_classic_density(traj_data=near, measurement_area=area).density.mean()
    moving = speeds(near, direction)
    inside = moving.speed[moving.x.between(box[0], box[2]) & moving.y.between(box[1], box[3])]
    return float(density), float(inside.mean()) if len(inside) else 0.0


def accelerations(run: pedpy.TrajectoryData) -> np.ndarray:
    """From positions 0.2 s apart."""
    step = round(0.2 * run.frame_rate)
    return pedpy.compute_individual_acceleration(traj_data=run, frame_step=step).acceleration.to_numpy()


def last_seen(run: pedpy.TrajectoryData) -> pd.DataFrame:
    """Each person's last position and time, by id."""
    last = run.data.sort_values("frame").groupby("id").last()
    return last.assign(time=last.frame / run.frame_rate)


def time_to_empty(run: pedpy.TrajectoryData, setup: Setup) -> float:
    """Infinite if somebody is still there at the end."""
    time = float(last_seen(run).time.max())
    return time if time < setup.duration - setup.every else float("inf")

"""Motion as a tracker sees it: no jitter, no spinning, and accelerations that legs can make."""

import doors
import measures
import numpy as np
import pandas as pd
from corridors import two_way_setup, unwrapped
from engines import JUPEDSIM, Engine, scenario_of
from setups import Outcome

MOST_ACCELERATION_M_S2 = 2.5
# Someone counts as at rest from this long after they sat down, stopped or were called.
SETTLING_S = 2.0
MOST_AT_REST = {"speed": 0.01, "turning": 0.02}
MOST_TURNING_IN_LINE_RAD_S = 0.3


def with_rates(rows: pd.DataFrame) -> pd.DataFrame:
    """People's rows with their speed, their rate of turning, and the time since their state changed."""
    rows = rows[rows.kind == "person"].sort_values(["id", "time"])
    change = rows.groupby("id")[["time", "x", "y", "yaw"]].diff()
    spell = ((rows.state != rows.state.shift()) | change.time.isna()).cumsum()
    return rows.assign(
        speed=np.hypot(change.x, change.y) / change.time,
        turning=np.abs((change.yaw + np.pi) % (2 * np.pi) - np.pi) / change.time,
        settled=rows.time - rows.groupby(spell).time.transform("first") >= SETTLING_S,
    )


def as_tracked(engine: Engine) -> Outcome:
    narrow, mixed = doors.narrow_setup(), two_way_setup(1, duration=30)
    mixed.every = 0.2
    runs = (engine.run(narrow, 1), unwrapped(engine.run(mixed, 1)))
    peaks = [np.percentile(measures.accelerations(run), 99) for run in runs]
    outcome = Outcome({"acceleration": (f"{peaks[0]:.1f}, {peaks[1]:.1f}", bool(max(peaks) <= MOST_ACCELERATION_M_S2))})
    if engine.name == JUPEDSIM:
        return outcome
    diners = with_rates(engine.table("cafeteria", 1, "--set=robots=[]", "--set=expect={}", "--set=duration=300")[0])
    at_rest = diners[diners.settled & diners.state.isin(["seated", "served", "waiting"])][list(MOST_AT_REST)].mean()
    jam = with_rates(engine.table(scenario_of(narrow), 1)[0])
    in_line = [diners[diners.settled & (diners.state == "queuing")].turning.mean(), jam[jam.y > 0.5].turning.mean()]
    outcome.cells |= {
        "at_rest": (f"{at_rest.speed:.3f}, {at_rest.turning:.3f}", bool((at_rest <= pd.Series(MOST_AT_REST)).all())),
        "in_line": (f"{in_line[0]:.2f}, {in_line[1]:.2f}", bool(max(in_line) <= MOST_TURNING_IN_LINE_RAD_S)),
    }
    return outcome

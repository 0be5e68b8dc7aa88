"""The tables of docs/validation.md."""

import re
from pathlib import Path

from engines import DEFAULT_MODEL
from setups import Outcome

Results = dict[str, dict[str, Outcome]]

STREET_ROWS = {
    "path": ("distance from the real path (a straight walk's), m", "below the straight walk's"),
    "timed": ("distance from the real person at each moment (a straight walk's), m", "below the straight walk's"),
    "near": ("nearest neighbour, 5th and 50th percentile (measured), m", "±15 %"),
    "pairs": ("spacing of pairs (measured), m", "±15 %"),
}
ROWS = {
    "narrow_flow": ("0.5 m bottleneck: people/s", "1.16 ±10 %"),
    "narrow_range": ("0.5 m bottleneck: range over seeds", ""),
    "narrow_gap": ("0.5 m bottleneck: longest pause, s", "under 5"),
    "widths": ("Doors of 0.8 to 5 m: people/s a metre", "2 to 2.5"),
    "at_density": ("Corridor at the nine densities: mean and worst error, m/s", "at most 0.08, 0.15"),
    "rebuilt": ("The nine runs rebuilt: mean and worst error, m/s", "at most 0.08, 0.15"),
    "rebuilt_density": ("The nine runs rebuilt: mean error of the density", ""),
    "single_file": ("Single file (RiMEA 16): points in the band", "75 %"),
    "oval": ("Single file as on the oval, m/s", "1.05, 0.99, 0.66"),
    "lanes": ("Two-way: lane order", "0.5 or more"),
    "gridlock": ("Two-way: gridlocks in 10 minutes", "0"),
    "two_way_speed": ("Two-way: m/s", ""),
    **{
        f"{street}_{row}": (f"{street}: {label}", target)
        for street in ("eth", "zara01")
        for row, (label, target) in STREET_ROWS.items()
    },
    "rimea_1": ("RiMEA 1: time to walk 40 m, s", "26 to 34"),
    "rimea_4": ("RiMEA 4: m/s from 0.5 to 4 people/m²", "falls"),
    "rimea_5": ("RiMEA 5: largest error of a starting time, s", "0.5"),
    "rimea_6": ("RiMEA 6: time until all are round the corner, s", "no wall crossed"),
    "rimea_7": ("RiMEA 7: largest error of a speed, m/s", "0.05"),
    "rimea_9": ("RiMEA 9: time to leave by four exits and by two, s", "1.7 to 2.3 times"),
    "rimea_10": ("RiMEA 10: people who leave by the assigned exit", "all"),
    "rimea_11": ("RiMEA 11: people who leave by the nearer and by the further exit", "most, some"),
    "rimea_12": ("RiMEA 12: m/s before the first, the second bottleneck", "under, over 0.5"),
    "rimea_15": ("RiMEA 15: time for the short way, the corner and the long way, s", "rising"),
    "acceleration": ("Acceleration, 99th percentile: bottleneck, two-way, m/s²", "2.5"),
    "at_rest": ("Seated, served or waiting: m/s, rad/s", "0.01, 0.02"),
    "in_line": ("Turning in a queue, in a jam, rad/s", "0.3"),
}
ROBOT_ROWS = {"on_their_paths": "Keep to their paths", "giving_way": "Give way"}


def markdown(rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]])


def cells_of(outcomes: dict[str, Outcome]) -> dict[str, tuple[str, bool | None]]:
    return {row: cell for outcome in outcomes.values() for row, cell in outcome.cells.items()}


def crowds(results: Results) -> str:
    def show(cell: tuple[str, bool | None] | None) -> str:
        return "" if cell is None else f"{cell[0]} ✗" if cell[1] is False else cell[0]

    columns = [cells_of(outcomes) for outcomes in results.values()]
    rows = [[label, target, *(show(cells.get(row)) for cells in columns)] for row, (label, target) in ROWS.items()]
    verdicts = [[is_met for _, is_met in cells.values() if is_met is not None] for cells in columns]
    totals = ["Targets met", "", *(f"{sum(verdict)} of {len(verdict)}" for verdict in verdicts)]
    return markdown([["Check", "Target", *results], totals, *rows])


def robot(results: Results) -> str:
    cells = cells_of(results[DEFAULT_MODEL])
    header = ["The recorded people", "Goal reached", "Median time, s", "Contacts", "Caused by the robot"]
    return markdown([header, *([label, cells[row][0]] for row, label in ROBOT_ROWS.items())])


def rewrite(page: Path, results: Results) -> None:
    """Replaces the table that follows each marker."""
    text = page.read_text()
    for name, table in (("crowds", crowds(results)), ("robot", robot(results))):
        marker = f"<!-- table: {name} -->\n"
        before, after = text.split(marker)
        text = before + marker + table + re.sub(r"\A(\|.*\n)*", "", after)
    page.write_text(text)

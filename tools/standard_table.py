#!/usr/bin/env python3
"""Prints the results of `crowdloop test --sweep robots.0.planner=...` as the table of docs/testing.md."""

import json
import statistics
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any


def cell(episodes: list[dict[str, Any]]) -> str:
    times = [time for episode in episodes if (time := episode["robots"][0]["time_to_goal"]) is not None]
    passed = sum(episode["passed"] for episode in episodes)
    return f"{passed}" + (f" ({statistics.median(times):.0f} s)" if times else "")


def main(path: Path) -> None:
    results = json.loads(path.read_text())
    planners: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for episode in results["episodes"]:
        planners[results["cases"][episode["case"]]["resolved_scenario"]["robots"][0]["planner"]].append(episode)
    rows = [["Scenario", *(f"`{name}`" for name in planners)], ["---"] * (1 + len(planners))]
    for scenario in dict.fromkeys(case["scenario"] for case in results["cases"]):
        cells = (cell([it for it in episodes if it["scenario"] == scenario]) for episodes in planners.values())
        rows.append([f"`{scenario}`", *cells])
    for title, holds in [
        ("Passed", lambda episode: episode["passed"]),
        ("Succeeded", lambda episode: episode["robots"][0]["success"]),
        ("Caused a contact", lambda episode: episode["robots"][0]["robot_caused_contacts"] > 0),
    ]:
        rows.append([f"**{title}**", *(f"{sum(map(holds, each))} of {len(each)}" for each in planners.values())])
    print("\n".join(f"| {' | '.join(row)} |" for row in rows))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: standard_table.py RESULTS.json")
    main(Path(sys.argv[1]))

"""Simulated people, and a robot, among the recorded people of eth and zara01."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import shapely
from engines import DEFAULT_MODEL, JUPEDSIM, TIME_STEP_S, Engine
from setups import Outcome, data

STEP_S = 0.4
FRAMES_A_STEP = {"eth": 6, "zara01": 10}
# Whoever is seen for less, or gets less far, has no path to speak of.
LEAST_STEPS, LEAST_WALK_M = 8, 3.0
ARRIVAL_M = 0.4
TOLERANCE = 0.15
# The robot crosses the pavement of zara01 once in each of these windows.
CROSSING = {"start": [-6.0, 12.5, 0.0], "goal": [2.5, 12.5]}
CROSSING_WINDOWS_S = range(0, 330, 10)


@dataclass
class Street:
    name: str
    rows: pd.DataFrame

    @classmethod
    def load(cls, name: str) -> "Street":
        frame, person, x, _, y = np.loadtxt(data(f"eth_ucy/{name}/obsmat.txt")).T[:5]
        time = ((frame - frame.min()) / FRAMES_A_STEP[name] * STEP_S).round(6)
        return cls(name, pd.DataFrame({"id": person.astype(int), "time": time, "x": x, "y": y}))

    def walkers(self) -> dict[int, pd.DataFrame]:
        paths = {int(person): path.set_index("time")[["x", "y"]] for person, path in self.rows.groupby("id")}
        return {person: path for person, path in paths.items() if is_walk(path)}

    def pairs(self) -> Iterator[dict[int, pd.DataFrame]]:
        """The labelled groups of two, for the time that both are seen."""
        lines = data(f"eth_ucy/{self.name}/groups.txt").read_text().splitlines()
        groups, walkers = {tuple(sorted(set(map(int, line.split())))) for line in lines}, self.walkers()
        memberships = Counter(person for group in groups for person in group)
        for group in sorted(groups):
            if len(group) == 2 and all(person in walkers and memberships[person] == 1 for person in group):
                times = walkers[group[0]].index.intersection(walkers[group[1]].index)
                if len(times) and all(is_walk(walkers[person].loc[times]) for person in group):
                    yield {person: walkers[person].loc[times] for person in group}

    def recording(self, start: float, end: float) -> dict:
        file, rate = str(data(f"eth_ucy/{self.name}/obsmat.txt")), FRAMES_A_STEP[self.name] / STEP_S
        return {"file": file, "frame_rate": rate, "from": start, "until": end}

    def walls(self) -> list:
        file = data(f"eth_ucy/{self.name}/map.xml")
        lines = ElementTree.parse(file).iterfind(".//{*}Line") if file.exists() else []
        return [[[float(line.attrib[axis + end]) for axis in "xy"] for end in "12"] for line in lines]

    def simulate(self, engine: Engine, party: dict[int, pd.DataFrame]) -> list[np.ndarray]:
        """Where each of `party` is at the recorded times, given only their start, end and mean speed."""
        paths = [path.to_numpy() for path in party.values()]
        times = next(iter(party.values())).index.to_numpy()
        speed = np.mean([shapely.LineString(path).length for path in paths]) / (times[-1] - times[0])
        end = np.mean([path[-1] for path in paths], axis=0).tolist()
        # Those who appear after time 0 are in stride, as the recorded person was.
        people = [{"at": [path[0].tolist() for path in paths], "start": TIME_STEP_S, "group_size": len(paths)}]
        people[0] |= {"speed": speed, "do": [{"go": "end"}]}
        if self.rows.time.between(times[0], times[-1])[~self.rows.id.isin(list(party))].any():
            recording = self.recording(times[0], times[-1] + STEP_S) | {"except": list(party)}
            people.append({"recording": recording, "start": TIME_STEP_S})
        places = {"end": {"point": {"at": end, "radius": ARRIVAL_M}}}
        scenario = {"version": 1, "duration": times[-1] - times[0] + STEP_S, "places": places, "people": people}
        rows = engine.trajectories(scenario, 1, TIME_STEP_S).data
        walks = [rows[rows.id == person] for person in range(len(paths))]
        frames = 1 + (times - times[0]) / TIME_STEP_S
        return [np.c_[np.interp(frames, walk.frame, walk.x), np.interp(frames, walk.frame, walk.y)] for walk in walks]

    def neighbour_distances(self, person: int, times: pd.Index, path: np.ndarray) -> np.ndarray:
        here = pd.DataFrame({"time": times, "here_x": path[:, 0], "here_y": path[:, 1]})
        both = self.rows[self.rows.id != person].merge(here, on="time")
        return np.hypot(both.x - both.here_x, both.y - both.here_y).groupby(both.time).min().to_numpy()


def is_walk(path: pd.DataFrame) -> bool:
    return len(path) >= LEAST_STEPS and bool(np.linalg.norm(path.iloc[-1] - path.iloc[0]) >= LEAST_WALK_M)


def distance_from(path: np.ndarray, real: np.ndarray) -> float:
    """The mean distance from the recorded positions to a path, whenever it passes them."""
    return float(shapely.distance(shapely.LineString(path), shapely.points(real)).mean())


def spacing(pairs: list[list[np.ndarray]]) -> float:
    return float(np.concatenate([np.linalg.norm(first - second, axis=1) for first, second in pairs]).mean())


def against(simulated: list[float], real: list[float]) -> tuple[str, bool | None]:
    text = ", ".join(f"{ours:.2f} ({theirs:.2f})" for ours, theirs in zip(simulated, real, strict=True))
    return text, bool(np.all(np.abs(np.divide(simulated, real) - 1) <= TOLERANCE))


def among_the_recorded(engine: Engine) -> Outcome:
    outcome = Outcome({})
    stride = 1 if engine.name == DEFAULT_MODEL else 4
    for street in map(Street.load, FRAMES_A_STEP if engine.name != JUPEDSIM else []):
        errors, simulated_near, real_near = [], [], []
        for person, path in list(street.walkers().items())[::stride]:
            real, [walk] = path.to_numpy(), street.simulate(engine, {person: path})
            walks = (walk, np.linspace(real[0], real[-1], len(real)))
            timed = [np.linalg.norm(walk - real, axis=1).mean() for walk in walks]
            errors.append([distance_from(walk, real) for walk in walks] + timed)
            simulated_near.append(street.neighbour_distances(person, path.index, walk))
            real_near.append(street.neighbour_distances(person, path.index, real))
        ours, straight, ours_timed, straight_timed = np.mean(errors, axis=0)
        near = [np.percentile(np.concatenate(side), np.arange(1, 80)) for side in (simulated_near, real_near)]
        pairs = list(street.pairs())[::stride]
        real_spacing = spacing([[path.to_numpy() for path in pair.values()] for pair in pairs])
        outcome.cells |= {
            f"{street.name}_path": (f"{ours:.2f} ({straight:.2f})", bool(ours < straight)),
            f"{street.name}_timed": (f"{ours_timed:.2f} ({straight_timed:.2f})", bool(ours_timed < straight_timed)),
            f"{street.name}_near": against(*([side[4], side[49]] for side in near)),
            f"{street.name}_pairs": against(
                [spacing([street.simulate(engine, pair) for pair in pairs])], [real_spacing]
            ),
        }
        outcome.plot |= {street.name: near[0].tolist(), f"{street.name}_real": near[1].tolist()}
    return outcome


def robot_crossing(engine: Engine) -> Outcome:
    """DPC among the people of zara01, who keep to their paths or give way. No crowd model has a part in it."""
    outcome, street = Outcome({}), Street.load("zara01")
    for gives_way in (False, True) if engine.name == DEFAULT_MODEL else ():
        robots, busiest = [], 0
        for start in CROSSING_WINDOWS_S:
            recording = street.recording(start, start + 60) | {"give_way": gives_way}
            scenario = {"version": 1, "duration": 60, "people": [{"recording": recording}]}
            rows, summary = engine.table(scenario | {"robots": [CROSSING | {"planner": "dpc"}]}, 1, "--every=0.2")
            robots.append(summary["robots"][0])
            if not gives_way and len(rows) / rows.time.nunique() > busiest:
                busiest = len(rows) / rows.time.nunique()
                outcome.plot = rows[["time", "id", "kind", "x", "y"]].to_dict("list")
        results = pd.DataFrame(robots)
        counts = [f"{results.success.sum()} of {len(results)}", f"{results.time_to_goal.median():.1f}"]
        counts += [str(results[column].sum()) for column in ("contacts", "robot_caused_contacts")]
        outcome.cells["giving_way" if gives_way else "on_their_paths"] = (" | ".join(counts), None)
    return outcome

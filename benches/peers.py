#!/usr/bin/env python3
"""Person-steps a second of each crowd model, JuPedSim and RVO2 on one counterflow, on one core, in one run."""

import argparse
import json
import math
import os
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

STEPS = 200
SOCIAL_FORCE_STEPS = 20
TIME_STEP_S = 0.05
RADIUS_M = 0.2
SPEED_M_S = 1.34
PEOPLE_PER_M2 = 0.5
JITTER_M = 0.3
RUN_OUT_M = 30.0
MODELS = ["anticipation", "potential", "social_force", "flocking", "boids", "continuum", "floor_field"]

Point = tuple[float, float]


@dataclass(frozen=True)
class Counterflow:
    """A square of people in a long hall, each bound for one of its two ends."""

    side: float
    starts: dict[int, list[Point]]

    @classmethod
    def of(cls, people: int) -> "Counterflow":
        draw = random.Random(1)
        columns, pitch = math.ceil(math.sqrt(people)), PEOPLE_PER_M2**-0.5
        starts: dict[int, list[Point]] = {1: [], -1: []}
        for row, column in (divmod(index, columns) for index in range(people)):
            x, y = ((cell + 0.5) * pitch + draw.uniform(-JITTER_M, JITTER_M) for cell in (column, row))
            starts[draw.choice((1, -1))].append((x, y))
        return cls(columns * pitch, starts)

    def outline(self, left: float, right: float) -> list[Point]:
        return [(left, 0), (right, 0), (right, self.side), (left, self.side)]

    def hall(self) -> list[Point]:
        return self.outline(-RUN_OUT_M, self.side + RUN_OUT_M)

    def exit_x(self, way: int) -> float:
        return self.side / 2 + way * (self.side / 2 + RUN_OUT_M - 1)

    def rate(self, run: Callable[[], object], steps: int = STEPS) -> float:
        started = time.perf_counter()
        run()
        return steps * sum(map(len, self.starts.values())) / (time.perf_counter() - started)


def jupedsim_rate(crowd: Counterflow, social_force: bool = False) -> float:
    import jupedsim

    model = jupedsim.SocialForceModel() if social_force else jupedsim.CollisionFreeSpeedModel()
    agent = (
        jupedsim.SocialForceModelAgentParameters if social_force else jupedsim.CollisionFreeSpeedModelAgentParameters
    )
    simulation = jupedsim.Simulation(model=model, geometry=crowd.hall(), dt=TIME_STEP_S)
    for way, starts in crowd.starts.items():
        stage = simulation.add_exit_stage(crowd.outline(*sorted((crowd.exit_x(way), crowd.exit_x(way) + way))))
        journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
        for start in starts:
            person = agent(position=start, radius=RADIUS_M, desired_speed=SPEED_M_S, journey_id=journey, stage_id=stage)
            simulation.add_agent(person)
    # Its social force model is not stable for long at this time step.
    steps = SOCIAL_FORCE_STEPS if social_force else STEPS
    return crowd.rate(lambda: simulation.iterate(steps), steps)


def rvo2_rate(crowd: Counterflow) -> float:
    import pyrvo

    sight_m, neighbours, horizon_s, top_speed_m_s = 3.0, 10, 2.0, 1.5
    simulation = pyrvo.RVOSimulator(TIME_STEP_S, sight_m, neighbours, horizon_s, horizon_s, RADIUS_M, top_speed_m_s)
    for way, starts in crowd.starts.items():
        for start in starts:
            simulation.set_agent_pref_velocity(simulation.add_agent(start), (way * SPEED_M_S, 0))
    return crowd.rate(lambda: [simulation.do_step() for _ in range(STEPS)])


def crowdloop_rate(binary: str, keys: dict[str, object], crowd: Counterflow) -> float:
    hall = crowd.hall()
    scenario = {
        "duration": STEPS * TIME_STEP_S,
        "time_step": TIME_STEP_S,
        "walls": [[*hall, hall[0]]],
        "places": {f"end{way}": {"exit": [(crowd.exit_x(way), y) for y in (0, crowd.side)]} for way in crowd.starts},
        "people": [
            {"at": starts, "speed": SPEED_M_S, "radius": RADIUS_M, "do": [{"go": f"end{way}"}]}
            for way, starts in crowd.starts.items()
        ],
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "counterflow.json")
        path.write_text(json.dumps(scenario | keys))
        timing = json.loads(subprocess.check_output([binary, "run", path, "--threads", "1", "--json"]))["timing"]
    return float(timing["person_steps"] / timing["step_seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/crowdloop")
    parser.add_argument("--people", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--models", nargs="+", default=MODELS, choices=MODELS)
    arguments = parser.parse_args()
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    crowd = Counterflow.of(arguments.people)
    simulators: dict[str, Callable[[Counterflow], float]] = {
        "JuPedSim": jupedsim_rate,
        "RVO2": rvo2_rate,
        "JuPedSim, social force": partial(jupedsim_rate, social_force=True),
    }
    peers = list(simulators)
    for model in arguments.models:
        simulators[model] = partial(crowdloop_rate, arguments.binary, {"model": model})
    every_step: dict[str, object] = {"models": {"anticipation": {"reaction_time": TIME_STEP_S}}}
    simulators["anticipation, every step"] = partial(crowdloop_rate, arguments.binary, every_step)
    # Round by round, so that a change in the machine's load falls on all.
    rounds = [[rate(crowd) for rate in simulators.values()] for _ in range(arguments.rounds)]
    medians = dict(zip(simulators, map(statistics.median, zip(*rounds, strict=True)), strict=True))
    for name, median in medians.items():
        ratio = (
            "" if name in peers else f", {median / max(medians[peer] for peer in peers[:2]):.1f} times the faster peer"
        )
        if name == "social_force":
            ratio += f", {median / medians[peers[2]]:.1f} times JuPedSim's social force"
        print(f"{name:25} {median / 1e6:6.2f} million person-steps a second{ratio}")


if __name__ == "__main__":
    main()

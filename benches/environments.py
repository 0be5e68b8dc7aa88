#!/usr/bin/env python3
"""Steps a second of the Gymnasium environment beside IR-SIM and PySocialForce, on one core, in one run."""

import contextlib
import json
import logging
import math
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

import crowdloop

NAME = "crowdloop/Navigation-v0"
TIME_STEP_S = 0.05
RADIUS_M = 0.2
SPEED_M_S = 1.0
# On CrowdNav's circle, people start this far apart and walk to the opposite side.
SPACING_M = 1.0
LEAST_CIRCLE_M = 4.0
STEPS = 160
ROUNDS = 3

Step = Callable[[], object]


def circle(people: int) -> list[list[float]]:
    """The starts of the robot and of the people."""
    radius = max(LEAST_CIRCLE_M, (people + 1) * SPACING_M / math.tau)
    angles = np.linspace(0, math.tau, people + 1, endpoint=False)
    return [[radius * math.cos(angle), radius * math.sin(angle)] for angle in angles]


def written(document: dict[str, Any]) -> str:
    Path("scene.yaml").write_text(json.dumps(document))
    return "scene.yaml"


def ours(people: int) -> Step:
    (x, y), *starts = circle(people)
    places = {f"p{index}": {"point": {"at": [-a, -b]}} for index, (a, b) in enumerate(starts)}
    walkers = [{"at": [at], "speed": SPEED_M_S, "do": [{"go": name}]} for at, name in zip(starts, places, strict=True)]
    robot = {"start": [x, y, math.pi], "goal": [-x, -y]}
    env = gymnasium.make(NAME, scenario=written({"places": places, "people": walkers, "robots": [robot]}))
    env.reset(seed=1)
    action = np.array([0.5, 0], np.float32)
    return lambda: env.step(action)


def ir_sim(people: int) -> Step:
    import irsim

    (x, y), *starts = circle(people)
    robot = {"kinematics": {"name": "diff"}, "shape": {"name": "circle", "radius": 0.3}, "state": [x, y, math.pi]}
    walkers = {
        "number": people,
        "distribution": {"name": "manual"},
        "kinematics": {"name": "omni"},
        "shape": {"name": "circle", "radius": RADIUS_M},
        "state": [[a, b, 0] for a, b in starts],
        "goal": [[-a, -b, 0] for a, b in starts],
        "group_behavior": {"name": "orca", "maxSpeed": SPEED_M_S},
    }
    side = 2 * x + 2
    world = {"width": side, "height": side, "offset": [-side / 2] * 2, "step_time": TIME_STEP_S}
    scene = {"world": world | {"collision_mode": "unobstructed"}, "robot": [robot], "obstacle": [walkers]}
    env = irsim.make(written(scene), display=False, disable_all_plot=True, log_level="ERROR")
    action = np.array([[0.5], [0]])
    return lambda: env.step(action)


def py_social_force(people: int) -> Step:
    import pysocialforce

    # It switches on every library's debug log.
    logging.getLogger().setLevel(logging.ERROR)
    starts = np.array(circle(people))
    velocities = -starts / np.linalg.norm(starts, axis=1, keepdims=True) * SPEED_M_S
    Path("config.toml").write_text(f"step_width = {TIME_STEP_S}\n[scene]\nstep_width = {TIME_STEP_S}\n")
    return pysocialforce.Simulator(np.hstack([starts, velocities, -starts]), config_file="config.toml").step_once


def rate(make: Callable[[int], Step], people: int) -> float:
    step = make(people)
    # The first step may compile.
    step()
    started = time.perf_counter()
    for _ in range(STEPS):
        step()
    return STEPS / (time.perf_counter() - started)


def towards_waypoint(robot: NDArray[np.float32]) -> NDArray[np.float32]:
    return np.stack([np.full(robot.shape[:-1], 0.7), np.clip(robot[..., 4], -1, 1)], axis=-1)


def lunch_rush(observe: str, steps: int = 40_000) -> float:
    """With its resets and its verdicts, and without the time that the policy takes."""
    env = gymnasium.make(NAME, scenario="lunch_rush", observe=observe)
    observation, _ = env.reset(seed=1)
    spent = 0.0
    for _ in range(steps):
        action = towards_waypoint(observation["robot"])
        started = time.perf_counter()
        observation, _, terminated, truncated, _ = env.step(action)
        if terminated or truncated:
            observation, _ = env.reset()
        spent += time.perf_counter() - started
    return steps / spent


def vector(threads: int, count: int = 16, steps: int = 4000) -> float:
    envs = crowdloop.NavigationVectorEnv(count, "lunch_rush", threads=threads)
    observation, _ = envs.reset(seed=1)
    started = time.perf_counter()
    for _ in range(steps):
        observation = envs.step(towards_waypoint(observation["robot"]))[0]
    return count * steps / (time.perf_counter() - started)


def reset_times() -> list[float]:
    """Milliseconds for a reset that warms the crowd up, and for one that copies it."""
    env = gymnasium.make(NAME, scenario="lunch_rush")
    env.reset(seed=0)
    times = []
    for _ in range(2):
        started = time.perf_counter()
        for seed in range(1, 11):
            env.reset(seed=seed)
        times.append(100 * (time.perf_counter() - started))
    return times


def main() -> None:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    print("| People | crowdloop, steps a second | Times IR-SIM | Times PySocialForce |\n|---|---|---|---|")
    for people in [5, 20, 100]:
        rounds = [[rate(make, people) for make in (ours, ir_sim, py_social_force)] for _ in range(ROUNDS)]
        own, *peers = np.max(rounds, axis=0)
        print(f"| {people} | {own:,.0f} | " + " | ".join(f"{own / peer:.0f}" for peer in peers) + " |")
    for observe in ["tracks", "both"]:
        print(f"lunch_rush, observing {observe}: {lunch_rush(observe):,.0f} steps a second")
    print("A reset of lunch_rush: {:.1f} ms with its warm-up, {:.2f} ms from a copy".format(*reset_times()))
    alone = vector(1)
    os.sched_setaffinity(0, cores)
    print(f"16 at once: {alone:,.0f} steps a second on one thread, {vector(2) / alone:.2f} times that on two")


if __name__ == "__main__":
    start = Path.cwd()
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        # The peers write logs where they run.
        os.chdir(folder)
        stack.callback(os.chdir, start)
        main()

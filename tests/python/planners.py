"""Planners for the tests, in a file of their own so that the command line and the ROS node can name them."""

import contextlib
import math
import os
import time
from pathlib import Path

import numpy as np

import crowdloop


def seek(observation):
    ahead, left = observation.to_robot_frame(observation.waypoint)
    bearing = math.atan2(left, ahead)
    return max(0.0, math.cos(bearing)), 2 * bearing


class Sensitive:
    """Every input, its own state and the global generator show in its commands, so any difference moves the robot."""

    def __init__(self):
        self.calls = 0

    def __call__(self, it):
        self.calls += 1
        self.path = [it.pose[:2], it.waypoint]
        scalars = [it.time, it.period, it.tracks_delay, it.goal_tolerance, it.goal_yaw or 0, it.follow or 0, self.calls]
        arrays = [it.pose, it.velocity, it.goal, it.tracks, it.track_ids, it.track_kinds, it.track_occluded]
        arrays += [it.map.cells, it.map.origin, it.map.resolution, it.robot.radius, np.random.random()]
        arrays += [part for scan in it.scans for part in (scan.points, scan.delay, scan.range_min, scan.range_max)]
        total = sum(scalars) + sum(float(np.sum(array, dtype=np.float64)) for array in arrays)
        speed, yaw_rate = seek(it)
        return speed * (0.9 + 0.1 * math.sin(1000 * total)), yaw_rate


def steer(arrays):
    """A policy that depends on every array."""
    bearing = math.atan2(arrays["robot"][4], arrays["robot"][3])
    noise = 0.1 * math.sin(100 * sum(float(array.sum()) for array in arrays.values()))
    return np.array([0.9 * max(0.0, math.cos(bearing)) + noise, bearing], np.float32)


SENSING = {"observe": "both", "control_period": 0.15}
policy = crowdloop.PolicyPlanner(steer, **SENSING)


def raises_late(observation):
    if observation.time >= 1:
        return {}["missing"]
    return seek(observation)


def converts_an_interrupt(observation):
    """As native code may. It is so slow that a signal nearly always arrives while it plans."""
    try:
        time.sleep(0.3)
    except KeyboardInterrupt:
        raise RuntimeError("unable to convert") from None
    return seek(observation)


def swallows_an_interrupt(observation):
    with contextlib.suppress(RuntimeError):
        converts_an_interrupt(observation)
    return seek(observation)


def dies(observation):
    if observation.time >= 1:
        os._exit(7)
    return seek(observation)


def hangs(observation):
    Path(f"hanging-{os.getpid()}").touch()
    time.sleep(1000)


def chatters(observation):
    print("noise")
    return seek(observation)

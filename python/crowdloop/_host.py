"""Answers the simulator's requests with the user's planner. `src/harness/python/protocol.rs` describes them."""

import json
import math
import os
import pickle
import struct
import sys
import traceback
from pathlib import Path

import numpy as np

from . import _native
from ._errors import PlannerError, UnusablePlanner
from ._loading import locate
from ._observation import TIME_DECIMALS, Map, Observation, Robot, Scan
from ._planner import Driver, seed_global_generators
from ._renewal import LOADING_SEED, Source, from_module, from_pickle

HEADER = struct.Struct("<16d")
MAP_HEADER = struct.Struct("<6d")
SCAN_HEADER = struct.Struct("<6d")
TWIST = struct.Struct("<3d")
TRACK_COLUMNS = 8
OWN_FOLDER = Path(__file__).parent


class Host:
    def __init__(self, source: Source | None = None) -> None:
        self.source = source
        self.drivers: list[tuple[Driver, Robot]] = []
        self.period = 0.0
        self.map: Map | None = None
        self.handlers = {b"L": self.load, b"B": self.begin, b"M": self.take_map, b"O": self.plan}

    def __call__(self, request: bytes) -> bytes:
        try:
            return b"K" + self.handlers[request[:1]](request[1:])
        except UnusablePlanner as error:
            return b"R" + " ".join(str(error).split()).encode(errors="replace")
        except PlannerError as error:
            report = " ".join(str(error).split())
        except (Exception, SystemExit) as error:
            report = describe(error)
        return b"E" + report.encode(errors="replace")

    def load(self, body: bytes) -> bytes:
        version, _, source = body.partition(b"\n")
        if version.decode() != _native.VERSION:
            raise PlannerError(f"this is crowdloop {version.decode()}, but {sys.executable} has {_native.VERSION}")
        seed_global_generators(LOADING_SEED)
        if source[:1] == b"N":
            module, attribute = locate(source[1:].decode())
            self.source = from_module(module, attribute)
            return os.fsencode(getattr(module, "__file__", None) or "")
        sys.path[:], pickled = pickle.loads(source[1:])
        self.source = from_pickle(pickled)
        return b""

    def begin(self, body: bytes) -> bytes:
        assert self.source is not None
        self.drivers = []
        planner = self.source()
        episode = json.loads(body)
        seed_global_generators(episode["seed"])
        self.period = episode["period"]
        robots = [Robot.from_description(robot) for robot in episode["robots"]]
        self.drivers = [(Driver(planner, robot is robots[0]), robot) for robot in robots]
        return bytes(driver.uses_scan for driver, _ in self.drivers)

    def take_map(self, body: bytes) -> bytes:
        width, _, resolution, *origin = MAP_HEADER.unpack_from(body)
        self.map = Map.from_bytes(body[MAP_HEADER.size :], int(width), resolution, origin)
        return b""

    def plan(self, body: bytes) -> bytes:
        assert self.map is not None
        header = HEADER.unpack_from(body)
        index, track_count, scan_count, time, tracks_delay = header[:5]
        follow, goal_yaw, goal_tolerance = header[13:]
        driver, robot = self.drivers[int(index)]
        tracks = np.frombuffer(body, "<f8", int(track_count) * TRACK_COLUMNS, HEADER.size).reshape(-1, TRACK_COLUMNS)
        offset = HEADER.size + tracks.nbytes
        scans = []
        for lidar in robot.description["lidars"][: int(scan_count)]:
            rays, *layout, delay = SCAN_HEADER.unpack_from(body, offset)
            ranges = np.frombuffer(body, "<f4", int(rays), offset + SCAN_HEADER.size).copy()
            offset += SCAN_HEADER.size + ranges.nbytes
            # A LaserScan has single precision, and a planner must get the same with and without ROS.
            first, step, least, most = np.array(layout, np.float32).tolist()
            scans.append(Scan(ranges, first, step, least, most, np.array(lidar["pose"]), round(delay, TIME_DECIMALS)))
        observation = Observation(
            time=time,
            period=self.period,
            robot=robot,
            pose=np.array(header[5:8]),
            velocity=np.array(header[8:11]),
            goal=np.array(header[11:13]),
            goal_yaw=None if math.isnan(goal_yaw) else goal_yaw,
            goal_tolerance=goal_tolerance,
            follow=None if math.isnan(follow) else int(follow),
            tracks=tracks[:, :5].copy(),
            track_ids=tracks[:, 5].astype(np.int64),
            track_kinds=tracks[:, 6].astype(np.int64),
            track_occluded=tracks[:, 7].astype(np.bool_),
            tracks_delay=round(tracks_delay, TIME_DECIMALS),
            scans=tuple(scans),
            map=self.map,
        )
        return TWIST.pack(*driver.command(observation)) + driver.path().astype("<f8").tobytes()


def describe(error: BaseException) -> str:
    """A line that names the exception, and then its traceback from the first frame of the user's code."""
    frame = error.__traceback__
    while frame and Path(frame.tb_frame.f_code.co_filename).parent == OWN_FOLDER:
        frame = frame.tb_next
    first_line = str(error).partition("\n")[0]
    cause = f"the planner raised {type(error).__name__}: {first_line:.200}".removesuffix(": ")
    return cause + "\n" + "".join(traceback.format_exception(type(error), error, frame))

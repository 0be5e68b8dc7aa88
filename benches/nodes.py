"""The speed of the two ROS nodes. Run it as `./run exec python3 benches/nodes.py`."""

import json
import os
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import rclpy
from crowdloop_msgs.msg import Status
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan
from visualization_msgs.msg import MarkerArray

MEASURED_S = 10
PATIENCE_S = 120


@contextmanager
def running(program: str, **parameters: object) -> Iterator[int]:
    rules = [word for name, value in parameters.items() for word in ("-p", f"{name}:={json.dumps(value)}")]
    command = [program, "--ros-args", "--log-level", "error", *rules]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield process.pid
        finally:
            process.terminate()


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


@contextmanager
def client() -> Iterator[tuple[Node, list[Status]]]:
    node, statuses = rclpy.create_node("bench"), list[Status]()
    node.create_subscription(Status, "status", statuses.append, 1)
    yield node, statuses
    node.destroy_node()


def spin_until(node: Node, statuses: list[Status], state: int, seconds: float = 0) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not (statuses and statuses[-1].state == state and statuses[-1].time > seconds):
        if time.monotonic() > deadline:
            raise TimeoutError("the simulator did not get there")
        rclpy.spin_once(node, timeout_sec=0.1)


def lockstep() -> None:
    """From the first status of a running episode to the last, so that all of the planning is real."""
    steps, wall, cpu = 0.0, 0.0, [0.0, 0.0]
    for seed in range(1, 6):
        simulator = running("crowdloop_sim", lockstep=True, seed=seed)
        with client() as (node, statuses), running("crowdloop_dpc") as planner, simulator as world:
            spin_until(node, statuses, Status.RUNNING)
            start, started, used = statuses[-1].time, time.monotonic(), [cpu_seconds(world), cpu_seconds(planner)]
            spin_until(node, statuses, Status.FINISHED)
            steps, wall = steps + (statuses[-1].time - start) / 0.05, wall + time.monotonic() - started
            cpu = [total + cpu_seconds(pid) - was for total, pid, was in zip(cpu, (world, planner), used, strict=True)]
    print(f"lockstep with DPC in the cafeteria: {steps / wall:.0f} control steps a second")
    print(f"  CPU time for a step: simulator {cpu[0] / steps * 1e3:.2f} ms, planner {cpu[1] / steps * 1e3:.2f} ms")


def large_crowd(folder: Path) -> None:
    def stream(start: int, goal: str) -> dict[str, object]:
        area = [[start, 1], [start + 90, 1], [start + 90, 59], [start, 59]]
        return {"count": 2500, "area": area, "do": [{"go": goal}]}

    scenario = {
        "walls": [[[0, 0], [260, 0], [260, 60], [0, 60], [0, 0]]],
        "places": {"west": {"exit": [[1, 1], [1, 59]]}, "east": {"exit": [[259, 1], [259, 59]]}},
        "people": [stream(39, "east"), stream(131, "west")],
        "robots": [{"start": [130, 30, 0], "sensors": {"lidar": {"rays": 1080, "rate": 20}}}],
    }
    (folder / "crowd.yaml").write_text(json.dumps(scenario))
    with client() as (node, statuses), running("crowdloop_sim", scenario=str(folder / "crowd.yaml")) as world:
        heard: Counter[str] = Counter()
        # Raw, or Python's decoding would be what is measured.
        node.create_subscription(MarkerArray, "markers", lambda _: heard.update(["markers"]), 10, raw=True)
        node.create_subscription(LaserScan, "scan", lambda _: heard.update(["scan"]), qos_profile_sensor_data, raw=True)
        node.create_subscription(Odometry, "odom", lambda _: heard.update(["odom"]), 10, raw=True)
        spin_until(node, statuses, Status.RUNNING, 3)
        heard.clear()
        start, started, used = statuses[-1].time, time.monotonic(), cpu_seconds(world)
        spin_until(node, statuses, Status.RUNNING, start + MEASURED_S)
        simulated, wall, cpu = statuses[-1].time - start, time.monotonic() - started, cpu_seconds(world) - used
    rates = ", ".join(f"{topic} {count / wall:.1f} Hz" for topic, count in sorted(heard.items()))
    print(f"{statuses[-1].people} people: {simulated / wall:.2f} times real time; received {rates}")
    print(f"  CPU time for a step of 50 ms: {cpu / simulated * 50:.1f} ms")


if __name__ == "__main__":
    os.environ |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_DOMAIN_ID": str(1 + os.getpid() % 100)}
    rclpy.init()
    lockstep()
    with tempfile.TemporaryDirectory() as temporary:
        large_crowd(Path(temporary))

"""Recordings as the `rosbags` package reads them: standard types by its own definitions, ours by the file's."""

import csv
import math
import signal
import subprocess
import time
from collections import defaultdict
from pathlib import Path

import pytest
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

JAZZY = get_typestore(Stores.ROS2_JAZZY)
ROOM = """
duration: 4
walls: [[[0, 0], [10, 0], [10, 6], [0, 6], [0, 0]]]
places: {door: {exit: [[0.5, 4], [0.5, 6]]}}
people: [{count: 3, group_size: 3, area: [[7, 4.5], [9, 4.5], [9, 5.5], [7, 5.5]], do: [go: door]}]
robots: [{start: [2, 2, 0], goal: [9, 2], sensors: {lidar: {rate: 10}}}]
"""


def read(path):
    """The messages of each topic with their times, and each topic's connection."""
    topics = defaultdict(list)
    with AnyReader([Path(path)]) as reader:
        for connection, stamp, data in reader.messages():
            topics[connection.topic].append((stamp / 1e9, reader.deserialize(data, connection.msgtype)))
            if len(topics[connection.topic]) == 1 and connection.msgtype in JAZZY.types:
                assert reader.typestore.hash_rihs01(connection.msgtype) == JAZZY.hash_rihs01(connection.msgtype)
            if len(topics[connection.topic]) < 3:
                assert (
                    bytes(reader.typestore.serialize_cdr(topics[connection.topic][-1][1], connection.msgtype)) == data
                )
        return topics, {connection.topic: connection for connection in reader.connections}


def test_a_recording_holds_the_nodes_topics_and_agrees_with_the_trajectories(crowdloop):
    Path("room.yaml").write_text(ROOM)
    crowdloop("run", "room.yaml", "--record", "room.mcap", "--trajectories", "room.csv")
    topics, connections = read("room.mcap")

    counts = {topic: len(messages) for topic, messages in topics.items()}
    each_step = dict.fromkeys(["/clock", "/tf", "/odom", "/people", "/ground_truth", "/tracked_obstacles"], 81)
    assert counts == {**each_step, "/cmd_vel": 80, "/scan": 41, "/markers": 41, "/plan": 40, "/map": 1, "/tf_static": 1}
    latched = {topic for topic, it in connections.items() if it.ext.offered_qos_profiles[0].durability.value == 1}
    assert latched == {"/map", "/tf_static"}

    rows = list(csv.DictReader(Path("room.csv").read_text().splitlines()))
    bodies = [(at, body) for at, message in topics["/ground_truth"] for body in message.obstacles]
    for row, (at, body) in zip(rows, bodies, strict=True):
        expected = [float(row[key]) for key in ("time", "id", "x", "y", "yaw", "vx")]
        assert [at, body.id, body.position.x, body.position.y, body.yaw, body.velocity.x] == pytest.approx(
            expected, abs=1e-6
        )
        assert body.activity == row["state"]

    robot = [row for row in rows if row["kind"] == "robot"][-1]
    odometry, frames = topics["/odom"][-1][1], topics["/tf"][-1][1].transforms
    assert odometry.pose.pose.position.x == pytest.approx(float(robot["x"]), abs=1e-4)
    assert odometry.twist.twist.linear.x == pytest.approx(topics["/cmd_vel"][-1][1].linear.x, abs=0.2)
    assert [(it.header.frame_id, it.child_frame_id) for it in frames] == [("map", "odom"), ("odom", "base_footprint")]

    scan = topics["/scan"][0][1]
    for angle, distance in [(0, 8), (-math.pi / 2, 2), (math.pi / 2, 4)]:
        assert scan.ranges[round((angle - scan.angle_min) / scan.angle_increment)] == pytest.approx(distance, abs=0.01)
    people = topics["/people"][-1][1].people
    assert {(tuple(person.tagnames), person.tags[1]) for person in people} == {(("id", "group_id"), "1")}
    assert [marker.action for marker in topics["/markers"][0][1].markers] == [3, 0, 0, 0, 0]
    grid = topics["/map"][0][1]
    assert len(grid.data) == grid.info.width * grid.info.height and 100 in grid.data


def test_several_robots_have_their_names_as_namespaces(crowdloop):
    Path("room.yaml").write_text(ROOM)
    robots = "robots=[{name: ann, start: [2, 1, 0], goal: [9, 1]}, {name: bo, start: [2, 3, 0], goal: [9, 3]}]"
    crowdloop("run", "room.yaml", "--record", "two.mcap", "--set", robots, "--set", "duration=1")
    topics, _ = read("two.mcap")
    assert topics["/bo/odom"][0][1].child_frame_id == "bo/base_footprint"
    assert topics["/ann/scan"][0][1].header.frame_id == "ann/base_scan"
    assert crowdloop("replay", "two.mcap")["steps"] == 20


def test_a_recording_is_whole_after_ctrl_c(crowdloop, tmp_path):
    endless = ["cafeteria", "--set", "duration=100000", "--set", "robots.0.planner=none"]
    with subprocess.Popen(["crowdloop", "run", *endless, "--record", "cut.mcap", "--trajectories", "cut.csv"]) as run:
        try:
            deadline = time.monotonic() + 60
            while sum(draft.stat().st_size for draft in tmp_path.glob(".crowdloop-*")) < 300_000:
                assert run.poll() is None and time.monotonic() < deadline
                time.sleep(0.005)
        finally:
            run.send_signal(signal.SIGINT)
    assert run.returncode == 130
    assert [path.name for path in tmp_path.iterdir()] == ["cut.mcap"]
    steps = len(read("cut.mcap")[0]["/ground_truth"]) - 1
    assert steps > 0 and crowdloop("replay", "cut.mcap")["steps"] == steps

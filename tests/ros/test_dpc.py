"""The DPC node: beside the simulator, and on a robot of the test's own making."""

import csv
import json
import math
import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest
from crowdloop_msgs.msg import Status, TrackedObstacle, TrackedObstacles
from crowdloop_msgs.srv import Reset
from geometry_msgs.msg import PoseStamped, TransformStamped, Twist, TwistStamped
from harness import LATCHED, LOCKSTEP, place, seconds
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Int64, String
from tf2_msgs.msg import TFMessage

NOISY = "{tracker: {occlusion: all, position_noise: 0.05, latency: 0.15, rate: 10}, odometry: {yaw_noise: 0.002}}"
LIDARS = "{lidars: [{pose: [0.2, 0, 0.1], field_of_view: 4, rate: 7}, {pose: [-0.2, 0, 3.1], field_of_view: 4}]}"


@pytest.mark.parametrize(
    ("overrides", "is_slowed"),
    [
        ([], False),
        (["robots.0.drive=ackermann", f"robots.0.sensors={NOISY}", "duration=30"], True),
        (["robots.0.dpc.perception=lidar", f"robots.0.sensors={LIDARS}", "duration=30"], False),
    ],
)
def test_lockstep_gives_the_very_trajectories_of_a_run_without_ros(ros, overrides, is_slowed):
    alone, over_ros = ros.folder / "alone.csv", ros.folder / "ros.csv"
    settings = [word for override in overrides for word in ("--set", override)]
    run = subprocess.run(["crowdloop", "run", "cafeteria", "--seed", "3", "--trajectories", alone, *settings])
    planner = ros.start("crowdloop_dpc")
    parameters = {"seed": 3, "overrides": overrides or "", "trajectories": str(over_ros), "exit_when_done": True}
    simulator = ros.simulator("cafeteria", **parameters, **LOCKSTEP)
    chance = random.Random(1)

    def slow_down():
        planner.send(signal.SIGSTOP)
        time.sleep(chance.choice([0.001, 0.01, 0.03, 0.15]))
        planner.send(signal.SIGCONT)

    ros.until(lambda: not simulator.is_running(), slow_down if is_slowed else None)
    assert simulator.end() == run.returncode
    assert over_ros.read_bytes() == alone.read_bytes()
    with alone.open() as file:
        path = [(float(row["x"]), float(row["y"])) for row in csv.DictReader(file) if row["kind"] == "robot"]
    assert math.dist(path[0], path[-1]) > 5


def test_it_crosses_the_depot_among_thirty_people(ros):
    maps = Path(os.environ.get("CROWDLOOP_DATA") or pytest.skip("CROWDLOOP_DATA is not set")) / "maps"
    with (maps / "expected.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if row["map"] == "nav2_depot")
    a, b = ([float(row[f"{end}x"]), float(row[f"{end}y"])] for end in "ab")
    spots = {"south": [5, 2], "north": [5, 13], "east": [28, 8], "middle": [12, 8]}
    places = {name: {"point": {"at": at, "radius": 0.8}} for name, at in spots.items()}
    tours = [["south", "east"], ["east", "north"], ["north", "south", "middle"]]
    area = [[3, 2], [28, 2], [28, 13], [3, 13]]
    people = [{"count": 10, "area": area, "do": [{"repeat": {"do": [{"go": to} for to in tour]}}]} for tour in tours]
    robot = {"start": [*a, math.pi], "goal": b}
    depot = str(maps / "nav2_depot" / row["yaml"])
    ros.simulator(ros.scenario(robot, map=depot, walls=[], places=places, people=people), **LOCKSTEP)
    ros.start("crowdloop_dpc")
    results = ros.listen(String, "result", LATCHED)
    result = json.loads(ros.until(lambda: results)[0].data)
    robot = result["robots"][0]
    assert (result["people"]["present"], robot["success"], robot["wall_contacts"]) == (30, True, 0)
    assert robot["control_rate"] == pytest.approx(20)


def test_it_arrives_although_it_is_killed_on_the_way_and_again_after_a_reset(ros):
    planner = ros.start("crowdloop_dpc")
    ros.simulator(ros.scenario({"goal": [18, 8]}), real_time_factor=4, wait_for_planner=True)
    status, results = ros.status(), ros.listen(String, "result", LATCHED)
    ros.until(lambda: status().robots[0].distance_to_goal < 14)
    planner.end(signal.SIGKILL)
    killed_at = status().time
    ros.until(lambda: status().time > killed_at + 2.5)
    stopped = status().robots[0].distance_to_goal
    ros.until(lambda: status().time > killed_at + 3.5)
    assert status().robots[0].distance_to_goal == stopped

    ros.set("crowdloop_sim", "lockstep", True)
    ros.start("crowdloop_dpc")
    ros.until(lambda: results)
    assert ros.call(Reset, "reset", scenario=ros.scenario({"goal": [3, 9], "drive": "ackermann"})).success
    ros.until(lambda: len(results) == 2)
    assert [json.loads(result.data)["robots"][0]["success"] for result in results] == [True, True]
    assert ros.get("crowdloop_dpc", "vehicle.drive") == ["ackermann"]


def test_it_follows_the_person_whose_track_id_it_is_given(ros):
    places = {"far": {"point": {"at": [17, 8]}}, "near": {"point": {"at": [3, 2]}}}
    tour = {"repeat": {"do": [{"go": "far"}, {"go": "near"}]}}
    people = [{"at": [[4, 2]], "speed": 0.7, "do": [tour]}, {"at": [[4, 8]], "do": [{"wait": 1e6}]}]
    ros.simulator(ros.scenario(places=places, people=people, duration=1e5), **LOCKSTEP)
    status, truths = ros.status(), ros.listen(TrackedObstacles, "ground_truth")
    ros.publisher(Int64, "follow").publish(Int64(data=1))
    ros.start("crowdloop_dpc")
    ros.until(lambda: status().state == Status.RUNNING and len(truths) > 800)
    pairs = [[(body.position.x, body.position.y) for body in truth.obstacles[:2]] for truth in truths[-500:]]
    assert max(robot[0] for robot, _ in pairs) - min(robot[0] for robot, _ in pairs) > 5
    assert sum(math.dist(*pair) < 3 for pair in pairs) > 0.9 * len(pairs)


def test_after_a_reset_it_waits_for_the_new_map_but_not_for_ever(ros):
    ros.simulator(ros.scenario({"goal": [18, 5]}), "-r", "map:=true_map")
    ros.start("crowdloop_dpc")
    maps, commands = ros.listen(OccupancyGrid, "true_map", LATCHED), ros.listen(TwistStamped, "cmd_vel")
    ros.publisher(OccupancyGrid, "map", LATCHED).publish(ros.until(lambda: maps)[0])
    ros.until(lambda: commands)
    assert ros.call(Reset, "reset", scenario=ros.scenario({"goal": [2, 8]})).success
    ros.until(lambda: len(maps) == 2)

    def delays():
        return [seconds(command.header.stamp) - seconds(maps[1].header.stamp) for command in commands]

    ros.until(lambda: delays()[-1] > 0.5)
    # The very first odometry of the episode can overtake its mission.
    assert not [delay for delay in delays() if 0.11 < delay < 0.5]


def test_lockstep_works_on_somebody_elses_map(ros):
    simulator = ros.simulator(ros.scenario({"goal": [8, 5]}), publish_map=False, exit_when_done=True, **LOCKSTEP)
    ros.start("crowdloop_dpc")
    grid = OccupancyGrid(data=[0] * 100 * 100)
    grid.header.frame_id, grid.info.width, grid.info.height, grid.info.resolution = "map", 100, 100, 0.1
    grid.header.stamp = ros.node.get_clock().now().to_msg()
    ros.publisher(OccupancyGrid, "map", LATCHED).publish(grid)
    ros.until(lambda: not simulator.is_running())
    assert simulator.popen.returncode == 0 and "is late" not in simulator.log


class WallClockRobot:
    """No simulator: a map, tf, best-effort odometry in a turned frame, and tracks in the robot's own frame."""

    def __init__(self, ros):
        self.ros, self.silent, self.pose, self.sent_at = ros, set(), [0.0, 0.0, 0.0], time.monotonic()
        self.commands, self.gaps = ros.listen(Twist, "cmd_vel"), []
        kinds = {"odom": Odometry, "tracked_obstacles": TrackedObstacles, "/tf": TFMessage, "goal_pose": PoseStamped}
        qos = {"odom": qos_profile_sensor_data}
        self.publishers = {topic: ros.publisher(kind, topic, qos.get(topic, 10)) for topic, kind in kinds.items()}
        grid = OccupancyGrid(data=[0] * 100 * 100)
        grid.header.frame_id, grid.info.width, grid.info.height, grid.info.resolution = "map", 100, 100, 0.1
        ros.publisher(OccupancyGrid, "map", LATCHED).publish(grid)
        ros.node.create_timer(0.05, self.tick)

    def in_map(self):
        """The odom frame lies at (5, 2), turned a quarter turn."""
        return 5 - self.pose[1], 2 + self.pose[0]

    def tick(self):
        dt, self.sent_at = min(time.monotonic() - self.sent_at, 0.1), time.monotonic()
        command = self.commands[-1] if self.commands else Twist()
        x, y, yaw = self.pose
        step = command.linear.x * dt
        self.pose = x, y, yaw = x + step * math.cos(yaw), y + step * math.sin(yaw), yaw + command.angular.z * dt
        self.gaps.append(math.dist((x, y), (1.5, 0)))

        odom, tracks = Odometry(child_frame_id="base_link"), TrackedObstacles()
        odom.header.stamp = tracks.header.stamp = self.ros.node.get_clock().now().to_msg()
        odom.header.frame_id, tracks.header.frame_id, odom.twist.twist = "odom", "base_link", command
        place(odom.pose.pose, x, y, yaw)
        person = TrackedObstacle(id=7, radius=0.2)
        person.position.x = (1.5 - x) * math.cos(yaw) - y * math.sin(yaw)
        person.position.y = -(1.5 - x) * math.sin(yaw) - y * math.cos(yaw)
        tracks.obstacles = [person]
        joints = []
        for parent, child, (dx, dy, turn) in [
            ("map", "odom", (5.0, 2.0, math.pi / 2)),
            ("odom", "base_link", self.pose),
        ]:
            joint = TransformStamped(child_frame_id=child)
            joint.header.stamp, joint.header.frame_id = odom.header.stamp, parent
            joint.transform.translation.x, joint.transform.translation.y = dx, dy
            joint.transform.rotation.z, joint.transform.rotation.w = math.sin(turn / 2), math.cos(turn / 2)
            joints.append(joint)
        for topic, message in [("/tf", TFMessage(transforms=joints)), ("tracked_obstacles", tracks), ("odom", odom)]:
            if topic not in self.silent:
                self.publishers[topic].publish(message)


def test_on_the_wall_clock_it_needs_only_topics_and_tf_and_stops_when_one_goes_stale(ros):
    planner = ros.start("crowdloop_dpc", input_timeout=0.3)
    robot, statuses = WallClockRobot(ros), ros.listen(String, "planner_status", LATCHED)
    goal = PoseStamped()
    goal.header.frame_id = "map"
    place(goal.pose, 5, 6)
    robot.publishers["goal_pose"].publish(goal)
    for topic in ("odom", "tracked_obstacles", "/tf"):
        robot.silent = set()
        ros.until(lambda: robot.commands and robot.commands[-1].linear.x > 0)
        robot.silent = {topic}
        ros.until(lambda: statuses[-1].data == "stale_input" and robot.commands[-1] == Twist())
        ros.until(lambda topic=topic: f"{topic.strip('/')} is stale" in planner.log)
    robot.silent = set()
    ros.until(lambda: statuses[-1].data == "arrived")
    assert math.dist(robot.in_map(), (5, 6)) <= 0.6
    assert min(robot.gaps) > 0.5, "it went round the person"


class LidarRobot(WallClockRobot):
    """The same robot without a tracker. Its best-effort lidar hangs upside down, 0.1 m ahead and turned to the left."""

    def __init__(self, ros):
        # Before the timer that publishes on it.
        self.scans = ros.publisher(LaserScan, "scan", qos_profile_sensor_data)
        super().__init__(ros)
        ros.node.destroy_publisher(self.publishers.pop("tracked_obstacles"))
        self.silent = {"tracked_obstacles"}
        mount = TransformStamped(child_frame_id="laser")
        mount.header.frame_id, mount.transform.translation.x = "base_link", 0.1
        # Half a turn about the diagonal takes x to y, and z to -z.
        mount.transform.rotation.x = mount.transform.rotation.y = math.sqrt(0.5)
        mount.transform.rotation.w = 0.0
        ros.publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=[mount]))

    def tick(self):
        stamp = self.ros.node.get_clock().now().to_msg()
        x, y, yaw = self.pose
        super().tick()
        dx, dy = 1.5 - x - 0.1 * math.cos(yaw), -y - 0.1 * math.sin(yaw)
        scan = LaserScan(angle_min=-math.pi, angle_increment=math.tau / 360, range_min=0.05, range_max=10.0)
        scan.header.stamp, scan.header.frame_id = stamp, "laser"
        for ray in range(360):
            way = yaw + math.pi / 2 - (scan.angle_min + ray * scan.angle_increment)
            along, across = dx * math.cos(way) + dy * math.sin(way), dx * math.sin(way) - dy * math.cos(way)
            is_hit = along > 0 and abs(across) < 0.2
            scan.ranges.append(along - math.sqrt(0.2**2 - across**2) if is_hit else math.inf)
        if "scan" not in self.silent:
            self.scans.publish(scan)


def test_it_drives_on_scans_alone_publishes_its_tracks_and_stops_when_the_scans_do(ros):
    planner = ros.start("crowdloop_dpc", input_timeout=0.3)
    robot, statuses = LidarRobot(ros), ros.listen(String, "planner_status", LATCHED)
    tracks = ros.listen(TrackedObstacles, "lidar_tracks")
    (person,) = ros.until(lambda: tracks and tracks[-1].obstacles)
    assert tracks[-1].header.frame_id == "map" and not robot.commands
    assert math.dist((person.position.x, person.position.y), (5, 3.5)) < 0.1
    goal = PoseStamped()
    goal.header.frame_id = "map"
    place(goal.pose, 5, 6)
    robot.publishers["goal_pose"].publish(goal)
    ros.until(lambda: robot.commands and robot.commands[-1].linear.x > 0)
    robot.silent.add("scan")
    ros.until(lambda: "scan is stale" in planner.log and robot.commands[-1] == Twist())
    robot.silent.remove("scan")
    ros.until(lambda: statuses[-1].data == "arrived")
    assert min(robot.gaps) > 0.5, "it went round the person"

"""What Nav2 and its social plug-ins need, asked for with their QoS and frames."""

import math

import pytest
from crowdloop_msgs.msg import TrackedObstacles
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from harness import INSTANT, LATCHED, LOCKSTEP, Driver, place, pose_of, seconds, standing, twist, yaw_of
from nav_msgs.msg import OccupancyGrid
from people_msgs.msg import People
from rclpy.qos import qos_profile_sensor_data, qos_profile_system_default
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage


class Tree:
    """tf without interpolation: a transform is there at exactly the stamp, or it is not."""

    def __init__(self, ros):
        self.moving, self.fixed = ros.listen(TFMessage, "/tf"), ros.listen(TFMessage, "/tf_static", LATCHED)
        ros.until(lambda: self.moving and self.fixed)

    def in_map(self, frame, stamp):
        joints = [t for message in self.moving for t in message.transforms if t.header.stamp == stamp]
        parents = {joint.child_frame_id: joint for joint in [*joints, *self.fixed[-1].transforms]}
        x = y = z = yaw = 0.0
        while frame != "map":
            joint = parents[frame]
            turn, shift = yaw_of(joint.transform.rotation), joint.transform.translation
            cos, sin = math.cos(turn), math.sin(turn)
            x, y, z, yaw = shift.x + x * cos - y * sin, shift.y + x * sin + y * cos, z + shift.z, yaw + turn
            frame = joint.header.frame_id
        return x, y, z, yaw


def true_range(x, y, angle, discs):
    dx, dy = math.cos(angle), math.sin(angle)
    lengths = [max(-x / dx, (20 - x) / dx) if dx else math.inf, max(-y / dy, (10 - y) / dy) if dy else math.inf]
    for cx, cy in discs:
        along, across = (cx - x) * dx + (cy - y) * dy, (cy - y) * dx - (cx - x) * dy
        if along > 0 and abs(across) < 0.2:
            lengths.append(along - math.sqrt(0.2**2 - across**2))
    return min(lengths)


def test_scans_and_people_come_with_tf_at_their_stamps_and_match_the_geometry(ros):
    ros.simulator(ros.scenario(people=[standing((9, 8), (6, 3))]), **LOCKSTEP)
    tree = Tree(ros)
    scans, crowds = ros.listen(LaserScan, "scan", qos_profile_sensor_data), ros.listen(People, "people")
    clock = ros.listen(Clock, "/clock", qos_profile_sensor_data)
    ros.until(lambda: scans and crowds and clock)
    del scans[:], crowds[:]
    last = Driver(ros).drive(twist(0.8, 0.3), 3)
    ros.until(lambda: tree.moving[-1].transforms[0].header.stamp == crowds[-1].header.stamp == last.header.stamp)
    ros.until(lambda: clock[-1].clock == last.header.stamp)

    assert len(scans) >= 10
    for scan in scans[-10:]:
        x, y, z, yaw = tree.in_map(scan.header.frame_id, scan.header.stamp)
        assert 0.15 < z < 0.8, "within the heights of Nav2's default collision monitor and voxel layer"
        assert scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1) == pytest.approx(scan.angle_max, abs=1e-5)
        crowd = next(crowd for crowd in crowds if crowd.header.stamp == scan.header.stamp)
        discs = [(person.position.x, person.position.y) for person in crowd.people]
        angles = (yaw + scan.angle_min + ray * scan.angle_increment for ray in range(len(scan.ranges)))
        assert list(scan.ranges) == pytest.approx([true_range(x, y, angle, discs) for angle in angles], abs=0.002)
    for crowd in crowds[-40:]:
        x, y, _, _ = tree.in_map("base_link", crowd.header.stamp)
        distances = [math.dist((x, y), (person.position.x, person.position.y)) for person in crowd.people]
        assert crowd.header.frame_id == "map" and len(distances) == 2 and distances == sorted(distances)
    assert [(person.tagnames, person.tags) for person in crowds[-1].people] == [
        (["id", "group_id"], ["2", "-1"]),
        (["id", "group_id"], ["1", "-1"]),
    ]
    x, y, _, yaw = tree.in_map(last.child_frame_id, last.header.stamp)
    assert (x, y, yaw) == pytest.approx(pose_of(last))


def test_a_late_client_gets_a_map_of_the_walls_and_the_goal(ros):
    ros.simulator(ros.scenario({"goal": [18, 8]}))
    ros.status()
    maps, goals = (
        ros.listen(OccupancyGrid, "map", LATCHED),
        ros.listen(PoseStamped, "goal_pose", qos_profile_system_default),
    )
    ros.until(lambda: maps and goals)
    info = maps[0].info

    def near(x, y):
        column, row = (x - info.origin.position.x) / info.resolution, (y - info.origin.position.y) / info.resolution
        return max(maps[0].data[(int(row) + j) * info.width + int(column) + i] for i in (-1, 0, 1) for j in (-1, 0, 1))

    assert [near(0, 5), near(10, 10), near(20, 3), near(10, 5), near(19.5, 3)] == [100, 100, 100, 0, 0]
    assert (goals[0].header.frame_id, goals[0].pose.position.x, goals[0].pose.position.y) == ("map", 18, 8)


def test_rvizs_tools_move_the_robot_and_its_goal_and_odometry_does_not_jump(ros):
    simulator = ros.simulator(ros.scenario(INSTANT), **LOCKSTEP)
    tree, status, driver = Tree(ros), ros.status(), Driver(ros)
    starts, goals = ros.publisher(PoseWithCovarianceStamped, "initialpose"), ros.publisher(PoseStamped, "goal_pose")
    before = pose_of(driver.drive(twist(1), 1))
    start, goal = PoseWithCovarianceStamped(), PoseStamped()
    start.header.frame_id = goal.header.frame_id = "map"
    for x in (10, 19.9):
        place(start.pose.pose, x, 2, math.pi / 2)
        starts.publish(start)
    place(goal.pose, 10, 4)
    goals.publish(goal)
    ros.until(lambda: "does not fit at (19.90" in simulator.log and status().robots[0].distance_to_goal == 2)

    after = driver.drive(twist(1), 2)
    assert pose_of(after) == pytest.approx((before[0] + 2, 5, 0))
    ros.until(lambda: tree.moving[-1].transforms[0].header.stamp == after.header.stamp and status().robots[0].arrived)
    assert tree.in_map("base_link", after.header.stamp) == pytest.approx((10, 4, 0, math.pi / 2))


def test_localisation_and_the_clock_can_be_left_to_others_and_misses_made_finite(ros):
    sensors = {"lidar": {"range": 4}, "tracker": {"latency": 0.15, "position_noise": 0.1}}
    scenario = ros.scenario({"sensors": sensors}, people=[standing((9, 8))])
    ros.simulator(scenario, publish_map_tf=False, publish_clock=False, finite_scan=True)
    tree, scans = Tree(ros), ros.listen(LaserScan, "scan", qos_profile_sensor_data)
    tracks = ros.listen(TrackedObstacles, "tracked_obstacles")
    ros.until(lambda: scans and len(tracks) > 5)
    assert [joint.child_frame_id for joint in tree.moving[-1].transforms] == ["base_footprint"]
    assert ros.node.count_publishers("/clock") == 0
    assert seconds(scans[-1].header.stamp) == pytest.approx(ros.node.get_clock().now().nanoseconds / 1e9, abs=30)
    assert 3.9 < max(scans[-1].ranges) < scans[-1].range_max
    assert tracks[-1].header.frame_id == "odom"
    assert tracks[-1].obstacles[0].covariance[0] == pytest.approx(0.01)


def test_it_follows_another_simulators_clock(ros):
    ros.simulator(publish_clock=False, use_sim_time=True)
    status, clock = ros.status(), ros.publisher(Clock, "/clock")
    ros.wait(0.3)
    assert status().time == 0
    for tick in range(1, 6):
        message = Clock()
        message.clock.sec, message.clock.nanosec = 500, tick * 50_000_000
        ros.until(lambda m=message: status().header.stamp == m.clock, lambda m=message: clock.publish(m))
    assert status().time == pytest.approx(0.25)

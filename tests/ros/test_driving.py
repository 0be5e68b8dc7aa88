"""Commands in, motion out."""

import math

import pytest
from ackermann_msgs.msg import AckermannDriveStamped
from crowdloop_msgs.msg import TrackedObstacle, TrackedObstacles
from geometry_msgs.msg import Twist, TwistStamped
from harness import INSTANT, LOCKSTEP, Driver, place, pose_of, twist
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from tf2_msgs.msg import TFMessage

CAR = {"drive": "ackermann", "wheelbase": 1.0, "max_steering": 0.5, **INSTANT}


def assert_on_circle(odoms, radius):
    """The robot set off from (2, 5) along x, to the left, and has gone at least a quarter of the way round."""
    assert max(pose_of(odom)[1] for odom in odoms) > 5 + radius
    for odom in odoms:
        assert math.dist(pose_of(odom)[:2], (2, 5 + radius)) == pytest.approx(radius, abs=1e-5)


@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_a_differential_robot_drives_the_commanded_circle(ros, kind):
    ros.simulator(ros.scenario(INSTANT), **LOCKSTEP)
    driver = Driver(ros, kind=kind)
    last = driver.drive(twist(0.5, 0.5, kind is TwistStamped), 5)
    assert_on_circle(driver.odoms, 1.0)
    body = last.twist.twist
    assert (body.linear.x, body.linear.y, body.angular.z) == (0.5, 0, 0.5)


def test_a_car_turns_by_its_steering_angle(ros):
    ros.simulator(ros.scenario(CAR), **LOCKSTEP)
    driver = Driver(ros, kind=AckermannDriveStamped, topic="ackermann_cmd")
    command = AckermannDriveStamped()
    command.drive.speed, command.drive.steering_angle = 1.0, math.atan(1 / 2)
    driver.drive(command, 5)
    assert_on_circle(driver.odoms, 2.0)


def test_an_excessive_command_is_limited_and_nan_is_ignored(ros):
    simulator = ros.simulator(ros.scenario(CAR), **LOCKSTEP)
    driver = Driver(ros)
    assert driver.drive(twist(50, 100), 4).twist.twist.linear.x == 1.0
    driver.publisher.publish(twist(math.nan))
    ros.until(lambda: "NaN" in simulator.log)
    driver.drive(twist(50, 100), 1)
    assert_on_circle(driver.odoms, 1 / math.tan(0.5))
    assert "limited to 1 m/s" in simulator.log


def test_a_command_that_overshoots_the_limit_a_little_is_limited_without_a_warning(ros):
    simulator = ros.simulator(ros.scenario(INSTANT), **LOCKSTEP)
    assert Driver(ros).drive(twist(1.00061), 2).twist.twist.linear.x == 1.0
    assert "limited to" not in simulator.log


def test_a_second_of_silence_stops_the_robot(ros):
    ros.simulator(ros.scenario(INSTANT), real_time_factor=4)
    driver = Driver(ros)
    driver.publisher.publish(twist(1))
    ros.until(lambda: pose_of(driver.odoms[-1])[0] > 2 and driver.odoms[-1].twist.twist.linear.x == 0)
    assert pose_of(driver.odoms[-1])[0] == pytest.approx(3.0)


def test_the_planner_may_come_back_with_the_other_type_and_best_effort(ros):
    ros.simulator(real_time_factor=4)
    odoms = ros.listen(Odometry, "odom")
    for speed, kind, qos in [(0.5, Twist, 10), (-0.3, TwistStamped, 10), (0.2, TwistStamped, qos_profile_sensor_data)]:
        publisher = ros.publisher(kind, "cmd_vel", qos)
        command = twist(speed, stamped=kind is TwistStamped)
        ros.until(
            lambda speed=speed: odoms and abs(odoms[-1].twist.twist.linear.x - speed) < 0.01,
            lambda publisher=publisher, command=command: publisher.publish(command),
        )
        ros.node.destroy_publisher(publisher)


def test_without_commands_the_log_says_what_is_heard_and_what_is_there(ros):
    simulator = ros.simulator(None, "-r", "__ns:=/lab", "-r", "cmd_vel:=wheels")
    for _ in range(2):
        ros.node.create_publisher(Twist, "/cmd_vel", 10)
    ros.until(lambda: "/client publishes geometry_msgs/msg/Twist on /cmd_vel" in simulator.log)
    assert all(line.count("/client publishes") <= 1 for line in simulator.log.splitlines())
    assert "Listening to /lab/wheels" in simulator.log
    assert "/lab/ackermann_cmd" in simulator.log


def test_people_give_way_to_a_robot_that_somebody_else_moves(ros):
    walker = {"at": [[4, 5]], "radius": 0.2, "speed": 1.2, "do": [{"wait": 4}, {"go": "door"}]}
    scenario = ros.scenario({"start": [2, 1, 0]}, places={"door": {"exit": [[18, 4.8], [18, 5.2]]}}, people=[walker])
    ros.simulator(scenario, external_odometry=True, **LOCKSTEP)
    truths, tf = ros.listen(TrackedObstacles, "ground_truth"), ros.listen(TFMessage, "/tf")
    ros.until(lambda: truths and tf)
    publisher = ros.publisher(Odometry, "odom")
    odom = Odometry(child_frame_id="base_link")
    odom.header.frame_id = "odom"
    place(odom.pose.pose, 10, 5, math.pi)
    ros.node.create_subscription(TrackedObstacles, "ground_truth", lambda _: publisher.publish(odom), 10)

    def path():
        bodies = (body for truth in truths for body in truth.obstacles)
        return [(body.position.x, body.position.y) for body in bodies if body.kind == TrackedObstacle.PERSON]

    ros.until(lambda: any(body.position.x > 14 for body in truths[-1].obstacles))
    assert min(math.dist(point, (10, 5)) for point in path()) >= 0.5
    assert max(abs(y - 5) for x, y in path() if x < 5) < 0.1, "the robot stands on the person's way"
    assert [info.node_name for info in ros.node.get_publishers_info_by_topic("/odom")] == ["client"]
    assert {transform.child_frame_id for message in tf for transform in message.transforms} == {"odom"}


def test_each_of_several_robots_has_its_own_topics_frames_and_result(ros):
    robots = [{"name": "ann", "start": [2, 2, 0], "goal": [4, 2]}, {"name": "bob", "start": [2, 5, 0], **CAR}]
    ros.simulator(ros.scenario(robots=robots), **LOCKSTEP)
    status, tf = ros.status(), ros.listen(TFMessage, "/tf")
    tracks = ros.listen(TrackedObstacles, "ann/tracked_obstacles")
    ann, bob = Driver(ros, "ann/"), Driver(ros, "bob/")
    bob.command = twist(1, 0.5)
    ros.until(lambda: tracks and tf)
    ann.command = twist(0.5)
    ros.until(lambda: status().robots[0].arrived and status().time > 5)
    assert not status().robots[1].arrived
    assert_on_circle(bob.odoms, 2.0)
    assert {pose_of(odom)[1] for odom in ann.odoms} == {2}
    assert (bob.odoms[-1].header.frame_id, bob.odoms[-1].child_frame_id) == ("bob/odom", "bob/base_footprint")
    joints = {(transform.header.frame_id, transform.child_frame_id) for transform in tf[-1].transforms}
    assert {("map", "ann/odom"), ("map", "bob/odom"), ("ann/odom", "ann/base_footprint")} <= joints
    assert [track.kind for track in tracks[-1].obstacles] == [TrackedObstacle.ROBOT]

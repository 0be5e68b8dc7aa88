"""The user's own robot over ROS: its drive, its lidars, its description and its round."""

import json
import math
import subprocess
import xml.etree.ElementTree as ET

import pytest
from geometry_msgs.msg import PoseStamped
from harness import INSTANT, LATCHED, LOCKSTEP, Driver, pose_of, twist, yaw_of
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

CART = [[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]]
LIDARS = [
    {"pose": [0.6, 0, 0], "field_of_view": 3, "rays": 3, "frame": "front_laser", "topic": "front/scan"},
    {"pose": [-0.6, 0.1, math.pi], "field_of_view": 3, "rays": 3},
]


@pytest.mark.parametrize(("drive", "metres", "warnings"), [("omni", 1, 0), ("differential", 0, 1)])
def test_linear_y_moves_an_omni_base_and_gets_one_warning_from_another(ros, drive, metres, warnings):
    simulator = ros.simulator(ros.scenario({"drive": drive, **INSTANT}), offer_goal=False, **LOCKSTEP)
    driver = Driver(ros)
    command = twist(0)
    command.twist.linear.y = 0.5
    odom = driver.drive(command, 3)
    assert pose_of(odom)[1] >= 5 + metres if metres else pose_of(odom)[1] == 5
    assert odom.twist.twist.linear.y == 0.5 * metres
    ros.until(lambda: simulator.log.count("`linear.y`") >= warnings)
    ros.wait(0.3)
    assert simulator.log.count("`linear.y`") == warnings


def test_each_lidar_has_its_topic_its_frame_and_a_link_in_the_description(ros):
    ros.simulator(ros.scenario({"footprint": CART, "sensors": {"lidars": LIDARS}, "frames": {"base_link": "chassis"}}))
    front = ros.listen(LaserScan, "front/scan")
    rear = ros.listen(LaserScan, "scan_2")
    fixed = ros.listen(TFMessage, "/tf_static", LATCHED)
    descriptions = ros.listen(String, "robot_description", LATCHED)
    ros.until(lambda: front and rear and fixed and descriptions)
    assert (front[0].header.frame_id, front[0].ranges[1]) == ("front_laser", pytest.approx(17.4))
    assert (rear[0].header.frame_id, rear[0].ranges[1]) == ("base_scan_2", pytest.approx(1.4))

    urdf = ET.fromstring(descriptions[0].data)
    assert urdf.find("link[@name='base_footprint']/visual/geometry/box").get("size").startswith("1.3000 0.6000")
    assert [it.child_frame_id for it in fixed[0].transforms] == ["chassis", "front_laser", "base_scan_2"]
    for transform, joint in zip(fixed[0].transforms, urdf.findall("joint"), strict=True):
        at = transform.transform.translation
        assert joint.find("parent").get("link") == transform.header.frame_id
        assert joint.find("child").get("link") == transform.child_frame_id
        assert [float(it) for it in joint.find("origin").get("xyz").split()] == pytest.approx([at.x, at.y, at.z])


def test_the_users_own_description_is_left_alone(ros):
    own = ros.node.create_publisher(String, "robot_description", LATCHED)
    own.publish(String(data="<robot name='mine'/>"))
    ros.simulator()
    descriptions = ros.listen(String, "robot_description", LATCHED)
    ros.status()
    ros.wait(2.5)
    ros.until(lambda: ros.node.count_publishers("robot_description") == 1)
    assert descriptions[0].data == "<robot name='mine'/>"


def test_each_stop_is_offered_in_turn_with_its_heading(ros):
    robot = {"goals": [{"at": [4, 5], "wait": 0.5}, [9, 5, 1]], **INSTANT}
    ros.simulator(ros.scenario(robot), **LOCKSTEP)
    goals = ros.listen(PoseStamped, "goal_pose", LATCHED)
    driver = Driver(ros)
    ros.until(lambda: goals)
    assert {goal.pose.position.x for goal in goals} == {4}
    driver.drive(twist(1), 2)
    driver.drive(twist(0), 1)
    ros.until(lambda: goals[-1].pose.position.x == 9)
    assert yaw_of(goals[-1].pose.orientation) == pytest.approx(1)


def test_the_dpc_node_makes_the_round_of_an_omni_cart_exactly_as_without_ros(ros):
    own = ros.folder / "robot.yaml"
    own.write_text(json.dumps({"drive": "omni", "footprint": CART, "max_sideways_speed": 0.5}))
    scenario = ros.scenario({"goals": [{"at": [2, 7], "yaw": 2, "wait": 1}, [6, 5]], "rounds": 2})
    command = ["crowdloop", "run", scenario, "--robot", own, "--json", "--no-delay"]
    alone = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["robots"][0]
    ros.simulator(scenario, robot=str(own), **LOCKSTEP)
    ros.start("crowdloop_dpc")
    results = ros.listen(String, "result", LATCHED)
    over_ros = json.loads(ros.until(lambda: results)[0].data)["robots"][0]
    assert over_ros["deliveries"] == 4
    assert over_ros["legs"] == alone["legs"]

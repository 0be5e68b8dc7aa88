"""The rviz config against the live graph, and the markers against the checks in rviz's marker classes."""

import math

import pytest
import yaml
from crowdloop_msgs.msg import TrackedObstacles
from crowdloop_msgs.srv import RemovePeople
from harness import ROOT, standing
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from visualization_msgs.msg import Marker, MarkerArray

TYPES = {
    "Map": "nav_msgs/msg/OccupancyGrid",
    "MarkerArray": "visualization_msgs/msg/MarkerArray",
    "LaserScan": "sensor_msgs/msg/LaserScan",
    "Path": "nav_msgs/msg/Path",
    "SetInitialPose": "geometry_msgs/msg/PoseWithCovarianceStamped",
    "SetGoal": "geometry_msgs/msg/PoseStamped",
}
POINTS_IN_MULTIPLES_OF = {Marker.LINE_LIST: 2, Marker.TRIANGLE_LIST: 3}
LINES = {Marker.LINE_LIST, Marker.LINE_STRIP}
LISTS = {*LINES, Marker.CUBE_LIST, Marker.SPHERE_LIST, Marker.TRIANGLE_LIST}


def layers(array):
    """Checks the array as rviz would, and returns its markers by namespace."""
    keys = [(marker.ns, marker.id) for marker in array.markers]
    assert len(set(keys)) == len(keys)
    assert (array.markers[0].action, array.markers[0].ns) == (Marker.DELETEALL, "")
    found = {}
    for marker in array.markers[1:]:
        q, scale = marker.pose.orientation, marker.scale
        assert marker.action == Marker.ADD and marker.header.frame_id == "map" and marker.color.a > 0
        assert marker.type in {*LISTS, Marker.CUBE, Marker.CYLINDER, Marker.TEXT_VIEW_FACING}
        assert all(math.isfinite(p.x + p.y + p.z) for p in [marker.pose.position, scale, *marker.points])
        assert math.hypot(q.x, q.y, q.z, q.w) == pytest.approx(1)
        assert scale.x > 0 if marker.type in LINES else scale.x * scale.y * scale.z > 0
        assert bool(marker.points) == (marker.type in LISTS)
        assert len(marker.points) % POINTS_IN_MULTIPLES_OF.get(marker.type, 1) == 0
        assert bool(marker.text) == (marker.type == Marker.TEXT_VIEW_FACING)
        found.setdefault(marker.ns, []).append(marker)
    return found


def test_every_display_and_tool_fits_a_live_topic_and_rviz_accepts_the_markers(ros):
    overrides = ["robots.0.drive=ackermann", "robots.0.sensors.tracker.occlusion=all"]
    ros.simulator("cafeteria", overrides=overrides, real_time_factor=2)
    ros.start("crowdloop_dpc")
    scenes, flocks = ros.listen(MarkerArray, "markers", 1), ros.listen(MarkerArray, "flock", 1)
    ros.until(lambda: len(scenes) > 20 and len(flocks) > 10)
    expected = {"people", "headings", "queues", "free seats", "robots", "goals", "view", "tracked", "unseen"}
    assert expected <= {layer for scene in scenes for layer in layers(scene)}
    assert {layer for flock in flocks for layer in layers(flock)} == {"flock", "chain"}

    config = yaml.safe_load((ROOT / "launch/crowdloop.rviz").read_text())["Visualization Manager"]
    for entry in (entry for entry in config["Displays"] + config["Tools"] if "Topic" in entry):
        topic, is_display = entry["Topic"], entry in config["Displays"]
        ends = ros.node.get_publishers_info_by_topic if is_display else ros.node.get_subscriptions_info_by_topic
        (end,) = ros.until(
            lambda e=ends, t=topic: [end for end in e(t["Value"]) if end.node_name == "crowdloop_sim"] or e(t["Value"])
        )
        assert end.topic_type == TYPES[entry["Class"].split("/")[1]]
        rviz = (topic["Reliability Policy"] == "Reliable", topic["Durability Policy"] == "Transient Local")
        qos = end.qos_profile
        assert rviz == (
            qos.reliability == ReliabilityPolicy.RELIABLE,
            qos.durability == DurabilityPolicy.TRANSIENT_LOCAL,
        )


def test_whoever_leaves_is_removed(ros):
    ros.simulator(ros.scenario(people=[standing((9, 8), (6, 3))]))
    scenes = ros.listen(MarkerArray, "markers")
    ros.until(lambda: scenes)
    assert [marker.id for marker in layers(scenes[-1])["people"]] == [1, 2]
    assert ros.call(RemovePeople, "remove_people", ids=[1]).success
    ros.until(lambda: [marker.id for marker in layers(scenes[-1])["people"]] == [2])


def test_a_large_crowd_is_drawn_in_lists(ros):
    crowd = {"count": 300, "area": [[4, 1], [19, 1], [19, 9], [4, 9]], "do": [{"wait": 100}]}
    ros.simulator(ros.scenario(people=[crowd]))
    scenes, truths = ros.listen(MarkerArray, "markers", 1), ros.listen(TrackedObstacles, "ground_truth", 1)
    ros.until(lambda: scenes and truths)
    assert len(scenes[-1].markers) < 30
    assert sum(len(marker.points) for marker in layers(scenes[-1])["people"]) == 300
    assert {body.activity for body in truths[-1].obstacles[1:]} <= {"walking", "waiting"}

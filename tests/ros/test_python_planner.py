"""A Python planner as a node: beside the simulator, and on a robot of the test's own making."""

import json
import math
import subprocess
import sys

import pytest
from geometry_msgs.msg import PoseStamped, TransformStamped, Twist, TwistStamped
from harness import LATCHED, LOCKSTEP, ROOT, place
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

PLANNERS = ROOT / "tests/python/planners.py"
NODE = [sys.executable, "-m", "crowdloop.ros"]
LIDARS = "[{pose: [0.2, 0, 0.1], field_of_view: 4, rate: 7, noise: 0.01}, {pose: [-0.2, 0, 3.1], rays: 90}]"
SENSORS = f"{{lidars: {LIDARS}, tracker: {{occlusion: all, latency: 0.15, rate: 10}}, odometry: {{yaw_noise: 0.002}}}}"
ROUND = ["robots.0.goal=null", "robots.0.goals=[{at: [7, 14], yaw: 0.3}, [12, 15]]"]


@pytest.mark.parametrize(
    ("scenario", "planner", "overrides"),
    [
        ("lunch_rush", "Sensitive", [f"robots.0.sensors={SENSORS}", "robots.0.drive=ackermann", *ROUND]),
        ("follow", "Sensitive", []),
        ("cafeteria", "policy", []),
    ],
)
def test_lockstep_gives_the_very_trajectories_of_a_run_in_the_process(ros, scenario, planner, overrides):
    alone, over_ros = ros.folder / "alone.csv", ros.folder / "ros.csv"
    overrides = [*overrides, "duration=12"]
    words = ["run", scenario, "--seed=3", "--no-delay", "--json", "--trajectories", alone]
    words += [f"--planner={PLANNERS}:{planner}", *(f"--set={override}" for override in overrides)]
    run = subprocess.run([sys.executable, "-m", "crowdloop", *words], stdout=subprocess.PIPE)
    assert json.loads(run.stdout)["robots"][0]["path_length"] > 2
    ros.spawn(*NODE, f"{PLANNERS}:{planner}")
    parameters = {"seed": 3, "overrides": overrides, "trajectories": str(over_ros), "exit_when_done": True}
    simulator = ros.simulator(scenario, **parameters, **LOCKSTEP)
    ros.until(lambda: not simulator.is_running())
    assert simulator.end() == run.returncode
    assert over_ros.read_bytes() == alone.read_bytes()


def test_it_drives_a_robot_with_only_a_lidar_and_stops_it_when_that_falls_silent(ros):
    node = ros.spawn(*NODE, f"{PLANNERS}:seek")
    commands = ros.listen(Twist, "cmd_vel")
    grid = OccupancyGrid(data=[0] * 10_000)
    grid.header.frame_id = "map"
    grid.info.width = grid.info.height = 100
    grid.info.resolution = 0.1
    ros.publisher(OccupancyGrid, "map", LATCHED).publish(grid)
    # The odom frame lies at (5, 5) and is turned a quarter, so the goal is straight ahead.
    edge = TransformStamped(child_frame_id="odom")
    edge.header.frame_id = "map"
    edge.transform.translation.x = edge.transform.translation.y = 5.0
    edge.transform.rotation.z = edge.transform.rotation.w = math.sqrt(0.5)
    ros.publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=[edge]))
    goal = PoseStamped()
    goal.header.frame_id = "map"
    place(goal.pose, 5, 9)
    goals = ros.publisher(PoseStamped, "goal_pose")
    odoms = ros.publisher(Odometry, "odom", qos_profile_sensor_data)
    scans = ros.publisher(LaserScan, "scan", qos_profile_sensor_data)

    def sense(with_scan):
        odom = Odometry(child_frame_id="base_link")
        odom.header.frame_id = "odom"
        odom.header.stamp = ros.node.get_clock().now().to_msg()
        odoms.publish(odom)
        goals.publish(goal)
        scan = LaserScan(angle_increment=0.1, range_min=0.1, range_max=9.0, ranges=[0.0, 4.0])
        scan.header.stamp = odom.header.stamp
        if with_scan:
            scans.publish(scan)

    ros.until(lambda: commands and commands[-1].linear.x > 0.99, lambda: sense(True))
    ros.until(lambda: commands[-1].linear.x == 0, lambda: sense(False))
    ros.until(lambda: commands[-1].linear.x > 0.99, lambda: sense(True))
    assert node.end() == 0
    ros.until(lambda: commands[-1].linear.x == 0)


@pytest.mark.parametrize("planner", ["converts_an_interrupt", "swallows_an_interrupt"])
def test_ctrl_c_stops_the_robot_and_ends_the_node_whatever_becomes_of_the_exception(ros, planner):
    commands = ros.listen(TwistStamped, "cmd_vel")
    node = ros.spawn(*NODE, f"{PLANNERS}:{planner}")
    ros.simulator(ros.scenario({"goal": [18, 5]}), **LOCKSTEP)
    ros.until(lambda: commands and commands[-1].twist.linear.x > 0)
    ros.wait(0.1)
    assert node.end() == 0 and "Traceback" not in node.log
    ros.until(lambda: commands[-1].twist == Twist())


def test_a_failure_to_stop_the_robot_after_ctrl_c_is_reported(ros):
    program = """
import signal
from crowdloop.ros._node import PlannerNode, spin
PlannerNode.watch = lambda node: signal.raise_signal(signal.SIGINT)
PlannerNode.stop = lambda node: 1 / 0
spin(lambda observation: (0, 0))
"""
    node = ros.spawn(sys.executable, "-c", program)
    ros.until(lambda: not node.is_running())
    assert node.end() == 1 and "ZeroDivisionError" in node.log


def test_an_exception_ends_the_node_and_fails_the_episode_with_the_traceback(ros):
    parameters = {"test.scenarios": ros.scenario({"goal": [18, 5]}), "test.seeds": 1}
    parameters |= {"test.planner": " ".join([*NODE, f"{PLANNERS}:raises_late"]), "json": str(ros.folder / "out.json")}
    simulator = ros.start("crowdloop_sim", **parameters, **LOCKSTEP)
    ros.until(lambda: not simulator.is_running())
    episode = json.loads((ros.folder / "out.json").read_text())["episodes"][0]
    assert (simulator.end(), episode["planner_output"][-1]) == (1, "KeyError: 'missing'")


def test_a_search_over_ros_finds_the_scene_that_one_in_the_process_finds(ros):
    people = [{"rate": 0.5, "area": [[5, 1], [9, 1], [9, 2], [5, 2]], "do": [{"walk": {"direction": [0, 1]}}]}]
    scenario = ros.scenario({"goal": [10, 5]}, people=people, duration=12, expect={"min_person_distance": {"min": 0.5}})
    alone, over_ros = ros.folder / "alone.yaml", ros.folder / "ros.yaml"
    words = ["find", scenario, "--budget=10", "--shrink-budget=5", "--failures=1", "--planner", f"{PLANNERS}:seek"]
    assert subprocess.run([sys.executable, "-m", "crowdloop", *words, "-o", alone]).returncode == 1
    parameters = {"find.budget": 10, "find.shrink_budget": 5, "find.failures": 1, "find.output": str(over_ros)}
    parameters |= {"test.scenarios": scenario, "test.planner": " ".join([*NODE, f"{PLANNERS}:seek"])}
    parameters |= {"test.restart_planner": False, "report": str(ros.folder / "report.html")}
    simulator = ros.start("crowdloop_sim", **parameters, **LOCKSTEP)
    ros.until(lambda: not simulator.is_running())
    assert simulator.end() == 1
    assert over_ros.read_text().partition("version:")[2] == alone.read_text().partition("version:")[2] != ""
    assert (ros.folder / "report.html").exists()

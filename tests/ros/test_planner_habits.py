"""Planners that start slowly, idle, outlive an episode or break, as Nav2 does."""

import json
import math
import re
import sys
from pathlib import Path

import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from crowdloop_msgs.msg import Status
from crowdloop_msgs.srv import Reset
from geometry_msgs.msg import PoseStamped, Twist
from harness import INSTANT, LATCHED, LOCKSTEP, ROOT, Driver, place, seconds, twist
from nav_msgs.msg import Odometry
from nav_msgs.msg import Path as PathMessage

HABITS = f"{sys.executable} {Path(__file__).with_name('habits.py')}"


def trip(ros, x, **keys):
    return ros.scenario({"start": [10, 5, 0], "goal": [x, 5], **INSTANT}, expect={"success": True}, **keys)


def run_test(ros, scenarios, planner, status, seeds=1, **more):
    results = ros.folder / "results.json"
    parameters = {"test.scenarios": scenarios, "test.planner": planner, "test.seeds": seeds, "json": str(results)}
    test = ros.start("crowdloop_sim", **LOCKSTEP | parameters | more)
    assert test.popen.wait(120) == status
    return test.log, json.loads(results.read_text())["episodes"] if results.exists() else None


def test_a_planner_that_sends_zeros_until_it_is_active_gets_its_goal_and_loses_no_time(ros):
    _, (episode,) = run_test(ros, [trip(ros, 14)], f"{HABITS} 1.5", 0)
    assert episode["robots"][0]["time_to_goal"] == pytest.approx(3.5, abs=0.11)


@pytest.mark.parametrize("planner", [HABITS, f"{sys.executable} {ROOT}/examples/planner.py"], ids=["habits", "example"])
def test_a_planner_that_outlives_an_episode_starts_the_next_with_the_new_goal(ros, planner):
    scenarios = [trip(ros, x, duration=12) for x in (14, 6, 15)]
    _, episodes = run_test(ros, scenarios, planner, 0, **{"test.restart_planner": False})
    lengths = [episode["robots"][0]["path_length"] for episode in episodes]
    assert lengths == pytest.approx([3.5, 3.5, 4.5], abs=0.3)


def test_after_a_reset_the_goal_comes_once_the_new_pose_has_been_out_for_a_while(ros):
    ros.simulator(trip(ros, 14), wait_for_planner=True, startup_timeout=60)
    goals, odoms = ros.listen(PoseStamped, "goal_pose"), ros.listen(Odometry, "odom")
    ros.until(lambda: goals and odoms)
    assert ros.call(Reset, "reset", scenario=ros.scenario({"start": [3, 3, 0], "goal": [6, 3]})).success
    ros.until(lambda: goals[-1].pose.position.x == 6)
    moved = next(odom for odom in odoms if odom.pose.pose.position.x == 3)
    assert seconds(goals[-1].header.stamp) > seconds(moved.header.stamp)


def test_a_planner_that_stands_on_purpose_does_not_hold_the_episode_for_good(ros):
    ros.simulator(trip(ros, 14), **LOCKSTEP)
    status, driver = ros.status(), Driver(ros)
    driver.command = twist(0)
    ros.until(lambda: status().state != Status.WAITING)


def test_a_restarted_planner_meets_a_clock_that_starts_again(ros):
    log, _ = run_test(ros, [trip(ros, 14, duration=200)], HABITS, 0, seeds=2, overrides=["robots.0.max_speed=0.04"])
    ticks = [int(tick) for tick in re.findall(r"first tick at (\d+) s", log)]
    assert len(ticks) == 2 and max(ticks) < 60, "Nav2's initial_transform_timeout"


def test_a_planner_that_starts_a_second_simulator_stops_the_test_and_is_not_blamed(ros):
    log, episodes = run_test(ros, [trip(ros, 14)], "crowdloop_sim", 2)
    assert "second publisher" in log and "simulator:=false" in log and episodes is None


NO_SUBSCRIBER = "import rclpy; from geometry_msgs.msg import Twist; rclpy.init(); n = rclpy.create_node('n'); "
NO_SUBSCRIBER += "p = n.create_publisher(Twist, 'cmd_vel', 1); print('last words'); rclpy.spin(n)"


@pytest.mark.parametrize(
    ("planner", "words"),
    [
        ("echo last words; exit 3", "it crashed"),
        ("echo last words; sleep 1000", "never came up"),
        (f'{sys.executable} -c "{NO_SUBSCRIBER}"', "had no goal"),
        (f"echo last words; {HABITS} 0 0", "never took up its goal"),
        (f"echo last words; {HABITS} 0 1.5", "gave up"),
    ],
    ids=["crashed", "absent", "deaf", "idle", "gave up"],
)
def test_each_kind_of_silence_is_named_and_the_planners_last_words_are_kept(ros, planner, words):
    log, (episode,) = run_test(ros, [trip(ros, 19)], planner, 1, lockstep=False, startup_timeout=6)
    assert words in episode["failures"][0]["message"]
    assert "last words" in episode["planner_output"] and "  | last words" in log


def test_nav2s_short_server_timeout_is_recognised_and_explained(ros):
    planner = "echo Timed out while waiting for action server to acknowledge goal request for follow_path; exit 1"
    log, (episode,) = run_test(ros, [trip(ros, 14)], planner, 1)
    assert "default_server_timeout" in episode["advice"] and episode["advice"] in log


def test_waiting_after_a_stop_is_no_low_control_rate(ros):
    simulator = ros.simulator(ros.scenario(INSTANT), **LOCKSTEP)
    status, driver = ros.status(), Driver(ros)
    driver.drive(twist(0.1), 1)
    driver.drive(twist(0), 0.1)
    assert ros.set("crowdloop_sim", "real_time_factor", 20.0).successful
    assert ros.set("crowdloop_sim", "lockstep", False).successful
    ros.until(lambda: status().time > 15)
    assert ros.set("crowdloop_sim", "lockstep", True).successful
    ros.wait(0.3)
    resumed = status().time
    driver.drive(twist(0.1), 1.5)
    ros.until(lambda: status().time > resumed + 1)
    assert status().robots[0].control_rate == pytest.approx(20, abs=2) and "too low" not in simulator.log


def test_a_person_to_follow_is_offered_as_a_goal_that_moves_behind_them(ros):
    guide = {"name": "guide", "at": [[5, 5]], "speed": 1, "do": [{"walk": {"direction": [1, 0]}}]}
    ros.simulator(ros.scenario({"follow": "guide"}, people=[guide]), **LOCKSTEP)
    status, goals, driver = ros.status(), ros.listen(PoseStamped, "goal_pose"), Driver(ros)
    ros.until(lambda: goals)
    assert goals[0].pose.position.x == pytest.approx(5 - 1.2)
    driver.drive(twist(0.5), 5)
    ros.until(lambda: goals[-1].pose.position.x > 7.5)
    assert math.isnan(status().robots[0].distance_to_goal), "the task is still to follow"


def test_a_goal_that_was_sent_to_nav2s_action_is_scored_where_its_plan_ends(ros):
    ros.simulator(ros.scenario(INSTANT))
    status = ros.status()
    actions = ros.publisher(GoalStatusArray, "navigate_to_pose/_action/status", LATCHED)
    plans, commands = ros.publisher(PathMessage, "plan"), ros.node.create_publisher(Twist, "cmd_vel", 1)
    plan = PathMessage(poses=[PoseStamped(), PoseStamped()])
    place(plan.poses[1].pose, 4, 5)
    ros.wait(0.5, lambda: plans.publish(plan))
    assert status().robots[0].distance_to_goal != 2, "a plan alone is no goal"

    goal = GoalStatus(status=GoalStatus.STATUS_EXECUTING)
    goal.goal_info.goal_id.uuid[0] = 1
    actions.publish(GoalStatusArray(status_list=[goal]))
    ros.until(lambda: status().robots[0].distance_to_goal == 2, lambda: plans.publish(plan))
    ros.until(lambda: status().robots[0].arrived, lambda: commands.publish(twist(1, stamped=False)))

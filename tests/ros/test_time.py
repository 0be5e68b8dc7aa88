"""Lockstep, the services, and a node that is treated badly."""

import itertools
import signal
import time

import pytest
from crowdloop_msgs.msg import Status, TrackedObstacles
from crowdloop_msgs.srv import AddPeople, RemovePeople, Reset, Step
from geometry_msgs.msg import Point, Twist
from harness import INSTANT, LOCKSTEP, Driver, pose_of, seconds, standing, twist
from nav_msgs.msg import Odometry
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from std_srvs.srv import Trigger


def test_by_default_time_runs_no_faster_than_the_wall_clock(ros):
    started = time.monotonic()
    ros.simulator()
    status = ros.status()
    ros.until(lambda: status().time >= 1)
    assert time.monotonic() - started >= 1


def test_lockstep_waits_for_the_command_and_then_says_who_is_late(ros):
    simulator = ros.simulator(ros.scenario({"name": "slowpoke"}), **LOCKSTEP)
    status, driver = ros.status(), Driver(ros)
    assert (status().state, status().time) == (Status.WAITING, 0)
    last = driver.drive(twist(0.1), 3)
    ros.wait(0.3)
    assert driver.odoms[-1] is last
    assert status().robots[0].control_rate == pytest.approx(20)

    assert ros.set("crowdloop_sim", "lockstep_timeout", 0.2).successful
    ros.until(lambda: status().robots[0].timeouts == 1 and driver.odoms[-1] is not last)
    assert "the planner of `slowpoke` is late" in simulator.log


def test_a_planner_on_a_simulated_timer_hangs_neither_at_start_nor_after_a_reset(ros):
    ros.simulator(control_period=0.1, **LOCKSTEP)
    ros.node.set_parameters([Parameter("use_sim_time", value=True)])
    status, commands = ros.status(), ros.publisher(Twist, "cmd_vel")
    ros.node.create_timer(0.1, lambda: commands.publish(twist(0.1, stamped=False)))
    for episode in range(3):
        ros.until(lambda episode=episode: status().episode == episode and status().time > 5)
        assert status().robots[0].control_rate == pytest.approx(10)
        assert ros.call(Reset, "reset").success


def test_a_control_rate_that_is_too_low_gets_a_warning(ros):
    simulator = ros.simulator(real_time_factor=10)
    commands = ros.publisher(Twist, "cmd_vel")
    ros.node.create_timer(0.05, lambda: commands.publish(twist(0.1, stamped=False)))
    ros.until(lambda: "too low to trust" in simulator.log)


def test_pause_step_and_resume_and_people_come_and_go(ros):
    ros.simulator(ros.scenario(people=[{"name": "guests", **standing((9, 8))}]))
    truths = ros.listen(TrackedObstacles, "ground_truth")
    ros.until(lambda: truths)
    assert ros.call(Trigger, "pause").success
    ros.wait(0.2)
    paused_at = seconds(truths[-1].header.stamp)

    def step(steps):
        expected = seconds(truths[-1].header.stamp) + 0.05 * steps
        assert ros.call(Step, "step", steps=steps).success
        ros.until(lambda: seconds(truths[-1].header.stamp) == pytest.approx(expected))
        return {body.id: (round(body.position.x), round(body.position.y)) for body in truths[-1].obstacles[1:]}

    added = ros.call(AddPeople, "add_people", population="guests", positions=[Point(x=15.0, y=2.0)])
    assert added.success and step(3) == {1: (9, 8), added.ids[0]: (15, 2)}
    assert not ros.call(RemovePeople, "remove_people", ids=[1, 99]).success
    assert ros.call(RemovePeople, "remove_people", ids=[1]).success
    assert step(1) == {added.ids[0]: (15, 2)}
    assert "did you mean `guests`" in ros.call(AddPeople, "add_people", population="gests", count=1).message
    assert not ros.call(AddPeople, "add_people", count=2**32 - 1).success
    ros.wait(0.2)
    assert seconds(truths[-1].header.stamp) == pytest.approx(paused_at + 0.2)
    assert ros.call(Trigger, "resume").success
    ros.until(lambda: seconds(truths[-1].header.stamp) > paused_at + 0.3)


def test_a_reset_repeats_a_seed_changes_the_scenario_and_refuses_a_bad_one(ros):
    crowd = {"count": 5, "area": [[5, 1], [15, 1], [15, 9], [5, 9]], "do": [{"wait": 100}]}
    ros.simulator(ros.scenario(people=[crowd]))
    status, truths = ros.status(), ros.listen(TrackedObstacles, "ground_truth")
    ros.until(lambda: truths)
    ros.call(Trigger, "pause")
    ros.wait(0.2)

    def reset(**fields):
        count = len(truths)
        assert ros.call(Reset, "reset", **fields).success
        ros.until(lambda: len(truths) > count)
        return [(body.position.x, body.position.y) for body in truths[-1].obstacles]

    assert reset(seed=7) == reset() != reset(seed=8)
    assert len(reset(overrides=["people.0.count=2"])) == 3
    two = ros.scenario(robots=[{"name": "ann", "start": [2, 2, 0]}, {"name": "bob", "start": [4, 4, 0]}])
    assert reset(scenario=two) == [(2, 2), (4, 4)]

    bad = {
        ros.scenario(peple=[]): "did you mean `people`",
        ros.scenario({"start": [0, 5, 0]}): "start",
        ros.scenario(robots=[{"name": "a b", "start": [2, 2, 0]}, {"start": [4, 4, 0]}]): "ROS namespace",
        "no/such/file.yaml": "no/such/file.yaml",
    }
    for scenario, cause in bad.items():
        answer, result = ros.call(Reset, "reset", scenario=scenario), ros.set("crowdloop_sim", "scenario", scenario)
        assert not answer.success and cause in answer.message
        assert not result.successful and cause in result.reason
    assert ros.get("crowdloop_sim", "scenario") == [two]
    ros.call(Trigger, "resume")
    assert pose_of(Driver(ros, "bob/").drive(twist(0), 0.2))[:2] == (4, 4)
    assert status().episode == 5


def test_a_thousand_resets_keep_the_clock_monotonic_and_the_memory_flat(ros):
    simulator = ros.simulator("cafeteria")
    clock = ros.listen(Clock, "/clock", 5000)
    ros.until(lambda: clock)
    memory = []
    for seed in range(1000):
        assert ros.call(Reset, "reset", seed=seed).success
        memory.append(simulator.resident_kb())
    assert memory[-1] - memory[200] < 1000
    times = [seconds(message.clock) for message in clock]
    assert len(times) > 500 and all(a < b for a, b in itertools.pairwise(times))


def test_under_a_flood_of_commands_the_newest_is_obeyed(ros):
    simulator = ros.simulator(ros.scenario(INSTANT))
    odoms, commands = ros.listen(Odometry, "odom"), ros.publisher(Twist, "cmd_vel")
    ros.until(lambda: odoms)
    memory = []
    for speed in (0.5, -0.25, 0.125):
        started = time.monotonic()
        for tick in range(1000):
            commands.publish(twist(tick / 1e4, stamped=False))
            time.sleep(max(0, started + tick / 1000 - time.monotonic()))
        commands.publish(twist(speed, stamped=False))
        ros.until(lambda speed=speed: odoms[-1].twist.twist.linear.x == speed)
        memory.append(simulator.resident_kb())
    assert memory[-1] - memory[0] < 1000
    assert len(odoms) > 20, "the world went on meanwhile"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_both_nodes_cleanly_even_while_lockstep_waits(ros, number):
    simulator, planner = ros.simulator(**LOCKSTEP), ros.start("crowdloop_dpc")
    status = ros.status()
    ros.until(lambda: status().time > 1)
    assert planner.end(number) == 0
    assert simulator.end(number) == 0
    assert "panic" not in simulator.log + planner.log

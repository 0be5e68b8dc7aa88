"""`crowdloop test` for a planner on ROS."""

import json
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from crowdloop_msgs.msg import Status
from harness import LOCKSTEP, ROOT


def start_test(ros, scenario, planner, seeds, /, **more):
    parameters = {"test.scenarios": [str(scenario)], "test.planner": planner, "test.seeds": seeds}
    files = {"json": str(ros.folder / "results.json"), "test.junit": str(ros.folder / "junit.xml")}
    return ros.start("crowdloop_sim", **LOCKSTEP | parameters | files | more)


def episodes(ros):
    return json.loads((ros.folder / "results.json").read_text())["episodes"]


@pytest.mark.parametrize("restart", [True, False])
def test_dpc_over_ros_gets_the_results_of_crowdloop_test(ros, restart):
    hall, report = ROOT / "examples/hall.yaml", ros.folder / "report.html"
    test = start_test(ros, hall, "crowdloop_dpc", 2, report=str(report), **{"test.restart_planner": restart})
    alone = subprocess.run(["crowdloop", "test", hall, "--seeds", "2", "--json"], capture_output=True, check=True)
    assert test.popen.wait(120) == 0
    for ours, theirs in zip(episodes(ros), json.loads(alone.stdout)["episodes"], strict=True):
        assert (ours["seed"], ours["crowd"]) == (theirs["seed"], theirs["crowd"])
        assert ours["robots"][0] == theirs["robots"][0] | {"control_rate": pytest.approx(20)}
    assert ElementTree.parse(ros.folder / "junit.xml").getroot().get("failures") == "0"
    assert "hall" in report.read_text()


@pytest.mark.parametrize(
    ("planner", "cause"),
    [("exit 3", "the planner ended at 0 s (exit status: 3)"), ("sleep 1000", "sent no command for 0.3 s")],
)
def test_a_planner_that_crashes_or_never_answers_fails_whatever_is_expected(ros, planner, cause):
    test = start_test(ros, ros.scenario({"goal": [18, 5]}), planner, 20, startup_timeout=0.3)
    assert test.popen.wait(60) == 1
    messages = [episode["failures"][0]["message"] for episode in episodes(ros)]
    assert [cause in message for message in messages] == [True] * 3 + [False] * 17
    assert messages[-1].startswith("not run")
    assert ElementTree.parse(ros.folder / "junit.xml").getroot().get("failures") != "0"

    repeated = ros.spawn("sh", "-c", episodes(ros)[1]["repeat"])
    assert repeated.popen.wait(60) == 1
    assert "with seed 2" in repeated.log and "episode 1 of 1" in repeated.log and cause in repeated.log


def test_a_scenario_that_the_test_does_not_run_is_warned_of(ros):
    test = start_test(ros, ros.scenario({"goal": [18, 5]}), "exit 3", 1, scenario="lunch_rush")
    assert test.popen.wait(60) == 1
    assert "ignoring `scenario` (lunch_rush)" in test.log


def test_an_interrupted_test_stops_its_planner_and_resumes(ros):
    pid, hang = ros.folder / "pid", ros.folder / "hang"
    hang.touch()
    planner = f"test -e {pid} -a -e {hang} && echo $$ > {hang} && exec sleep 1000; touch {pid}; exec crowdloop_dpc"
    arguments = (ros, ros.scenario({"goal": [4, 5]}), planner, 2)
    journal = {"test.journal": str(ros.folder / "journal")}
    test, status = start_test(*arguments, **journal), ros.status()
    ros.until(lambda: hang.read_text() and (status().episode, status().state) == (1, Status.WAITING))
    assert test.end(signal.SIGINT) == 130
    assert "the same command resumes" in test.log
    assert not Path(f"/proc/{hang.read_text().strip()}").exists()

    hang.unlink()
    resumed = start_test(*arguments, **journal)
    assert resumed.popen.wait(60) == 0
    assert "episode 1 of 2" not in resumed.log
    assert [episode["seed"] for episode in episodes(ros)] == [1, 2]

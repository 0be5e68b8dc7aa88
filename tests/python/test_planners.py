"""A Python planner under `run` and `test`, and on the command line."""

import json
import math
import os
import pickle
import re
import shlex
import signal
import subprocess
import sys
import threading
import time
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import planners
import pytest

import crowdloop
from crowdloop._planner import Driver

ROOT = Path(__file__).parents[2]
INSTALLED_COMMAND = Path(sys.executable).with_name("crowdloop")
INSTANT = {"motor_lag": 0, "max_acceleration": 1e6, "max_yaw_acceleration": 1e6}


def command(*words, program=INSTALLED_COMMAND, **options):
    return subprocess.run([program, *map(str, words)], capture_output=True, text=True, timeout=120, **options)


def named(name):
    return f"{planners.__file__}:{name}"


def outcome(episode):
    return episode.seed, episode.passed, episode.metrics


def test_the_package_needs_no_ros():
    code = "import crowdloop; assert crowdloop.run('cafeteria', set={'duration': 1}).metrics['spawned']"
    subprocess.run([sys.executable, "-c", code], env={}, check=True)
    assert "librcl" not in command(crowdloop._native.__file__, program="ldd").stdout


def test_the_stubs_match_the_native_module():
    options = ["--ignore-disjoint-bases", "--mypy-config-file", str(Path(__file__).parents[2] / "mypy.ini")]
    done = command("-m", "mypy.stubtest", "crowdloop._native", *options, program=sys.executable)
    assert done.returncode == 0, done.stdout


def test_an_observation_holds_what_the_geometry_says(room):
    seen = []
    people = [{"at": [[2, 6]], "radius": 0.25, "do": [{"wait": 100}]}]
    robot = {"start": [2, 4, math.pi / 2], "sensors": {"lidar": {"rays": 8, "pose": [0.1, 0, 0]}}}
    crowdloop.run(room(robot, people=people, duration=0.1), lambda it: seen.append(it) or (0, 0), extra_runs=False)
    first = pickle.loads(pickle.dumps(seen[0]))
    assert [it.time for it in seen] == [0, 0.05]
    assert first.pose == pytest.approx([2, 4, math.pi / 2])
    assert first.tracks.tolist() == [[2, 6, 0, 0, 0.25]]
    assert first.to_robot_frame(first.goal) == pytest.approx([0, -8], abs=1e-9)
    assert first.waypoint == pytest.approx([3.5, 4], abs=0.1)
    ranges = dict(zip(np.degrees(first.scan.angles).round() % 360, first.scan.ranges, strict=True))
    assert [ranges[angle] for angle in (0, 90, 180, 270)] == pytest.approx([1.65, 2, 4.1, 10], abs=1e-5)
    assert min(np.linalg.norm(first.scan.points - [1.75, 0], axis=1)) < 1e-5
    column, row = (([[0, 4], [5, 4]] - first.map.origin[:2]) / first.map.resolution).astype(int).T
    assert first.map.cells[row[0], column[0] - 1 : column[0] + 2].max() == 100
    assert first.map.cells[row[1], column[1]] == 0


def test_a_command_moves_the_robot_as_its_equations_say(room):
    scenario = room({"drive": "omni", **INSTANT}, duration=2)
    result = crowdloop.run(scenario, lambda _: np.array([0.4, 0.3, 0]), extra_runs=False)
    assert result.metrics["path_length"] == pytest.approx(1)
    assert result.metrics["final_goal_distance"] == pytest.approx(math.hypot(8 - 0.8, 0.6))
    assert not result
    assert "the time ran out" in result.failures[0]


def test_the_waypoint_leads_round_a_wall_that_stops_a_straight_run(room):
    scenario = room(walls=[[[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]], [[6, 0], [6, 6]]])
    assert crowdloop.run(scenario, planners.seek, extra_runs=False).metrics["clean_success"]
    assert not crowdloop.run(scenario, lambda _: (1, 0), extra_runs=False).passed


def test_every_way_of_running_a_planner_gives_the_same_episodes(tmp_path):
    scenario = "standard@2/intersection"
    options = {"seeds": 3, "first_seed": 5, "extra_runs": False}
    np.random.seed(1)
    expected = [outcome(crowdloop.run(scenario, planners.Sensitive, seed=seed, extra_runs=False)) for seed in (5, 6, 7)]
    assert np.random.random() == np.random.RandomState(1).random(), "the caller's generator is left as it was"
    for planner, workers in [(planners.Sensitive, 2), (planners.Sensitive(), 0), (named("Sensitive"), 1)]:
        result = crowdloop.test(scenario, planner, workers=workers, **options)
        assert list(map(outcome, result.episodes)) == expected
    # The command that cargo builds finds Python by itself.
    words = ["run", scenario, "--seed=6", "--no-delay", "--json", "--planner", named("Sensitive")]
    printed = command(*words, program="crowdloop", env=os.environ | {"CROWDLOOP_PYTHON": sys.executable}).stdout
    assert outcome(crowdloop.EpisodeResult(json.loads(printed))) == expected[1]


def test_compare_reads_the_results_and_the_report_replays_them(room, tmp_path):
    files = {name: tmp_path / f"good.{name}" for name in ["json", "junit", "report"]}
    speed = 0.0
    assert crowdloop.test(room(), planners.seek, seeds=8, **files)
    assert not crowdloop.test(tmp_path / "room-0.yaml", lambda _: (speed, 0), seeds=8, json=tmp_path / "bad.json")
    assert command("compare", files["json"], tmp_path / "bad.json").returncode == 1
    assert command("compare", files["json"], files["json"]).returncode == 0
    assert len(ET.parse(files["junit"]).findall(".//testcase")) == 8
    assert json.loads(files["json"].read_text())["external_planner"] == "seek"
    assert '"seek"' in files["report"].read_text()


def test_an_exception_fails_its_episode_with_the_traceback_whatever_the_bounds(room, tmp_path):
    scenario = room(expect={"contacts": {"max": 0, "rate": 0.1}})
    done = command("test", scenario, "--seeds=3", "--planner", named("raises_late"), "--junit", tmp_path / "j.xml")
    assert done.returncode == 1
    assert done.stdout.count("the planner raised KeyError: 'missing'; the episode was cut short at 1.0 s") == 3
    assert 'return {}["missing"]' in ET.parse(tmp_path / "j.xml").findtext(".//system-err")
    again = command(*shlex.split(re.search(r"crowdloop (run .*)", done.stdout)[1]))
    assert (again.returncode, "in raises_late" in again.stdout) == (1, True)
    assert "_host.py" not in again.stdout


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ((math.nan, 0), "must be finite"),
        ((1, 2, 3, 4), "must return"),
        (None, "returned None"),
        ("go", "must return"),
        (("1", "0"), "must return"),
        (np.array([1 + 1j, 0]), "must return"),
    ],
)
def test_a_wrong_command_fails_the_episode(room, answer, words):
    result = crowdloop.run(room(expect={}), lambda _: answer)
    assert not result.passed
    assert words in result.failures[0]


def test_a_process_that_dies_or_hangs_fails_only_its_episode(room, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = crowdloop.test(room(), planners.dies, seeds=3, extra_runs=False)
    assert [(it.metrics["sim_time"], "exit status: 7" in it.failures[0]) for it in result.episodes] == [(1, True)] * 3
    result = crowdloop.test(room(), planners.hangs, seeds=1, planner_timeout=5, extra_runs=False)
    assert "did not answer within 5 s" in result.episodes[0].failures[0]


def test_what_a_planner_prints_stays_out_of_the_json(room):
    done = command("run", room(), "--json", "--planner", named("chatters"))
    assert (json.loads(done.stdout)["passed"], "noise" in done.stderr) == (True, True)


@pytest.mark.parametrize("way", ["command", "workers", "in process"])
def test_ctrl_c_ends_a_test_and_its_workers_even_if_the_planner_hangs(room, tmp_path, way):
    call = f"crowdloop.test({room()!r}, planners.hangs, json='out.json', workers={2 * (way == 'workers')})"
    words = [
        sys.executable,
        "-c",
        f"import crowdloop, planners, signal; signal.signal(2, signal.default_int_handler); {call}",
    ]
    if way == "command":
        words = [INSTALLED_COMMAND, "test", room(), "-o", "out.json", "--planner", named("hangs")]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent)}
    with subprocess.Popen(words, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True) as process:
        while not list(tmp_path.glob("hanging-*")):
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130 if way == "command" else "KeyboardInterrupt" in errors
    assert not any(Path("/proc", path.name.split("-")[1]).exists() for path in tmp_path.glob("hanging-*"))
    assert not list(tmp_path.glob("*out.json*")) + list(tmp_path.glob(".crowdloop*"))


def test_an_object_with_reset_is_used_itself_and_one_without_is_copied(room):
    plain = planners.Sensitive()
    kept = type("Kept", (planners.Sensitive,), {"reset": planners.Sensitive.__init__})()
    scenario = room(duration=1)
    for planner in [plain, kept, kept]:
        crowdloop.run(scenario, planner, extra_runs=False)
    assert (plain.calls, kept.calls) == (0, 20)


def test_a_bound_method_has_the_reset_and_the_attributes_of_its_object(room):
    class Locked:
        uses_scan = False
        path = ((3.25, 4.75), (9, 4))

        def __init__(self):
            self.lock = threading.Lock()
            self.scans = None

        def reset(self):
            self.scans = []

        def plan(self, observation):
            self.scans.append(observation.scans)
            return 1, 0

    locked = Locked()
    assert crowdloop.run(room(), locked.plan, extra_runs=False)
    assert set(locked.scans) == {()}
    assert Driver(locked.plan).path().tolist() == [[3.25, 4.75], [9, 4]]


def test_a_planner_that_cannot_be_copied_is_bad_input(room):
    keys = {"lock": None, "__call__": lambda *_: (1, 0)}
    plain = type("Plain", (), keys)()
    resetting = type("Resetting", (), keys | {"reset": lambda _: None})()
    plain.lock = resetting.lock = threading.Lock()
    two = room(robots=[{"name": f"r{y}", "start": [2, y, 0], "goal": [4, y]} for y in (2, 6)])
    with pytest.raises(crowdloop.InputError, match="cannot be copied for the episode"):
        crowdloop.run(room(), plain)
    with pytest.raises(crowdloop.InputError, match="cannot be copied for a further robot"):
        crowdloop.test(two, resetting, workers=0)


def test_a_file_in_a_package_can_import_in_every_way(room, tmp_path):
    folder = tmp_path / "outer" / "inner"
    folder.mkdir(parents=True)
    imports = "from . import a\nfrom ..inner.a import V\nfrom outer.inner.a import V\nfrom a import V\n"
    files = {"../__init__.py": "", "__init__.py": "", "a.py": "V = 1", "p.py": imports + "plan = lambda _: (V, 0)"}
    for name, text in files.items():
        (folder / name).write_text(text)
    assert crowdloop.test(room(), f"{folder}/p.py:plan", seeds=2, workers=1, extra_runs=False)


@pytest.mark.parametrize("subcommand", ["run", "test", "find"])
@pytest.mark.parametrize("name", ["mine.py:plan", "mine:plan"])
def test_no_output_replaces_the_planners_file(room, tmp_path, subcommand, name):
    (tmp_path / "mine.py").write_text("plan = lambda _: (0, 0)")
    done = command(subcommand, room(duration=1), "--planner", name, "--report", "mine.py", cwd=tmp_path)
    assert (done.returncode, "already reads" in done.stderr) == (2, True)


def test_lists_pass_a_strict_type_check(tmp_path):
    code = """import crowdloop
def plan(it: crowdloop.Observation) -> None:
    it.to_robot_frame([1.0, 2.0])
    crowdloop.NavigationEnv().step([0.7, 0.0])
"""
    done = command("-m", "mypy", "--strict", "-c", code, program=sys.executable, cwd=tmp_path)
    assert done.returncode == 0, done.stdout


def test_bad_input_raises_an_error_that_names_it(room):
    lock = threading.Lock()
    calls = {
        "lunch_rush": lambda: crowdloop.run("lunch_rsh"),
        "robots.0.radius": lambda: crowdloop.run(room(), set={"robots.0.radius": np.float64(-1)}),
        "--seed": lambda: crowdloop.run(room(), seed=-1),
        "has no `nobody`": lambda: crowdloop.run(room(), named("nobody")),
        "there is no file": lambda: crowdloop.test(room(), "missing.py:plan"),
        "FILE.py:NAME": lambda: crowdloop.test(room(), "dcp"),
        "workers=0": lambda: crowdloop.test(room(), lambda _: (lock.locked(), 0)),
    }
    for words, call in calls.items():
        with pytest.raises(crowdloop.InputError, match=re.escape(words)):
            call()
    with pytest.raises(TypeError, match="must be a function"):
        crowdloop.run(room(), 3)


def test_the_orca_example_touches_fewer_people_than_the_blind_robot(tmp_path):
    done = command(ROOT / "examples/orca.py", "--seeds=1", "--json", tmp_path / "orca.json", program=sys.executable)
    assert done.returncode == 0, done.stderr
    orca = crowdloop.SuiteResult(json.loads((tmp_path / "orca.json").read_text()), "")
    blind = crowdloop.test("standard@2", "blind", seeds=1, extra_runs=False)
    assert not any(episode.traceback for episode in orca.episodes)
    caused = [sum(it.metrics["robot_caused_contacts"] for it in result.episodes) for result in (orca, blind)]
    assert caused[0] < caused[1] / 2
    assert orca.pass_rate > blind.pass_rate


def test_find_shrinks_a_python_planners_failure_to_a_scene_that_run_repeats(tmp_path):
    scene = tmp_path / "found.yaml"
    result = crowdloop.find("standard@2/intersection", planners.seek, budget=10, failures=1, output=scene)
    assert (bool(result), result.failures[0]["people"]) == (False, 1)
    assert result.failures[0]["explanation"] in crowdloop.run(scene, planners.seek, extra_runs=False).failures


def test_after_ctrl_c_find_keeps_the_best_scene_so_far(tmp_path):
    scene = tmp_path / "found.yaml"
    episodes = []

    class InterruptedWhileShrinking:
        def __init__(self):
            episodes.append(self)

        def reset(self):
            """With this the class is not copied, so it can count the episodes."""

        def __call__(self, observation):
            if len(episodes) == 5:
                raise KeyboardInterrupt
            return planners.seek(observation)

    with pytest.raises(KeyboardInterrupt):
        crowdloop.find("standard@2/perpendicular_traffic", InterruptedWhileShrinking, workers=0, output=scene)
    assert "The search was interrupted" in scene.read_text()
    assert not crowdloop.run(scene, planners.seek, extra_runs=False)

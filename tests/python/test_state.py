"""What a planner keeps in one episode does not reach the next."""

import importlib
import sys
import threading

import pytest

import crowdloop

# It drives only in the first episode that it sees.
FORGETFUL = """
episodes = 0
def plan(observation):
    global episodes
    episodes += observation.time == 0
    return float(episodes == 1), 0
"""


def verdicts(room, planner, workers):
    result = crowdloop.test(room({"goal": [3, 4]}, duration=3), planner, seeds=3, workers=workers, extra_runs=False)
    return [episode.passed for episode in result.episodes]


@pytest.mark.parametrize("workers", [0, 1, 2])
def test_a_closure_and_the_objects_in_it_begin_each_episode_as_they_were_given(room, workers):
    starts = []

    class Learner:
        def __call__(self, observation):
            starts.extend([observation.time] * (observation.time == 0))
            return float(len(starts) > 1), 0

    learner = Learner()
    method = Learner.__call__
    assert verdicts(room, lambda observation: learner(observation), workers) == [False] * 3
    assert (starts, Learner.__call__) == ([], method), "the caller's objects and classes are left as they were"


def test_the_globals_of_the_planners_module_begin_afresh_and_its_imports_stay(room, tmp_path, monkeypatch):
    log = tmp_path / "loads"
    (tmp_path / "heavy_model.py").write_text(f"with open({str(log)!r}, 'a') as log: log.write('x')")
    (tmp_path / "forgetful.py").write_text("import heavy_model" + FORGETFUL)
    assert verdicts(room, f"{tmp_path}/forgetful.py:plan", 1) == [True] * 3
    assert log.read_text() == "x"
    monkeypatch.syspath_prepend(tmp_path)
    assert verdicts(room, importlib.import_module("forgetful").plan, 1) == [True] * 3
    del sys.modules["forgetful"], sys.modules["heavy_model"]


def test_a_file_that_can_run_only_once_is_bad_input_unless_its_planner_has_reset(room, tmp_path):
    once = "import sys\nassert not hasattr(sys, 'is_taken')\nsys.is_taken = True" + FORGETFUL
    (tmp_path / "resets.py").write_text(once + "plan.reset = lambda: globals().update(episodes=0)")
    assert verdicts(room, f"{tmp_path}/resets.py:plan", 1) == [True] * 3
    (tmp_path / "once.py").write_text(once)
    with pytest.raises(crowdloop.InputError, match="cannot be loaded again"):
        verdicts(room, f"{tmp_path}/once.py:plan", 1)


def test_a_function_that_cannot_be_pickled_runs_with_a_warning(room):
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="share any state"):
        assert verdicts(room, lambda _: (1, lock.locked()), 0) == [True] * 3


def test_find_says_so_if_a_failure_does_not_come_again(room, tmp_path):
    class FailsOnce:
        episodes = 0

        def reset(self):
            self.episodes += 1

        def __call__(self, _):
            return float(self.episodes > 1), 0

    scenario = room({"goal": [3, 4]}, duration=3)
    result = crowdloop.find(scenario, FailsOnce(), budget=2, workers=0, report=tmp_path / "found.html")
    assert not result
    assert "there is no report" in str(result)

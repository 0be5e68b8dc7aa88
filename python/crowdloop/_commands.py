"""`crowdloop run`, `test` and `find` as functions."""

import pickle
import random
import sys
from collections.abc import Iterable, Mapping
from json import loads
from typing import Any

import cloudpickle
import numpy as np

from . import _native
from ._arguments import FilePath, Overrides, assignments, listed, options, sweeps
from ._errors import PlannerError
from ._host import Host
from ._planner import Planner, checked, name_of
from ._renewal import Source, from_caller
from ._results import EpisodeResult, FindResult, SuiteResult


def run(
    scenario: FilePath,
    planner: Planner | str | None = None,
    *,
    seed: int | None = None,
    set: Overrides = None,
    robot: FilePath | None = None,
    extra_runs: bool = True,
    report: FilePath | None = None,
    trajectories: FilePath | None = None,
    record: FilePath | None = None,
    picture: FilePath | None = None,
    animation: FilePath | None = None,
) -> EpisodeResult:
    """Runs one episode, as `crowdloop run` does. A function or a class is called in this thread.

    `planner` drives every robot. It can also be what `--planner` takes, and None leaves the scenario's own.
    `extra_runs=False` is `--no-delay`. A missed expectation is no error: see `EpisodeResult.passed`.
    """
    words = options(seed=seed, set=assignments(set), robot=robot, no_delay=not extra_runs)
    words += options(report=report, trajectories=trajectories, record=record, picture=picture, animation=animation)
    return EpisodeResult(*call("run", words, listed(scenario), planner, in_process=True))


def test(
    scenarios: FilePath | Iterable[FilePath],
    planner: Planner | str | None = None,
    *,
    seeds: int | None = None,
    first_seed: int | None = None,
    models: str | Iterable[str] | None = None,
    set: Overrides = None,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    robot: FilePath | None = None,
    shard: str | None = None,
    control: bool = False,
    extra_runs: bool = True,
    workers: int | None = None,
    planner_timeout: float | None = None,
    json: FilePath | None = None,
    junit: FilePath | None = None,
    report: FilePath | None = None,
) -> SuiteResult:
    """Runs scenarios by crowd models by seeds, as `crowdloop test` does.

    The planner is pickled and sent to a process for each core, or to so many `workers`. With `workers=0` it is called
    in this thread instead. A missed expectation is no error: see `SuiteResult.passed`.
    """
    words = options(seeds=seeds, first_seed=first_seed, models=listed(models), shard=shard, control=control)
    words += options(set=assignments(set), sweep=sweeps(sweep), robot=robot, no_delay=not extra_runs)
    words += options(threads=1 if workers == 0 else workers, planner_timeout=planner_timeout)
    words += options(output=json, junit=junit, report=report)
    return SuiteResult(*call("test", words, listed(scenarios), planner, in_process=workers == 0))


# Or pytest would run it in every file that imports it.
test.__test__ = False  # type: ignore[attr-defined]


def find(
    scenario: FilePath,
    planner: Planner | str | None = None,
    *,
    budget: int | None = None,
    shrink_budget: int | None = None,
    failures: int | None = None,
    seed: int | None = None,
    set: Overrides = None,
    vary: Mapping[str, tuple[float, float]] | None = None,
    robot: FilePath | None = None,
    workers: int | None = None,
    planner_timeout: float | None = None,
    output: FilePath | None = None,
    report: FilePath | None = None,
) -> FindResult:
    """Searches for an episode that the planner fails, and shrinks it, as `crowdloop find` does.

    `workers` is as for `test`. After Ctrl-C the best scene so far is in `output`, and KeyboardInterrupt is raised.
    """
    ranges = [f"{key}={least}..{most}" for key, (least, most) in (vary or {}).items()]
    words = options(budget=budget, shrink_budget=shrink_budget, failures=failures, seed=seed)
    words += options(set=assignments(set), vary=ranges, robot=robot, output=output, report=report)
    words += options(threads=1 if workers == 0 else workers, planner_timeout=planner_timeout)
    return FindResult(*call("find", words, listed(scenario), planner, in_process=workers == 0))


def call(
    subcommand: str, words: list[str], scenarios: list[str], planner: Planner | str | None, in_process: bool
) -> tuple[dict[str, Any], str]:
    named = options(planner=planner) if isinstance(planner, str) else []
    line = ["crowdloop", subcommand, *words, *named, "--", *scenarios]
    if planner is None or isinstance(planner, str):
        answer = _native.call(line, sys.executable)
    elif in_process:
        given = _callable(planner)
        # One episode has no other to be kept apart from, so the caller can see what its planner did.
        source = (lambda: given) if subcommand == "run" else from_caller(given)
        answer = _call_in_process(line, name_of(planner), source)
    else:
        answer = _native.call(line, sys.executable, name_of(planner), source=_pickled(_callable(planner)))
    return loads(answer[0]), answer[1]


def _callable(planner: Planner) -> Planner:
    try:
        return checked(planner)
    except PlannerError as error:
        raise TypeError(str(error)) from None


def _call_in_process(line: list[str], name: str, source: Source) -> tuple[str, str]:
    # Each episode seeds these generators, which belong to the caller.
    python_state = random.getstate()
    numpy_state = np.random.get_state()
    try:
        return _native.call(line, sys.executable, name, host=Host(source))
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def _pickled(planner: Planner) -> bytes:
    try:
        return b"P" + pickle.dumps((sys.path, cloudpickle.dumps(planner)))
    except Exception as error:
        advice = 'pass a class that builds it, name it as "FILE.py:NAME", or use workers=0'
        raise _native.InputError(f"the planner cannot be sent to other processes ({error}); {advice}") from error

import json
import subprocess
import sys
from pathlib import Path

DRIVER = Path(__file__).parents[2] / "tools" / "dask_test.py"
TEST = ["standard/narrow_doorway", "standard/intersection", "--seeds", "6", "--models", "anticipation,potential"]
TEST += ["--set", "expect={time_to_goal: {max: 1}}"]

# Stands in for crowdloop. The first time that it is given shard 3, it kills the worker that started it.
SABOTEUR = """#!/bin/sh
echo "$*" >> calls
case "$*" in *"--shard 3/6") mkdir killed 2>/dev/null && kill -9 $PPID && exit 1 ;; esac
exec crowdloop "$@"
"""


def without_timing(results):
    return {**results, "episodes": [{**episode, "timing": None} for episode in results["episodes"]]}


def test_a_cluster_that_loses_a_worker_gives_the_result_of_one_machine(crowdloop, tmp_path):
    saboteur = tmp_path / "saboteur"
    saboteur.write_text(SABOTEUR)
    saboteur.chmod(0o755)
    options = ["--local", "2", "--shards", "6", "--crowdloop", saboteur, "-o", "merged.json"]
    done = subprocess.run([sys.executable, DRIVER, *options, "--", *TEST], capture_output=True, text=True, timeout=180)

    assert done.returncode == 1, done.stderr
    assert Path("calls").read_text().count("--shard 3/6") == 2
    merged = json.loads(Path("merged.json").read_text())
    assert len(merged["episodes"]) == 24
    assert without_timing(merged) == without_timing(crowdloop("test", *TEST, status=1))

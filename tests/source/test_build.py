"""What keeps `./run test` from compiling the library more than once."""

import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def dependencies(*selection):
    """Each crate with its version and features."""
    command = ["cargo", "tree", "--locked", "--prefix=none", "--format={p} {f}", *selection]
    command.append("--features=crowdloop/ros,crowdloop/shared-build")
    tree = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    return {line.removesuffix(" (*)") for line in tree.splitlines()}


@pytest.mark.parametrize("selection", [["--edges=normal,build,dev"], ["--edges=no-dev", "--package=crowdloop-python"]])
def test_the_tests_and_the_wheel_switch_on_no_feature_that_shared_build_lacks(selection):
    assert dependencies("--edges=no-dev") - dependencies(*selection) == set()

"""Parameters, their files, and bad ones."""

import math

import pytest
import yaml
from harness import ROOT
from rcl_interfaces.srv import DescribeParameters, ListParameters
from visualization_msgs.msg import MarkerArray


def leaves(tree, prefix=""):
    for key, value in tree.items():
        yield from leaves(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


@pytest.mark.parametrize("node", ["crowdloop_sim", "crowdloop_dpc"])
def test_the_files_and_the_manual_hold_every_parameter_with_its_default(ros, node):
    ros.start(node)
    names = ros.call(ListParameters, "list_parameters", node).result.names
    values = dict(zip(names, ros.get(node, *names), strict=True))
    files = [ROOT / "msg_configs" / name for name in (f"{node}.yaml", "topics.yaml")]
    written = dict(
        leaf for file in files for leaf in leaves(yaml.safe_load(file.read_text())["/**"]["ros__parameters"])
    )
    assert written == {name: values[name] for name in written}
    for name in (name for name in names if name not in written and not name.startswith("dpc.")):
        assert values[name] in (None, []) and f"# {name.split('.')[-1]}:" in files[0].read_text()
    manual = (ROOT / "docs/ros.md").read_text()
    assert [name for name in names if f"`{name.split('.')[0]}" not in manual] == []
    descriptors = ros.call(DescribeParameters, "describe_parameters", node, names=names).descriptors
    assert [descriptor.name for descriptor in descriptors if not descriptor.description] == []

    given = ros.start(node, "-r", "__node:=given", *(word for file in files for word in ("--params-file", file)))
    assert ros.get("given", *names) == list(values.values())
    assert "ignored" not in given.log


def test_dpcs_flock_is_tuned_while_it_drives(ros):
    ros.simulator(ros.scenario({"goal": [18, 5], "max_speed": 0.1, "dpc": {"boids": 30}}), real_time_factor=4)
    ros.start("crowdloop_dpc")
    flocks = ros.listen(MarkerArray, "flock", 1)

    def boids():
        return sum(len(marker.points) for flock in flocks[-1:] for marker in flock.markers if marker.ns == "flock")

    ros.until(lambda: boids() > 10)
    assert ros.get("crowdloop_dpc", "dpc.boids") == [30]
    assert ros.set("crowdloop_dpc", "dpc.boids", 5).successful
    ros.until(lambda: 0 < boids() <= 5)
    assert ros.set("crowdloop_dpc", "dpc.cohesion_weight", 1).successful
    for name, value, cause in [
        ("dpc.cohesion_weight", math.nan, "NaN"),
        ("dpc.separation_radius", -1.0, "must be"),
        ("dpc.cohesion_wieght", 1.0, "did you mean `dpc.cohesion_weight`"),
        ("rate", "fast", "expected f64"),
        ("ackermann_output", True, "only be set at start-up"),
    ]:
        result = ros.set("crowdloop_dpc", name, value)
        assert not result.successful and cause in result.reason
    assert ros.get("crowdloop_dpc", "dpc.cohesion_weight", "rate") == [1.0, 20.0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--ros-args", "-p", "scenario:=cafetaria"], "cafeteria"),
        (["--ros-args", "-p", "real_time_factor:=-1"], "`real_time_factor` must be"),
        (["--ros-args", "-p", "trajectories:=/no/such/folder/a.csv"], "/no/such/folder"),
        (["--ros-args", "--params-file", "missing.yaml"], "missing.yaml"),
        (["cafeteria"], "--ros-args -p"),
    ],
)
def test_bad_arguments_end_the_node_with_status_2_and_the_cause(ros, arguments, cause):
    simulator = ros.spawn("crowdloop_sim", *arguments)
    assert simulator.popen.wait(60) == 2
    assert cause in simulator.log and "panicked" not in simulator.log

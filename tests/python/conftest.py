import json

import pytest

ROOM = [[[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]]]


@pytest.fixture
def room(tmp_path):
    """Writes a scenario: by default a robot that must go 8 m along an empty room of 12 m by 8 m."""

    def write(robot=None, **keys):
        path = tmp_path / f"room-{len(list(tmp_path.glob('room-*')))}.yaml"
        robots = [{"start": [2, 4, 0], "goal": [10, 4], **(robot or {})}]
        path.write_text(
            json.dumps({"duration": 30, "walls": ROOM, "robots": robots, "expect": {"success": True}} | keys)
        )
        return str(path)

    return write

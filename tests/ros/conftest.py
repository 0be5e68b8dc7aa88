import itertools
import os

import pytest

# Before rclpy is loaded: these tests never leave the machine.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"

from harness import Ros

# A node that was killed stays on its domain's graph for a while, so each test gets the next domain.
DOMAINS = (1 + number % 100 for number in itertools.count(os.getpid()))


@pytest.fixture
def ros(tmp_path):
    domain = Ros(tmp_path, next(DOMAINS))
    yield domain
    domain.close()

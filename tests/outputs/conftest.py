import json
import subprocess

import pytest


@pytest.fixture
def crowdloop(tmp_path, monkeypatch):
    """Runs the command in a fresh folder, checks its exit status, and gives what it printed as JSON."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def run(*arguments, status=0):
        done = subprocess.run(["crowdloop", *arguments, "--json"], capture_output=True, text=True, timeout=120)
        assert done.returncode == status, done.stdout[:2000] + done.stderr
        return json.loads(done.stdout) if done.stdout else None

    return run

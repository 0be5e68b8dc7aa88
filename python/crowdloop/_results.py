"""Results: the JSON that the command writes, with short ways to its most used parts."""

from dataclasses import dataclass, field
from typing import Any

# The keys of a robot's result that are not metrics.
NOT_METRICS = {"name", "planner_status", "control_rate", "legs"}


@dataclass(frozen=True, eq=False)
class EpisodeResult:
    """The metrics and the verdict of one episode. It is true if it passed, and prints as `crowdloop run` does."""

    data: dict[str, Any] = field(repr=False)
    """What `crowdloop run --json` prints; docs/outputs.md describes it."""
    text: str = field(default="", repr=False)

    @property
    def passed(self) -> bool:
        return bool(self.data["passed"])

    @property
    def scenario(self) -> str:
        return str(self.data["scenario"])

    @property
    def seed(self) -> int:
        return int(self.data["seed"])

    @property
    def failures(self) -> list[str]:
        """A sentence for each reason why it did not pass."""
        return [failure["explanation"] or failure["message"] for failure in self.data["failures"]]

    @property
    def traceback(self) -> str:
        """That of the planner's exception, if it raised one."""
        return "\n".join(self.data.get("planner_output", []))

    @property
    def metrics(self) -> dict[str, Any]:
        """The metrics of the episode and of its first robot that has a task. One that is undefined is None."""
        robots = self.data["robots"]
        first = next((robot for robot in robots if robot["success"] is not None), robots[0] if robots else {})
        of_robot = {name: value for name, value in first.items() if name not in NOT_METRICS}
        return {"sim_time": self.data["sim_time"], **self.data["people"], **self.data["crowd"], **of_robot}

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text or repr(self)

    def __repr__(self) -> str:
        verdict = "passed" if self.passed else "FAILED: " + " ".join(self.failures)
        return f"<{self.scenario}, seed {self.seed}: {verdict}>"


@dataclass(frozen=True, eq=False)
class SuiteResult:
    """The verdict of a test. It is true if it passed, and prints as `crowdloop test` does."""

    data: dict[str, Any] = field(repr=False)
    """What `crowdloop test --json` prints; docs/outputs.md describes it."""
    text: str = field(repr=False)

    @property
    def passed(self) -> bool:
        return bool(self.data["passed"])

    @property
    def episodes(self) -> list[EpisodeResult]:
        return [EpisodeResult(episode) for episode in self.data["episodes"]]

    @property
    def pass_rate(self) -> float:
        """The share of the episodes that met every bound."""
        return sum(episode.passed for episode in self.episodes) / max(len(self.episodes), 1)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        verdict = "passed" if self.passed else "FAILED"
        return f"<{verdict}: {sum(map(bool, self.episodes))} of {len(self.episodes)} episodes met every bound>"


@dataclass(frozen=True, eq=False)
class FindResult:
    """What a search has found. Like the other results it is true if the planner passed, so if nothing was found."""

    data: dict[str, Any] = field(repr=False)
    """What `crowdloop find --json` prints; docs/find.md describes it."""
    text: str = field(repr=False)

    @property
    def passed(self) -> bool:
        return bool(self.data["passed"])

    @property
    def failures(self) -> list[dict[str, Any]]:
        """Each with its `explanation`, its scene as `yaml`, and more."""
        return list(self.data["failures"])

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<{self.text.splitlines()[-1]}>"

"""Measures the crowd models and JuPedSim against recorded crowds. Exits with 1 if the default model misses a target."""

import argparse
import json
import sys
import time
from dataclasses import asdict
from pathlib import Path

import corridors
import doors
import figures
import motion
import rimea
import streets
import table
from engines import DEFAULT_MODEL, JUPEDSIM, MODELS, Engine
from setups import Outcome

DOCS = Path(__file__).resolve().parents[1] / "docs"
ENGINES = [*MODELS, JUPEDSIM]
CHECKS = {
    "narrow": doors.narrow,
    "widths": doors.widths,
    "at_density": corridors.at_density,
    "rebuilt": corridors.rebuilt,
    "single_file": corridors.single_file,
    "two_way": corridors.two_way,
    "streets": streets.among_the_recorded,
    "robot": streets.robot_crossing,
    "motion": motion.as_tracked,
    "rimea_small": rimea.small_cases,
    "rimea_large": rimea.large_cases,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="validation/run", description=__doc__)
    parser.add_argument("--models", nargs="*", choices=ENGINES, default=ENGINES, help="measure only these")
    parser.add_argument("--checks", nargs="*", choices=CHECKS, default=list(CHECKS), help="make only these checks")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="change every scenario; nothing is then saved"
    )
    parser.add_argument("--binary", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--results", type=Path, required=True, help=argparse.SUPPRESS)
    return parser.parse_args()


def publish(folder: Path) -> None:
    """Rewrites the page from the latest result of every check, once there is one of each."""
    files = {engine: {check: folder / f"{engine}-{check}.json" for check in CHECKS} for engine in ENGINES}
    if not all(file.exists() for checks in files.values() for file in checks.values()):
        print("docs/validation.md is unchanged, since some checks have never been made", file=sys.stderr)
        return
    results = {
        engine: {check: Outcome(**json.loads(file.read_text())) for check, file in checks.items()}
        for engine, checks in files.items()
    }
    table.rewrite(DOCS / "validation.md", results)
    figures.crowds(DOCS / "pictures" / "validation.png", results)
    figures.robot(DOCS / "pictures" / "zara01.png", results)


def main() -> int:
    arguments, has_missed = parse_arguments(), False
    arguments.results.mkdir(parents=True, exist_ok=True)
    for name in arguments.models:
        for check in arguments.checks:
            started = time.monotonic()
            outcome = CHECKS[check](Engine(name, arguments.binary, arguments.set))
            for row, (text, is_met) in outcome.cells.items():
                print(f"{name:13}{row:17}{text}{'  MISSED' if is_met is False else ''}", flush=True)
                has_missed |= name == DEFAULT_MODEL and is_met is False
            print(f"{name}, {check}: {time.monotonic() - started:.0f} s", file=sys.stderr)
            if not arguments.set:
                (arguments.results / f"{name}-{check}.json").write_text(json.dumps(asdict(outcome)))
    if not arguments.set:
        publish(arguments.results)
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main())

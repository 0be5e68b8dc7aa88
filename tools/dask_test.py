#!/usr/bin/env python3
"""Runs `crowdloop test` in shards on a Dask cluster, and merges the results.

    tools/dask_test.py --scheduler tcp://HOST:8786 --shards 64 -o results.json -- standard --seeds 200

Every worker needs the same `crowdloop` and, at the same paths, the scenario files. Dask runs a lost worker's shards
again; `crowdloop merge` refuses a result with an episode missing. The exit status is that of `crowdloop test`.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from distributed import Client, KilledWorker, LocalCluster, as_completed

PASSED_ON = ("output", "junit", "report")


def run_shard(command: list[str]) -> bytes:
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode not in (0, 1):
        raise RuntimeError(done.stderr.decode(errors="replace").strip() or f"exit status {done.returncode}")
    return done.stdout


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("expected 1 or more")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    cluster = parser.add_mutually_exclusive_group(required=True)
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="a running Dask scheduler")
    cluster.add_argument("--local", metavar="N", type=positive, help="start so many workers on this machine")
    parser.add_argument("--shards", metavar="N", type=positive, default=32, help="a few for each core (default: 32)")
    parser.add_argument("--crowdloop", metavar="PATH", default="crowdloop", help="the command, here and on the workers")
    parser.add_argument("-o", "--output", metavar="F.json")
    parser.add_argument("--junit", metavar="F.xml")
    parser.add_argument("--report", metavar="F.html")
    parser.add_argument("test", nargs="+", metavar="ARGUMENT", help="after `--`: what `crowdloop test` is to run")
    return parser.parse_args()


@contextmanager
def connect(arguments: argparse.Namespace) -> Iterator[Client]:
    if arguments.scheduler:
        with Client(arguments.scheduler) as client:
            yield client
        return
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=arguments.local, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as client,
    ):
        yield client


def gather_shards(client: Client, arguments: argparse.Namespace, folder: Path) -> list[Path]:
    """Each shard is saved as it finishes, so that it does not go down with its worker."""
    test = [arguments.crowdloop, "test", *arguments.test, "--json", "--threads", "1", "--shard"]
    commands = [[*test, f"{index + 1}/{arguments.shards}"] for index in range(arguments.shards)]
    paths: list[Path] = []
    for future in as_completed(client.map(run_shard, commands, pure=False, retries=2)):
        paths.append(folder / f"{len(paths)}.json")
        paths[-1].write_bytes(future.result())
        future.release()
        print(f"{len(paths)} of {arguments.shards} shards", file=sys.stderr)
    return paths


def main() -> int:
    arguments = parse_arguments()
    outputs = [f"--{name}={getattr(arguments, name)}" for name in PASSED_ON if getattr(arguments, name)]
    try:
        with tempfile.TemporaryDirectory() as folder:
            with connect(arguments) as client:
                shards = gather_shards(client, arguments, Path(folder))
            return subprocess.run([arguments.crowdloop, "merge", *shards, *outputs], check=False).returncode
    except (KilledWorker, OSError, RuntimeError) as error:
        print(f"error: {str(error).removeprefix('error: ')}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())

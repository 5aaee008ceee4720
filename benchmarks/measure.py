"""Timing calls and whole commands, and printing the results."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

# Linux counts a parent's memory in its child's peak, so a small process launches the command.
_LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
assert done.returncode == 0, done.stderr
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - started, peak / (1e6 if sys.platform == "darwin" else 1e3))
print(done.stdout[:100_000], end="")
"""


def seconds(call: Callable[[], object], repeats: int = 5) -> float:
    """Return the median time of ``call``, in seconds."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        call()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def command(*words: object, repeats: int = 1) -> tuple[float, float, str]:
    """Run Python with an empty cache, and return the median run's seconds, peak MB and output."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as home:
            printed = subprocess.check_output(
                [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, words)],
                env=os.environ | {"FRONTIER_HOME": home},
                text=True,
            )
        figures, output = printed.split("\n", 1)
        elapsed, peak = map(float, figures.split())
        runs.append((elapsed, peak, output))
    return sorted(runs)[len(runs) // 2]


def frontier(*words: object, repeats: int = 1) -> tuple[float, float, str]:
    return command("-m", "frontier", *words, repeats=repeats)


def row(what: str, measured: str, target: str = "") -> None:
    print(f"| {what} | {measured} | {target} |", flush=True)

"""Times commands against one another, and prints the rows of the table."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

HEADER = "| Work | damstat | Reference | Ratio | At most | |\n|---|--:|--:|--:|--:|---|"


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def measure(command: list[str], keep_output: bool = True) -> Cost:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if status:
            sys.exit(f"{command} failed:\n{errors.read()}")
        gigabytes = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
        return Cost(seconds, gigabytes, output.read() if keep_output else "")


def in_turn(repeats: int, *commands: list[str]) -> list[Cost]:
    """The median time of each command. They take turns, so that a busy moment slows all alike."""
    rounds = [[measure(command) for command in commands] for _ in range(repeats)]
    return [
        Cost(statistics.median(cost.seconds for cost in costs), max(cost.gigabytes for cost in costs), costs[0].output)
        for costs in zip(*rounds, strict=True)
    ]


def python(code: str, *arguments: str) -> list[str]:
    return [sys.executable, "-c", code, *arguments]


def report(work: str, ours: float, reference: float, most: float | None, unit: str = "s") -> None:
    """`most` is the target for the ratio; with none the row is for information."""
    ratio, target = ours / reference, "|"
    if most is not None:
        target = f"{most:.2f} | {'met' if ratio <= most else 'MISSED'}"
    print(f"| {work} | {ours:.2f} {unit} | {reference:.2f} {unit} | {ratio:.2f} | {target} |", flush=True)

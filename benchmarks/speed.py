"""Measures each speed target as a ratio within this one run. Needs Linux or macOS, and 4 GB of disk."""

import argparse
import io
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

DAMSTAT = [sys.executable, "-m", "damstat"]
LIBRARIES = "pandas, pyarrow, duckdb, scipy.stats, statsmodels.api, matplotlib.pyplot"
BARE_COPY = "import duckdb, sys; duckdb.read_csv(sys.argv[1], all_varchar=True).write_parquet('copy.parquet')"
TO_RATES = """import damstat, sys
print(damstat.failure_rates(sys.argv[1], sys.argv[2], settings={'rates.last_year': 2018}).to_csv())"""
HERE = Path(__file__).resolve().parent


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    output: str


def measure(command: list[str]) -> Cost:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if status:
            sys.exit(f"{command} failed:\n{errors.read()}")
        return Cost(seconds, usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20), output.read())


def in_turn(repeats: int, *commands: list[str]) -> list[Cost]:
    """The median time of each command. They take turns, so that a busy moment slows all alike."""
    rounds = [[measure(command) for command in commands] for _ in range(repeats)]
    return [
        Cost(statistics.median(cost.seconds for cost in costs), max(cost.gigabytes for cost in costs), costs[0].output)
        for costs in zip(*rounds, strict=True)
    ]


def python(code: str, *arguments: str) -> list[str]:
    return [sys.executable, "-c", code, *arguments]


def report(work: str, ours: float, reference: float, most: float, unit: str = "s") -> None:
    verdict = "met" if ours / reference <= most else "MISSED"
    print(
        f"| {work} | {ours:.2f} {unit} | {reference:.2f} {unit} | {ours / reference:.2f} | {most:.2f} | {verdict} |",
        flush=True,
    )


def make_inputs(code: str) -> None:
    """In another process, since a child's peak memory counts its parent's."""
    measure(python(f"import sys; sys.path.append({str(HERE)!r}); from inputs import *; {code}"))


def commands(repeats: int) -> None:
    dam = ["--water-depth", "42.67 ft", "--water-volume", "37000 acre-ft", "--failure-mode", "piping"]
    for work, command, libraries, most, turns in (
        ("default run", ["run"], LIBRARIES, 4, repeats),
        ("predict one dam", ["predict", *dam], "duckdb, pandas", 2, 3 * repeats),
        ("--help", ["--help"], "duckdb", 1, 3 * repeats),
    ):
        ours, reference = in_turn(turns, DAMSTAT + command, python(f"import {libraries}"))
        report(work, ours.seconds, reference.seconds, most)


def inventories(repeats: int, sizes: list[int]) -> None:
    for copies in sizes:
        make_inputs(
            f"d = national(); write_inventory(d, {copies}, Path('dams.csv')); write_failures(d, Path('failures.csv'))"
        )
        run = [*DAMSTAT, "run", "--inventory", "dams.csv", "--failures", "failures.csv"]
        ours, default, copy = in_turn(repeats, run, [*DAMSTAT, "run"], python(BARE_COPY, "dams.csv"))
        report(f"inventory x{copies}, over the default run", ours.seconds - default.seconds, copy.seconds, 3)
    report(f"inventory x{copies}, memory", ours.gigabytes, 2, 1, "GB")
    script = [sys.executable, str(HERE / "plain_pandas.py"), "dams.csv", "failures.csv"]
    ours, plain = in_turn(repeats, python(TO_RATES, "dams.csv", "failures.csv"), script)
    require_same_rates(ours.output, plain.output)
    report(f"inventory x{copies}, raw file to rates", ours.seconds, plain.seconds, 1 / 3)


def require_same_rates(ours: str, plain: str) -> None:
    import pandas as pd

    damstat, script = (pd.read_csv(io.StringIO(text)).query("group != 'unknown'") for text in (ours, plain))
    for cut, rows in script.groupby("cut"):
        same_cut = damstat[damstat.cut == cut]
        if sorted(zip(rows.failures, rows.dam_years, strict=True)) != sorted(
            zip(same_cut.failures, same_cut.dam_years, strict=True)
        ):
            sys.exit(f"The plain script and damstat disagree on the cut {cut}:\n{rows}\n{same_cut}")


def breach_database(repeats: int) -> None:
    small, large = 2_500, 10_000
    make_inputs(f"write_cases({small}, Path('small.csv')); write_cases({large}, Path('large.csv'))")
    runs = ([*DAMSTAT, "run", *more] for more in ([], ["--breach", "small.csv"], ["--breach", "large.csv"]))
    default, few, many = in_turn(repeats, *runs)
    growth = large * math.log(large) / (small * math.log(small))
    report(
        "10,000 cases against 2,500, over the default run",
        many.seconds - default.seconds,
        few.seconds - default.seconds,
        growth,
    )
    print(f"\nThe report on 10,000 cases is {Path('reports/index.html').stat().st_size / 1e6:.1f} MB.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10, 100], help="sizes of the inventories")
    parser.add_argument("--only", choices=["commands", "inventories", "cases"])
    options = parser.parse_args()
    print("| Work | damstat | Reference | Ratio | At most | |\n|---|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if options.only in (None, "commands"):
            commands(options.repeats)
        if options.only in (None, "inventories"):
            inventories(options.repeats, options.copies)
        if options.only in (None, "cases"):
            breach_database(options.repeats)

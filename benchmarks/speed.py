"""Measures each speed target as a ratio within this one run. Needs Linux or macOS, and 5 GB of disk."""

import argparse
import compileall
import io
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import HEADER, in_turn, measure, python, report

DAMSTAT = [sys.executable, "-m", "damstat"]
LIBRARIES = "pandas, pyarrow, duckdb, scipy.stats, statsmodels.api, matplotlib.pyplot"
BARE_COPY = "import duckdb, sys; duckdb.read_csv(sys.argv[1], all_varchar=True).write_parquet('copy.parquet')"
COMPARE = ["compare", "froehlich1995_peak", "evans1986_peak"]
QUESTION = ["--type", "earth", "--height", "50:", "--built", "1960:", "--age", "6:"]
HERE = Path(__file__).resolve().parent


def make_inputs(code: str) -> None:
    """In another process, since a child's peak memory counts its parent's."""
    measure(python(f"import sys; sys.path.append({str(HERE)!r}); from inputs import *; {code}"))


def make_inventory(copies: int) -> None:
    make_inputs(
        f"d = national(); write_inventory(d, {copies}, Path('dams.csv')); write_failures(d, Path('failures.csv'))"
    )


def rates_of(inventory: str) -> list[str]:
    return [*DAMSTAT, "rates", inventory, "failures.csv", "--set", "rates.last_year=2018", "--format", "csv"]


def commands(quick: bool) -> None:
    ours, reference = in_turn(1 if quick else 5, [*DAMSTAT, "run"], python(f"import {LIBRARIES}"))
    report("default run", ours.seconds, reference.seconds, 6)
    make_inventory(1)
    dam = ["--water-depth", "42.67 ft", "--water-volume", "37000 acre-ft", "--failure-mode", "piping"]
    targets = {
        "predict one dam": ([*DAMSTAT, "predict", *dam], 2),
        "uncertainty": ([*DAMSTAT, "uncertainty"], 4),
        "compare": ([*DAMSTAT, *COMPARE], 4),
        "rates, national size": (rates_of("dams.csv"), 4),
        "rates, a question at national size": ([*rates_of("dams.csv"), *QUESTION], 4),
        "rates, a question with no files": ([*DAMSTAT, "rates", *QUESTION], 2.5),
    }
    turns = 3 if quick else 9
    reference, *costs = in_turn(turns, python("import duckdb, pandas"), *(command for command, _ in targets.values()))
    for (work, (_, most)), ours in zip(targets.items(), costs, strict=True):
        report(work, ours.seconds, reference.seconds, most)
    ours, reference = in_turn(turns, [*DAMSTAT, "--help"], python("import duckdb"))
    report("--help", ours.seconds, reference.seconds, 1)


def raw_file_to_rates(quick: bool) -> None:
    make_inventory(100)
    make_inputs("write_irregular(Path('dams.csv'), Path('irregular.csv'))")
    script = [sys.executable, str(HERE / "plain_pandas.py"), "dams.csv", "failures.csv"]
    scripts = [script] if quick else [script, [*script, "--needed-columns"]]
    ours, irregular, plain, *narrow = in_turn(
        1 if quick else 3, rates_of("dams.csv"), rates_of("irregular.csv"), *scripts
    )
    require_same_rates(ours.output, plain.output)
    require_same_rates(irregular.output, plain.output)
    report("100 inventories to rates, against pandas", ours.seconds, plain.seconds, 1 / 3)
    for cost in narrow:
        require_same_rates(ours.output, cost.output)
        report("the same, against pandas reading only what it needs", ours.seconds, cost.seconds, None)
    report("the same with irregular rows, against the clean file", irregular.seconds, ours.seconds, 1.5)
    report("the same with irregular rows, memory", irregular.gigabytes, 2, 1, "GB")
    asked = measure([*rates_of("dams.csv"), *QUESTION, "--where", "owner_type=P", "--by", "height,hazard"])
    report("a question of 100 inventories, memory", asked.gigabytes, 2, 1, "GB")


def require_same_rates(ours: str, plain: str) -> None:
    import pandas as pd

    damstat, script = (pd.read_csv(io.StringIO(text)).query("group != 'unknown'") for text in (ours, plain))
    for cut, rows in script.groupby("cut"):
        same_cut = damstat[damstat.cut == cut]
        if sorted(zip(rows.failures, rows.dam_years, strict=True)) != sorted(
            zip(same_cut.failures, same_cut.dam_years, strict=True)
        ):
            sys.exit(f"The plain script and damstat disagree on the cut {cut}:\n{rows}\n{same_cut}")


def screening(quick: bool) -> None:
    for copies in [1] if quick else [1, 10]:
        make_inventory(copies)
        cost = measure([*DAMSTAT, "predict", "dams.csv", "--format", "csv"], keep_output=False)
        report(f"screening inventory x{copies} ({cost.seconds:.0f} s), memory", cost.gigabytes, 1, 1, "GB")


def routing(quick: bool) -> None:
    print(flush=True)
    subprocess.run([sys.executable, str(HERE / "routing.py")], check=True)


def inventories(quick: bool) -> None:
    for copies in (1, 10, 100):
        make_inventory(copies)
        run = [*DAMSTAT, "run", "--inventory", "dams.csv", "--failures", "failures.csv"]
        ours, default, copy = in_turn(1 if quick else 3, run, [*DAMSTAT, "run"], python(BARE_COPY, "dams.csv"))
        report(f"inventory x{copies}, over the default run", ours.seconds - default.seconds, copy.seconds, 3)
    report(f"inventory x{copies}, memory", ours.gigabytes, 2, 1, "GB")


def breach_database(quick: bool) -> None:
    small, large = 2_500, 10_000
    make_inputs(f"write_cases({small}, Path('small.csv')); write_cases({large}, Path('large.csv'))")
    runs = ([*DAMSTAT, "run", *more] for more in ([], ["--breach", "small.csv"], ["--breach", "large.csv"]))
    default, few, many = in_turn(1 if quick else 3, *runs)
    growth = large * math.log(large) / (small * math.log(small))
    report(
        "10,000 cases against 2,500, over the default run",
        many.seconds - default.seconds,
        few.seconds - default.seconds,
        growth,
    )
    report("the page for 10,000 cases", Path("reports/index.html").stat().st_size / 1e6, 1, None, "MB")
    for words in (["uncertainty"], COMPARE):
        calls = ([*DAMSTAT, *words, *more] for more in ([], ["--add", "small.csv"], ["--add", "large.csv"]))
        default, few, many = in_turn(1 if quick else 3, *calls)
        work = f"{words[0]}, 10,000 added cases against 2,500"
        report(work, many.seconds - default.seconds, few.seconds - default.seconds, growth)


PARTS = {
    "commands": commands,
    "rates": raw_file_to_rates,
    "screening": screening,
    "inventories": inventories,
    "cases": breach_database,
    "routing": routing,
}
QUICK_PARTS = ["commands", "rates", "screening", "routing"]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="about three minutes: the main targets, with few repeats")
    parser.add_argument("--only", nargs="+", choices=list(PARTS))
    options = parser.parse_args()
    # As pip does when it installs damstat, and has done for the libraries that it is timed against.
    compileall.compile_dir(HERE.parent / "pipeline", quiet=1)
    print(HEADER)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in options.only or (QUICK_PARTS if options.quick else PARTS):
            PARTS[name](options.quick)

"""Times 10,000 draws solved together against one `solve_ivp` call for each, at the same accuracy.

    python benchmarks/routing.py [--sample N]

The first dam is Jamestown at its lowest pool, failing by piping. The second is synthetic, and overtops in a storm.
The rival below is also an independent statement of the equations, in plain floats, which is the fastest way to write
them for `solve_ivp`. Both start at the trigger. The rival is timed on a sample of the draws and scaled up;
`--sample 10000` solves them all. Times are CPU seconds. The status is 1 if a target is missed.
"""

import argparse
import bisect
import math
import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

from damstat.breach.outflow.draws import past_errors
from damstat.breach.outflow.floods import route_sites
from damstat.breach.outflow.plan import make_plan
from damstat.breach.outflow.request import Request, read_request
from damstat.breach.outflow.routing import route
from damstat.breach.outflow.sites import breaches_of, outlets_of, pools_of
from damstat.breach.prediction.calibration import calibration_for
from damstat.breach.prediction.dams import read_dams
from damstat.core.units import FOOT
from damstat.params import Params
from damstat.storage.rawdata import raw_file

DRAWS, LEAST_RATIO, MOST_MEGABYTES = 10_000, 50, 500
# Draws on which each solver's accuracy is measured.
CHECKED = 100
# The rival may err in the peak by this much, even where damstat does better.
ALLOWED_ERROR = 0.001
PARAMS = Params()
STORM_DAM = {
    "water_depth": "31 ft",
    "water_volume": "600 acre-ft",
    "dam_height": "30 ft",
    "crest_length": "700 ft",
    "failure_mode": "overtopping",
}
CREST_LENGTH, SPILLWAY_WIDTH, SPILLWAY_HEIGHT = 700 * FOOT, 150 * FOOT, 25 * FOOT
STORM_TIMES = [3600.0 * hour for hour in (0, 6, 12, 15, 16, 18, 24, 48)]
STORM_FLOWS = [cfs * FOOT**3 for cfs in (50, 400, 3000, 14_000, 18_000, 9000, 1500, 100)]


class Case(NamedTuple):
    depth: float
    volume: float
    exponent: float
    bottom: float
    slope: float
    height: float
    seconds: float
    pipe: float
    # When the breach starts. Only in the storm is that after hour 0.
    start: float
    # The moments of damstat's hydrograph of the same breach.
    times: np.ndarray


def piping_outflow(case: Case, seconds: float, volume: float) -> float:
    weir, grown = PARAMS.outflow.weir_coefficient, min(seconds / case.seconds, 1.0)
    head = case.depth * (max(volume, 0.0) / case.volume) ** (1 / case.exponent) - case.pipe * (1 - grown)
    if head <= 0:
        return 0.0
    bottom, sides = case.bottom * grown, 1.268 / 1.705 * case.slope
    flow = weir * head**1.5 * (bottom + sides * head)
    above = head - case.height * grown
    if above <= 0:
        return flow
    flow -= weir * above**1.5 * (bottom + sides * (2.5 * case.height * grown + above))
    implied = 1.5 * weir / math.sqrt(2 * 9.80665)
    return flow * (1 + (PARAMS.outflow.pipe_coefficient / implied - 1) * (above / head) ** 2)


def storm_outflow(case: Case, seconds: float, volume: float) -> float:
    settings, grown = PARAMS.outflow, min((seconds - case.start) / case.seconds, 1.0)
    depth = case.depth * (max(volume, 0.0) / case.volume) ** (1 / case.exponent)
    head = max(depth - case.height * (1 - grown), 0.0)
    flow = settings.weir_coefficient * head**1.5 * (case.bottom * grown + 1.268 / 1.705 * case.slope * head)
    if depth > SPILLWAY_HEIGHT:
        flow += settings.spillway_coefficient * SPILLWAY_WIDTH * (depth - SPILLWAY_HEIGHT) ** 1.5
    if depth > case.height:
        length = CREST_LENGTH - grown * (case.bottom + 2 * case.slope * case.height)
        flow += settings.crest_coefficient * length * (depth - case.height) ** 1.5
    return flow


def storm_filling(case: Case, seconds: float, volume: float) -> float:
    inflow, row = STORM_FLOWS[-1], bisect.bisect(STORM_TIMES, seconds)
    if row < len(STORM_TIMES):
        share = (seconds - STORM_TIMES[row - 1]) / (STORM_TIMES[row] - STORM_TIMES[row - 1])
        inflow = STORM_FLOWS[row - 1] + share * (STORM_FLOWS[row] - STORM_FLOWS[row - 1])
    return inflow - storm_outflow(case, seconds, volume)


def solve(case: Case, method: str, tolerance: float, finer: int = 1) -> float:
    """The peak of a whole hydrograph, with `finer` times as many moments as damstat's."""
    count = len(case.times)
    times = np.interp(np.arange(finer * (count - 1) + 1) / finer, np.arange(count), case.times)
    outflow = storm_outflow if case.start else piping_outflow
    filling, sign = (storm_filling, 1) if case.start else (piping_outflow, -1)
    solution = solve_ivp(
        lambda seconds, volume: [sign * filling(case, seconds, float(volume[0]))],
        (case.start, times[-1]),
        [case.volume],
        method,
        times,
        rtol=tolerance,
        atol=1e-3 * tolerance * case.volume,
    )
    return max(outflow(case, *moment) for moment in zip(times.tolist(), solution.y[0].tolist(), strict=True))


def cpu_seconds(*works: Callable[[], object]) -> np.ndarray:
    """The best of three for each. They take turns, so that a busy moment slows all alike."""
    times = []
    for work in works * 3:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return np.reshape(times, (3, -1)).min(axis=0)


def matched(cases: list[Case], method: str, exact: np.ndarray, allowed: float) -> tuple[float, float]:
    """The loosest tolerance at which a method's worst error in the peak is within `allowed`, and that error."""
    for tolerance in 10 ** -np.arange(2, 9.5, 0.5):
        error = np.abs([solve(case, method, tolerance) for case in cases] / exact - 1).max()
        if error <= allowed:
            return tolerance, error
    raise SystemExit(f"{method} never comes within {allowed:.2%}, so there is nothing to compare with.")


def compare(dam: pd.DataFrame, request: Request, sample: int) -> bool:
    """Prints the speed and the memory for one dam's draws, and returns whether both meet their targets."""
    calibration = calibration_for(PARAMS)
    sites = make_plan(dam, calibration, request, PARAMS).sites
    ratios = past_errors(request, calibration, PARAMS).draws(DRAWS, PARAMS.outflow.seed)

    def together() -> None:
        """All that --draws does, with the percentile hydrographs, which the rival is spared."""
        list(route_sites(sites, None, request, PARAMS.outflow, ratios))

    tracemalloc.start()
    together()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()

    rows = np.zeros(sample, int)
    breaches, pools = breaches_of(sites, rows, ratios[:sample]), pools_of(sites, rows, None)
    outlets, starts = outlets_of(sites, rows, request, PARAMS.outflow), sites.breach_start_s.to_numpy()[rows]
    runs = route(breaches, pools, request.inflow, PARAMS.outflow, outlets, starts)
    columns = [pools.start_depth, pools.start_volume, sites.exponent.to_numpy()[rows], breaches.bottom_width]
    columns += [breaches.side_slope, breaches.height, breaches.time, breaches.start_height, starts]
    cases = [
        Case(*row, np.unique(times)) for row, times in zip(np.column_stack(columns).tolist(), runs.time, strict=True)
    ]
    exact = np.array([solve(case, "LSODA", 1e-10, finer=10) for case in cases[:CHECKED]])
    error = np.abs(runs.peak[:CHECKED] / exact - 1).max()
    print(f"damstat: {DRAWS:,} draws in {megabytes:.0f} MB; worst error in the peak {error:.3%}")

    speedups = []
    for method in ("RK45", "LSODA"):
        tolerance, its_error = matched(cases[:CHECKED], method, exact, max(error, ALLOWED_ERROR))
        ours, seconds = cpu_seconds(together, lambda: [solve(case, method, tolerance) for case in cases])  # noqa: B023
        seconds *= DRAWS / sample
        speedups.append(seconds / ours)
        print(
            f"solve_ivp, {method}, rtol {tolerance:.0e}: {seconds:.1f} s, scaled from {sample:,} draws; "
            f"worst error {its_error:.3%}; against {ours:.2f} s, a ratio of {speedups[-1]:.0f}"
        )
    ratio = min(speedups)
    print(f"Ratio to the faster method: {ratio:.0f} (at least {LEAST_RATIO}).")
    print(f"Memory: {megabytes:.0f} MB (under {MOST_MEGABYTES}).")
    return ratio >= LEAST_RATIO and megabytes < MOST_MEGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sample", type=int, default=300, help="draws on which solve_ivp is timed")
    sample = min(max(parser.parse_args().sample, CHECKED), DRAWS)
    print("A sunny day")
    met = compare(read_dams(raw_file("examples/jamestown.csv"), {}, PARAMS).head(1), Request(draws=DRAWS), sample)
    print("\nA storm")
    storm = read_request(
        PARAMS,
        draws=DRAWS,
        inflow=pd.DataFrame({"time_s": STORM_TIMES, "inflow_m3s": STORM_FLOWS}),
        trigger="31 ft",
        initial_depth="25 ft",
        spillway_width=f"{SPILLWAY_WIDTH} m",
        spillway_height=f"{SPILLWAY_HEIGHT} m",
    )
    met &= compare(read_dams(None, STORM_DAM, PARAMS), storm, sample)
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())

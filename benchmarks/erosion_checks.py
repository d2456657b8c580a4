"""The erosion model against another model's runs, four field tests and the recorded peaks.

    python benchmarks/erosion_checks.py

It prints each comparison, and redraws the figure of docs/outflow.md.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from damstat.breach.outflow.erosion import Embankments, embankments
from damstat.breach.outflow.erosion_solver import ErodedBreaches, erode
from damstat.breach.outflow.reservoir import NO_INFLOW, Inflow, PowerLaw, StorageTable
from damstat.breach.prediction.dams import read_dams
from damstat.breach.study import databases
from damstat.breach.study.intervals import folds
from damstat.core.units import FOOT
from damstat.params import Params
from damstat.params.sections import Erosion
from damstat.report.figures import canvas
from damstat.storage.rawdata import raw_file

STORAGE_EXPONENT = Params().outflow.storage_exponent
# Errors between these are interpolated in log kd.
KD_GRID = np.geomspace(1, 256, 9)
PAGE = Path(__file__).parents[1] / "docs" / "outflow.md"
FIGURE = PAGE.with_name("erosion_p1.png")
PIPE_HEIGHTS = [0.0, 0.3, 0.6]
# What ARS observed.
E1S1_PEAK, E1S1_HOURS, E1S1_TOP_WIDTH = 6.53, 0.67, 6.9
# Its piping tests: the kd of a jet test, the critical shear in Pa (P1's is assumed), and the hour when the roof fell.
PIPING_TESTS = {"P1": (150.0, 0.15, 0.23), "P2": (2.0, 2.5, 17.2), "P3": (1.2, 4.6, 20.5)}
VARIANTS = {
    "The defaults": {},
    "Half the step": {"step": 0.01},
    "Cohesion 10 kPa, not 20": {"cohesion_kpa": 10.0},
    "Cohesion 40 kPa": {"cohesion_kpa": 40.0},
    "Undrained strength 250 kPa, not 50": {"undrained_strength_kpa": 250.0},
    "A pipe with the soil's own kd": {"pipe_kd_share": 1.0},
    "The same headcut speed for every kd": {"headcut_kd": None},
}


def jamestown(params: Params, kd: float | None = None, exponent: float = STORAGE_EXPONENT) -> pd.DataFrame:
    """Wahl's eight NWS-BREACH runs, with ours beside them. With no kd, one is fitted on the four at the base."""
    his = pd.read_csv(raw_file("outflow/jamestown_nws_breach.csv"))
    pools = read_dams(raw_file("examples/jamestown.csv"), {}, params.for_shipped_files())
    dams = pools.set_index((pools.pool_elevation_m / FOOT).round(2)).loc[his.pool_ft]
    pipe_height = (his.pipe_elevation_ft.to_numpy() * FOOT - dams.floor_elevation_m.to_numpy(float)).round(6)
    at_base = pipe_height == 0
    if kd is None:
        peaks = his.peak_cfs.to_numpy()[at_base] * FOOT**3
        kd = _unbiased_kd(_errors_by_kd(dams[at_base], peaks, exponent, params.erosion))
    runs = _drain(dams, np.full(len(dams), kd), pipe_height, exponent, params.erosion)
    return his.assign(
        at_base=at_base,
        kd=kd,
        our_peak_cfs=runs.peak / FOOT**3,
        ratio=runs.peak / FOOT**3 / his.peak_cfs,
        our_time_to_peak_h=runs.time_to_peak / 3600,
        our_width_at_peak_ft=(runs.at_peak(runs.bottom_width) + runs.at_peak(runs.top_width)) / 2 / FOOT,
    )


def overtopping_test(soil: Erosion) -> ErodedBreaches:
    """ARS test E1S1 (Hanson and others 2005), from the moment that the pool reaches the floor of the notch."""
    table = pd.read_csv(raw_file("outflow/ars_e1s1_reservoir.csv"))
    depths, areas = np.append(0, table.height_m), np.append(table.area_m2[0], table.area_m2)
    volumes = np.append(0, np.cumsum(np.diff(depths) * (areas[1:] + areas[:-1]) / 2))
    notch_floor = 2.29 - 0.46
    dam = _test_dam(height=2.29, crest_width=1.84, crest_length=7.3, kd=10.3, piping=False, floors=[notch_floor])
    soil = replace(soil, critical_shear_pa=0.14, notch_width_m=1.83)
    return erode(dam, StorageTable(notch_floor, depths, volumes), Inflow.steady(1.0), soil)


def piping_test(name: str, soil: Erosion) -> ErodedBreaches:
    """An ARS piping test at each of `PIPE_HEIGHTS`, since its own is not known. A boundless pool holds P1's level."""
    kd, shear, hours = PIPING_TESTS[name]
    dam = _test_dam(height=1.3, crest_width=1.83, crest_length=np.inf, kd=kd, piping=True, floors=PIPE_HEIGHTS)
    soil = replace(soil, pipe_size_m=0.04, critical_shear_pa=shear, longest_h=4 * hours)
    return erode(dam, PowerLaw(1.1, 1e9, 1.0), NO_INFLOW, soil)


def piping_record() -> pd.DataFrame:
    return pd.read_csv(raw_file("outflow/ars_p1_hydrograph.csv"))


def recorded_peaks(cases: pd.DataFrame, soil: Erosion, exponent: float = STORAGE_EXPONENT) -> pd.DataFrame:
    """Each case with a depth, a volume and a peak, predicted with the one kd that leaves the other dams unbiased."""
    cases = cases.dropna(subset=["water_depth_m", "water_volume_m3", "peak_outflow_m3s"]).reset_index(drop=True)
    observed = cases.peak_outflow_m3s.to_numpy(float)
    errors = _errors_by_kd(cases, observed, exponent, soil)
    kd = np.empty(len(cases))
    for held_out in folds(cases.name):
        kd[held_out] = _unbiased_kd(errors[~held_out])
    predicted = _drain(cases, kd, 0.0, exponent, soil).peak
    return cases[["name", "failure_mode"]].assign(
        kd=kd, observed=observed, predicted=predicted, log_error=np.log10(predicted / observed)
    )


def _errors_by_kd(dams: pd.DataFrame, peaks: np.ndarray, exponent: float, soil: Erosion) -> np.ndarray:
    """log10 of the model's peak over the given one: a row for each dam, and a column for each kd of the grid."""
    repeated = dams.iloc[np.repeat(np.arange(len(dams)), len(KD_GRID))]
    runs = _drain(repeated, np.tile(KD_GRID, len(dams)), 0.0, exponent, soil)
    return np.log10(runs.peak.reshape(len(dams), -1) / peaks[:, None])


def _unbiased_kd(errors: np.ndarray) -> float:
    """NaN if no kd within the grid makes the mean error zero."""
    return float(np.exp(np.interp(0, errors.mean(axis=0), np.log(KD_GRID), left=np.nan, right=np.nan)))


def _drain(
    dams: pd.DataFrame, kd: np.ndarray, pipe_height: np.ndarray | float, exponent: float, soil: Erosion
) -> ErodedBreaches:
    pools = PowerLaw(dams.water_depth_m.to_numpy(float), dams.water_volume_m3.to_numpy(float), exponent)
    return erode(embankments(dams, kd, pipe_height, soil), pools, NO_INFLOW, soil)


def _test_dam(
    height: float, crest_width: float, crest_length: float, kd: float, piping: bool, floors: list[float]
) -> Embankments:
    """Both test embankments had faces of 3 to 1."""
    one = np.ones(len(floors))
    return Embankments(
        height=height * one,
        crest_width=crest_width * one,
        crest_length=crest_length * one,
        upstream_slope=3 * one,
        downstream_slope=3 * one,
        kd=kd * one,
        piping=np.full(len(floors), piping),
        first_floor=np.array(floors),
    )


def markdown(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---", *("--:" for _ in header[1:])]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])


def jamestown_table(runs: pd.DataFrame) -> str:
    header = ["Pool, ft", "Pipe, ft", "NWS-BREACH peak, cfs", "Our peak, cfs", "Ratio"]
    header += ["NWS-BREACH time, h", "Our time, h", "NWS-BREACH width, ft", "Our mean width, ft"]
    rows = [
        [
            f"{run.pool_ft:g}",
            f"{run.pipe_elevation_ft}{' (base)' if run.at_base else ''}",
            f"{run.peak_cfs:,}",
            f"{round(run.our_peak_cfs, -2):,.0f}",
            f"{run.ratio:.2f}",
            f"{run.time_to_peak_h:.1f}",
            f"{run.our_time_to_peak_h:.1f}",
            f"{run.width_at_peak_ft:.0f}",
            f"{run.our_width_at_peak_ft:.0f}",
        ]
        for run in runs.sort_values("at_base", ascending=False, kind="stable").itertuples()
    ]
    return f"All eight of our runs have kd = {runs.kd.iloc[0]:.1f}.\n\n" + markdown(header, rows)


def overtopping_table(soil: Erosion) -> str:
    run = overtopping_test(soil)
    pairs = {
        "Peak outflow, m3/s": (E1S1_PEAK, run.peak[0]),
        "Time to the peak, h": (E1S1_HOURS, run.time_to_peak[0] / 3600),
        f"Top width, m (the model's after {run.time[0, -1] / 3600:.0f} h)": (E1S1_TOP_WIDTH, run.top_width[0, -1]),
    }
    rows = [[name, f"{seen:g}", f"{ours:.2f}", f"{ours / seen:.2f}"] for name, (seen, ours) in pairs.items()]
    return markdown(["", "Observed", "Model", "Ratio"], rows)


def piping_table(soil: Erosion) -> str:
    rows = []
    for name, (kd, _, hours) in PIPING_TESTS.items():
        runs = (piping_test(name, one) for one in (replace(soil, pipe_kd_share=1), soil))
        spans = [f"{run.roof_fell.min() / 3600:.2g} to {run.roof_fell.max() / 3600:.2g}" for run in runs]
        rows.append([name, f"{kd:g}", f"{hours:g}", *spans])
    return markdown(["Test", "kd", "Roof fell, h", "Model, soil's kd", "Model, pipe's kd"], rows)


def peaks_table(peaks: pd.DataFrame) -> str:
    overtopped = peaks.failure_mode.isin(["overtopping"])
    groups = {"All": peaks, "Overtopping": peaks[overtopped], "Other or unknown, run as a pipe": peaks[~overtopped]}
    rows = [
        [name, str(len(group)), f"{group.log_error.mean():+z.2f}", f"{group.log_error.std():.3f}"]
        + [str((group.log_error.abs() <= np.log10(2)).sum())]
        for name, group in groups.items()
    ]
    worst = peaks.loc[peaks.log_error.abs().nlargest(4).index]
    misses = "; ".join(
        f"{case.name} ({case.predicted:,.0f} against {case.observed:,.0f})" for case in worst.itertuples()
    )
    return (
        markdown(["Failures", "Cases", "Mean error", "Standard deviation", "Within a factor of 2"], rows)
        + f"\nThe fitted kd lies between {peaks.kd.min():.0f} and {peaks.kd.max():.0f}, with a median of "
        + f"{peaks.kd.median():.0f}.\nThe largest misses, in m3/s, are {misses}.\n"
    )


def variants_table(params: Params, cases: pd.DataFrame, jamestown_kd: float) -> str:
    rows = []
    for name, changes in VARIANTS.items():
        soil = replace(params.erosion, **changes)
        ratios = jamestown(params.using(soil), jamestown_kd).query("at_base").ratio
        test, peaks = overtopping_test(soil), recorded_peaks(cases, soil)
        rows.append(
            [name, f"{ratios.min():.2f} to {ratios.max():.2f}", f"{test.peak[0] / E1S1_PEAK:.2f}"]
            + [f"{peaks.kd.median():.0f}", f"{peaks.log_error.std():.3f}"]
        )
    return markdown(["", "Jamestown at the base, ratio", "E1S1 peak, ratio", "Fitted kd", "Standard deviation"], rows)


@canvas.styled()
def draw_piping_test(soil: Erosion) -> None:
    record, runs = piping_record(), piping_test("P1", soil)
    roof_hours = PIPING_TESTS["P1"][2]
    figure = canvas.chart("ARS test P1: the roof falls on time, but the breach then grows too fast", "", 3.2)
    axes = figure.add_subplot(canvas.grid(figure, top=0.4)[0])
    axes.plot(record.time_h, record.outflow_m3s, "o-", color="black", markersize=3.5, label="Recorded (digitised)")
    for row, height in enumerate(PIPE_HEIGHTS):
        label = f"Model, pipe at {height:g} m"
        axes.plot(runs.time[row] / 3600, runs.outflow[row], canvas.LINES[row], color=canvas.COLOURS[row], label=label)
    axes.axvline(roof_hours, color=canvas.GREY, linewidth=0.8)
    axes.text(roof_hours + 0.004, 0.15, "The real roof falls", color=canvas.GREY)
    axes.set(xlim=(0, 0.45), ylim=(0, 3.5), xlabel="Time, h", ylabel="Outflow, m³/s")
    axes.grid(axis="y")
    canvas.legend(figure, axes.get_lines()[:4])
    canvas.save(figure, FIGURE)


def main() -> None:
    params = Params()
    cases = databases.shipped_databases(params).database("merged")
    runs = jamestown(params)
    print("Jamestown Dam, with a fitted kd", jamestown_table(runs), sep="\n")
    print("Overtopping test E1S1", overtopping_table(params.erosion), sep="\n")
    print("Piping tests", piping_table(params.erosion), sep="\n")
    print(
        "Recorded peaks, with a kd fitted on the other dams",
        peaks_table(recorded_peaks(cases, params.erosion)),
        sep="\n",
    )
    print("What the assumptions change", variants_table(params, cases, runs.kd.iloc[0]), sep="\n")
    draw_piping_test(params.erosion)


if __name__ == "__main__":
    main()

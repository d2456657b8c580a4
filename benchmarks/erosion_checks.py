"""Regenerates the tables and the figure of docs/erosion.md: python benchmarks/erosion_checks.py"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import erosion_cases
from damstat.breach.study import databases
from damstat.params import Params
from damstat.params.sections.erosion import Erosion
from damstat.report.figures import canvas

PAGE = Path(__file__).parents[1] / "docs" / "erosion.md"
FIGURE = PAGE.with_name("erosion_p1.png")
PIPE_HEIGHTS = [0.0, 0.3, 0.6]
# What ARS observed.
E1S1_PEAK, E1S1_HOURS, E1S1_TOP_WIDTH = 6.53, 0.67, 6.9
P1_ROOF_HOURS, P1_PEAK, P1_PEAK_HOURS = 0.23, 2.98, 0.43
VARIANTS = {
    "The defaults": {},
    "Half the step": {"step": 0.01},
    "Cohesion 10 kPa, not 20": {"cohesion_kpa": 10.0},
    "Cohesion 40 kPa": {"cohesion_kpa": 40.0},
    "Undrained strength 250 kPa, not 50": {"undrained_strength_kpa": 250.0},
    "The same headcut speed for every kd": {"headcut_kd": None},
}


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
    run = erosion_cases.overtopping_test(soil)
    pairs = {
        "Peak outflow, m3/s": (E1S1_PEAK, run.peak[0]),
        "Time to the peak, h": (E1S1_HOURS, run.time_to_peak[0] / 3600),
        f"Top width, m (the model's after {run.time[0, -1] / 3600:.0f} h)": (E1S1_TOP_WIDTH, run.top_width[0, -1]),
    }
    rows = [[name, f"{seen:g}", f"{ours:.2f}", f"{ours / seen:.2f}"] for name, (seen, ours) in pairs.items()]
    return markdown(["", "Observed", "Model", "Ratio"], rows)


def piping_table(soil: Erosion) -> str:
    runs = erosion_cases.piping_test(soil, PIPE_HEIGHTS)
    rows = [["Observed", f"{P1_ROOF_HOURS}", f"{P1_PEAK_HOURS}"]]
    for height, fell, time, outflow in zip(PIPE_HEIGHTS, runs.roof_fell, runs.time, runs.outflow, strict=True):
        reached = time[np.argmax(outflow >= P1_PEAK)]
        rows.append([f"Model, pipe {height:g} m above the base", f"{fell / 3600:.3f}", f"{reached / 3600:.3f}"])
    return markdown(["", "The roof falls, h", f"The outflow reaches {P1_PEAK} m3/s, h"], rows)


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
        ratios = erosion_cases.jamestown(params.using(soil), jamestown_kd).query("at_base").ratio
        test, peaks = erosion_cases.overtopping_test(soil), erosion_cases.recorded_peaks(cases, soil)
        rows.append(
            [name, f"{ratios.min():.2f} to {ratios.max():.2f}", f"{test.peak[0] / E1S1_PEAK:.2f}"]
            + [f"{peaks.kd.median():.0f}", f"{peaks.log_error.std():.3f}"]
        )
    return markdown(["", "Jamestown at the base, ratio", "E1S1 peak, ratio", "Fitted kd", "Standard deviation"], rows)


@canvas.styled()
def draw_piping_test(soil: Erosion) -> None:
    record, runs = erosion_cases.piping_record(), erosion_cases.piping_test(soil, PIPE_HEIGHTS)
    figure = canvas.chart("ARS test P1: with the measured kd, the model rises far too fast", "", 3.2)
    axes = figure.add_subplot(canvas.grid(figure, top=0.4)[0])
    axes.plot(record.time_h, record.outflow_m3s, "o-", color="black", markersize=3.5, label="Recorded (digitised)")
    for row, height in enumerate(PIPE_HEIGHTS):
        label = f"Model, pipe at {height:g} m"
        axes.plot(runs.time[row] / 3600, runs.outflow[row], canvas.LINES[row], color=canvas.COLOURS[row], label=label)
    axes.axvline(P1_ROOF_HOURS, color=canvas.GREY, linewidth=0.8)
    axes.text(P1_ROOF_HOURS + 0.004, 3.3, "The real roof falls", color=canvas.GREY)
    axes.set(xlim=(0, 0.45), ylim=(0, 3.5), xlabel="Time, h", ylabel="Outflow, m³/s")
    axes.grid(axis="y")
    canvas.legend(figure, axes.get_lines()[:4])
    canvas.save(figure, FIGURE)


def main() -> None:
    params = Params()
    cases = databases.shipped_databases(params).database("merged")
    jamestown = erosion_cases.jamestown(params)
    tables = {
        "jamestown": jamestown_table(jamestown),
        "overtopping": overtopping_table(params.erosion),
        "piping": piping_table(params.erosion),
        "peaks": peaks_table(erosion_cases.recorded_peaks(cases, params.erosion)),
        "variants": variants_table(params, cases, jamestown.kd.iloc[0]),
    }
    page = PAGE.read_text(encoding="utf-8")
    for name, table in tables.items():
        before, _, after = re.split(f"<!-- /?{name} -->\n", page)
        page = f"{before}<!-- {name} -->\n{table}<!-- /{name} -->\n{after}"
        print(table)
    PAGE.write_text(page, encoding="utf-8", newline="\n")
    draw_piping_test(params.erosion)


if __name__ == "__main__":
    main()

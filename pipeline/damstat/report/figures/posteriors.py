"""The figure of the Bayesian estimates."""

import pandas as pd
from matplotlib.figure import Figure

from damstat.report import rate_results, words
from damstat.report.figures import canvas
from damstat.report.figures.canvas import BLUE, GREY, VERMILION
from damstat.report.figures.lettering import write
from damstat.report.figures.panel import Panel, Scale, log_scale
from damstat.report.figures.rates import RATE
from damstat.report.results import Results

_CURVES = {"prior": (GREY, "--"), "embankment": (BLUE, "-"), "concrete": (VERMILION, "-"), "all": (canvas.INK, "-")}
_MOST_SOURCES = 3


def for_report(results: Results) -> canvas.Named:
    densities, panels = results.read("posterior_densities"), {}
    for source in rate_results.sources(results, "own", "real", "paper").itertuples():
        if source.source in set(densities.source):
            overall = rate_results.overall(results, source.source)
            fitness = "" if overall is None or overall.fitness == "good" else f"Fitness: {overall.fitness}"
            panels[source.label, fitness] = densities[densities.source == source.source]
    if panels:
        yield "posteriors", prior_and_posterior(dict(list(panels.items())[:_MOST_SOURCES]))


@canvas.styled()
def prior_and_posterior(panels: dict[tuple[str, str], pd.DataFrame]) -> Figure:
    """`panels` has each source's curves, by its name and fitness."""
    subtitle = "The prior is what is assumed before any failure is counted. The taller a curve, the surer the rate."
    figure, top = canvas.chart("How far the record narrows the prior", subtitle, 2.55)
    for place, (group, (colour, _)) in enumerate(_CURVES.items()):
        write(figure, canvas.MARGIN + 1.3 * place, top + 0.02, f"— {words.group(group)}", color=colour, size=8.5)
    step, rates = (canvas.CHART_WIDTH - 0.1) / len(panels), log_scale([4e-6, 2e-3], 4)
    tallest = max(curves.density.max() for curves in panels.values())
    for place, ((label, fitness), curves) in enumerate(panels.items()):
        box = (canvas.MARGIN + step * place, top + 0.6, step - 0.3, 1.45)
        panel = Panel(figure, box, rates, Scale(0, 1.03 * tallest, {}))
        write(figure, panel.left, top + 0.3, words.shortened(label, 32), weight="bold", size=8.5)
        panel.heading(fitness, color=GREY, size=8.5)
        panel.x_axis(RATE)
        for group, (colour, dashes) in _CURVES.items():
            curve = curves[curves.group == group]
            panel.line(curve.rate, curve.density, color=colour, linestyle=dashes, lw=1.3)
    return figure

"""Which figures a report has."""

from damstat.report.figures import breach, canvas, history, outflow, overtopping, posteriors, predictions, rates, risk
from damstat.report.results import Results

# Each has a function `for_report`, which yields the figures that a run has the data for.
_MODULES = [breach, predictions, outflow, rates, history, posteriors, risk, overtopping]


def figures(results: Results) -> canvas.Named:
    for module in _MODULES:
        yield from module.for_report(results)

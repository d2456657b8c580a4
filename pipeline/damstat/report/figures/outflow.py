"""Figures of the outflow through a breach."""

from damstat.report.figures import canvas
from damstat.report.results import Results


def for_report(results: Results) -> canvas.Named:
    yield from ()

"""Draws the figures of a run into reports/figures."""

from damstat.report.figures import breach, canvas, outflow, overtopping, predictions, rates, risk
from damstat.report.results import Results
from damstat.storage.store import REPORTS

# Each has a function `for_report`, which yields the figures that a run has the data for.
_MODULES = [breach, predictions, outflow, rates, risk, overtopping]


def write_figures(results: Results) -> dict[str, bytes]:
    """Each figure's SVG by its name, after writing every figure as SVG and PNG."""
    folder = results.store.folder / REPORTS / "figures"
    folder.mkdir(parents=True, exist_ok=True)
    drawings = {}
    for module in _MODULES:
        for name, figure in module.for_report(results):
            drawings[name] = canvas.rendered(figure, "svg")
            (folder / f"{name}.svg").write_bytes(drawings[name])
            (folder / f"{name}.png").write_bytes(canvas.rendered(figure, "png"))
    return drawings

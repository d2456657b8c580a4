"""Draws the report's figures, each as SVG and PNG."""

from damstat.report.figures import breach, canvas, history, outflow, overtopping, posteriors, predictions, rates, risk
from damstat.report.results import Results
from damstat.storage.store import REPORTS

# Each has a function `for_report`, which yields the figures that a run has the data for.
_MODULES = [breach, predictions, outflow, rates, history, posteriors, risk, overtopping]


def write_figures(results: Results) -> dict[str, bytes]:
    """Writes every figure to reports/figures/, and returns each one's SVG by name."""
    folder, drawings = results.store.folder / REPORTS / "figures", {}
    folder.mkdir(parents=True, exist_ok=True)
    for module in _MODULES:
        for name, figure in module.for_report(results):
            drawings[name] = canvas.rendered(figure, "svg")
            (folder / f"{name}.svg").write_bytes(drawings[name])
            (folder / f"{name}.png").write_bytes(canvas.rendered(figure, "png"))
    return drawings

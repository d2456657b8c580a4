"""The report's figures, each as SVG and PNG."""

from damstat.report.results import Results
from damstat.storage.store import REPORTS, Store

# The content of each figure's files, by its name and then by their ending.
Pictures = dict[str, dict[str, bytes]]


def draw_figures(results: Results) -> Pictures:
    # A run whose second process draws them need not load matplotlib at all.
    from damstat.report.figures import canvas, for_report

    return {
        name: {ending: canvas.rendered(figure, ending) for ending in ("svg", "png")}
        for name, figure in for_report.figures(results)
    }


def write_figures(store: Store, pictures: Pictures) -> None:
    folder = store.folder / REPORTS / "figures"
    folder.mkdir(parents=True, exist_ok=True)
    for name, files in pictures.items():
        for ending, content in files.items():
            (folder / f"{name}.{ending}").write_bytes(content)

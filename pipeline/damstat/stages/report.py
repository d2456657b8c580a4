"""The last stage: everything under reports/."""

from collections.abc import Sequence

from damstat.audit.manifest import write_manifest
from damstat.params import Params
from damstat.report.figures.gallery import write_figures
from damstat.report.memo import FILE as MEMO
from damstat.report.memo import write_run_memo
from damstat.report.page import write_page
from damstat.report.results import Results
from damstat.report.tables import INDEX, write_tables
from damstat.stages.declaration import Stage
from damstat.storage.store import REPORTS, Store

_FILES = ("index.html", MEMO, "tables", "figures", "damstat.xlsx", "manifest.json", "metrics.json")


def work(earlier: Sequence[Stage], store: Store, params: Params) -> None:
    """Writes the tables, figures, page, memo, workbook, index and manifest, of the `earlier` stages' tables."""
    results = Results(store, params)
    write_tables(results, earlier)
    drawings = write_figures(results)
    write_page(results, drawings)
    write_run_memo(results, drawings)
    write_manifest(store, params)


def stage_after(earlier: Sequence[Stage]) -> Stage:
    """The stage, which reads every table of the `earlier` ones."""
    return Stage(
        "report",
        "writing the report",
        lambda store, params: work(earlier, store, params),
        uses=lambda params: params,
        reads=[table for stage in earlier for table in stage.tables()],
        files=[*(f"{REPORTS}/{name}" for name in _FILES), INDEX],
    )

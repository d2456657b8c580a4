"""The last stage: everything under reports/."""

from collections.abc import Sequence

from damstat.audit.manifest import write_manifest
from damstat.params import Params
from damstat.report.gallery import draw_figures, write_figures
from damstat.report.memo.page import FILE as MEMO
from damstat.report.memo.page import write_run_memo
from damstat.report.page import draft_page, write_page
from damstat.report.results import Results
from damstat.report.tables import write_tables
from damstat.stages.declaration import Stage
from damstat.storage.store import REPORTS, Store

_FILES = ("index.html", MEMO, "tables", "figures", "damstat.xlsx", "manifest.json", "metrics.json")


def work(store: Store, params: Params) -> None:
    results = Results(store, params)
    write_tables(results)
    draft = draft_page(results)
    pictures = draw_figures(results)
    write_figures(store, pictures)
    drawings = {name: files["svg"] for name, files in pictures.items()}
    write_page(store, draft, drawings)
    write_run_memo(results, drawings)
    write_manifest(store, params)


def stage_after(earlier: Sequence[Stage]) -> Stage:
    return Stage(
        "report",
        "writing the report",
        work,
        uses=lambda params: params,
        reads=[table for stage in earlier for table in stage.tables()],
        files=[f"{REPORTS}/{name}" for name in _FILES],
    )

"""The last stage: everything under reports/."""

from damstat.audit.manifest import write_manifest
from damstat.params import Params
from damstat.report.page import write_page
from damstat.report.painter import Painter
from damstat.report.tables import write_tables
from damstat.store import Store


def report(store: Store, params: Params, painter: Painter | None = None) -> None:
    write_tables(store)
    write_page(store, params, painter or Painter(store))
    write_manifest(store, params)

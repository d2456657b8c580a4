"""Regenerates the shipped totals of the real US runs: python tools/us_totals.py FOLDER

FOLDER holds the files that pipeline/damstat/rates/sources.yaml names. No row of them is written, only sums.
"""

import re
import sys
from pathlib import Path

import pandas as pd

from damstat.core import notices
from damstat.params import load_params
from damstat.rates import analysis, cells, sources
from damstat.rates.fitness import doubts_of_source
from damstat.rates.inputs import read_inputs
from damstat.rates.population import open_population
from damstat.storage.tables import conform

RAW = Path(__file__).parents[1] / "data" / "raw"
TABLES = {sources.US_CELLS: "rate_cells", sources.US_DOUBTS: "rate_doubts", sources.US_PROFILE: "rate_profile"}
TOTALS = [
    *("source", "cut", "group", "dams", "failures", "dam_years", "clustering", "prior_clustering"),
    *("has_rate", "fitness", "note_codes", "note", "record_note", "group_note"),
]


def totals_of(name: str, folder: Path) -> dict[str, pd.DataFrame]:
    """One source's rows of each shipped file."""
    source = sources.shipped_sources()[name]
    params = load_params(settings=source["settings"])
    with notices.recording():
        rows = read_inputs(folder / source["files"]["inventory"], folder / source["files"]["failures"], None, params)
        with open_population(rows, params.rates) as population:
            tables = analysis.analyse(population, described=True, of_source=list(doubts_of_source(source)))
    files = {
        file: conform(table, tables[table].assign(source=name)).drop_columns("synthetic").to_pandas()
        for file, table in TABLES.items()
    }
    # The other cuts are sums of the cells, and are not shipped a second time.
    rates = tables["failure_rates"]
    rates = rates[~rates.cut.isin(["all", *cells.CUTS])]
    rates = rates.assign(source=name, has_rate=rates.rate.notna()).round({"clustering": 3, "prior_clustering": 3})
    return files | {sources.US_TOTALS: rates[TOTALS]}


def totals(folder: Path) -> dict[str, pd.DataFrame]:
    """Each shipped file's rows, by its path under data/raw/."""
    runs = [totals_of(name, folder) for name in sources.real_sources()]
    return {file: pd.concat([run[file] for run in runs], ignore_index=True) for file in runs[0]}


def as_text(table: pd.DataFrame) -> str:
    """A table as its file holds it."""
    return table.to_csv(index=False, lineterminator="\n", float_format="%.10g")


if __name__ == "__main__":
    for file, table in totals(Path(sys.argv[1])).items():
        (RAW / file).write_text(as_text(table), "utf-8", newline="\n")
        provenance = (RAW / file).with_suffix(".provenance.yaml")
        text = re.sub(r"(?m)^sha256: .*", f"sha256: {notices.checksum(RAW / file)}", provenance.read_text("utf-8"))
        provenance.write_text(text, "utf-8", newline="\n")

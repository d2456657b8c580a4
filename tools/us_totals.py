"""Regenerates the shipped totals of the real US runs: python tools/us_totals.py FOLDER

FOLDER holds the files that pipeline/damstat/rates/sources.yaml names. No row of them is written, only sums.
"""

import re
import sys
from pathlib import Path

import pandas as pd

from damstat.core import notices
from damstat.params import load_params
from damstat.rates import analysis, sources
from damstat.rates.inputs import read_inputs
from damstat.rates.population import open_population

RAW = Path(__file__).parents[1] / "data" / "raw"
COLUMNS = {
    sources.US_TOTALS: [
        *("source", "cut", "group", "dams", "failures", "dam_years", "clustering"),
        *("has_rate", "fitness", "note_codes", "note"),
    ],
    sources.US_PROFILE: ["source", "axis", "band", "type_group", "dams", "failures", "dam_years"],
}


def totals_of(name: str, folder: Path) -> dict[str, pd.DataFrame]:
    source = sources.shipped_sources()[name]
    params = load_params(settings=source["settings"])
    with notices.recording():
        rows = read_inputs(folder / source["files"]["inventory"], folder / source["files"]["failures"], None, params)
        with open_population(rows, params.rates) as population:
            rates = analysis.analyse(population)["failure_rates"]
            profile = analysis.describe(population, rates)["rate_profile"]
    rates = rates.assign(has_rate=rates.rate.notna(), clustering=rates.clustering.round(3))
    tables = {sources.US_TOTALS: rates, sources.US_PROFILE: profile}
    return {file: table.assign(source=name)[COLUMNS[file]] for file, table in tables.items()}


def totals(folder: Path) -> dict[str, pd.DataFrame]:
    runs = [totals_of(name, folder) for name, source in sources.shipped_sources().items() if "files" in source]
    return {file: pd.concat([run[file] for run in runs], ignore_index=True) for file in COLUMNS}


def as_text(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, lineterminator="\n", float_format="%.10g")


if __name__ == "__main__":
    for file, table in totals(Path(sys.argv[1])).items():
        (RAW / file).write_text(as_text(table), "utf-8", newline="\n")
        provenance = (RAW / file).with_suffix(".provenance.yaml")
        text = re.sub(r"(?m)^sha256: .*", f"sha256: {notices.checksum(RAW / file)}", provenance.read_text("utf-8"))
        provenance.write_text(text, "utf-8", newline="\n")

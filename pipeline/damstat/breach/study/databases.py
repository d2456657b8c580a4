"""Reads the breach databases, classes their cases, and merges the two shipped ones."""

from pathlib import Path

import pandas as pd

from damstat.core import db, notices
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.ingest.table import read_table
from damstat.params import Params, flat
from damstat.storage.rawdata import raw_file

WAHL, XU, MERGED = "wahl1998", "xu_zhang2009", "merged"


def read_cases(source: Source, database: str, params: Params) -> pd.DataFrame:
    table = read_table(source, "cases", params)
    rows = table.frame()
    position = pd.Series(range(1, len(rows) + 1)).astype("str")
    rows["case_id"] = rows.case_id.fillna(
        "row " + rows.source_row.astype("str") if "case_id" in table.headers else position
    )
    repeated = rows[rows.case_id.duplicated()]
    if len(repeated):
        first = repeated.iloc[0]
        raise InputError(
            f'{table.place(first.source_row, "case_id")}: "{first.case_id}" is used twice. Give each case its own.'
        )
    rows["name"] = rows.name.fillna("case " + rows.case_id)
    if not params.breach.use_bounds:
        for row, qualifiers in rows.qualifiers.dropna().items():
            rows.loc[row, [note.split()[0] for note in qualifiers.split("; ")]] = float("nan")
    return with_classes(rows, params).assign(database=database, origin=database, file=table.name)


def with_classes(rows: pd.DataFrame, params: Params) -> pd.DataFrame:
    with db.connect(flat(params.breach)) as connection:
        db.register(connection, "case_rows", rows)
        return db.frame(connection, db.sql_file("breach/study/classes"))


def shipped_databases(params: Params) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cases of all three shipped databases, and the cross-reference between the two sources."""
    params = params.for_shipped_files()
    wahl = read_cases(raw_file(f"breach/{WAHL}.csv"), WAHL, params)
    xu = read_cases(raw_file(f"breach/{XU}.csv"), XU, params)
    links = pd.read_csv(raw_file("breach/cross_reference.csv"), dtype="str")
    for cases, side in ((wahl, "wahl"), (xu, "xu")):
        names = cases.set_index("case_id").name
        stale = links[links[f"{side}_case_id"].map(names) != links[f"{side}_name"]]
        if len(stale):
            raise InputError(
                f"cross_reference.csv, row {stale.index[0] + 2}: {cases.file[0]} has no case "
                f"{stale.iloc[0][f'{side}_case_id']} of that name. Correct the row, or delete it."
            )
    # Wahl's row stands whole. Only Xu and Zhang rate erodibility, so their rating is kept beside it.
    ratings = links.set_index("wahl_case_id").xu_case_id.map(xu.set_index("case_id").rated_erodibility)
    shared = wahl.assign(rated_erodibility=wahl.rated_erodibility.fillna(wahl.case_id.map(ratings)))
    new = xu[~xu.case_id.isin(links.xu_case_id)]
    last = int(pd.to_numeric(wahl.case_id, errors="coerce").max())
    new = new.assign(case_id=[str(last + number) for number in range(1, len(new) + 1)])
    merged = pd.concat([shared, new]).assign(database=MERGED)
    return pd.concat([wahl, xu, merged], ignore_index=True), links


def set_aside_cases() -> pd.DataFrame:
    return pd.read_csv(raw_file("breach/set_aside.csv"), dtype="str")


def user_databases(params: Params) -> list[pd.DataFrame]:
    taken = {WAHL, XU, MERGED}
    databases = []
    for path in dict.fromkeys(params.files.breach):
        name = stem = _stem(path)
        while name in taken:
            name += "_own"
        if name != stem:
            notices.warn(f'{path.name}: the name "{stem}" is taken, so this database is called "{name}".')
        taken.add(name)
        databases.append(read_cases(path, name, params))
    return databases


def _stem(path: Path) -> str:
    packed = path.suffix.lower() in (".gz", ".zip")
    return Path(path.stem).stem if packed else path.stem

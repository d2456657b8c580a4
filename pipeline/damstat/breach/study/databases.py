"""Reads the breach databases, gives each case its classes, and merges Wahl's cases with Xu and Zhang's."""

import os
import re
import unicodedata
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.study.messages import Warn
from damstat.core import db, notices
from damstat.core.db import TEXT
from damstat.core.errors import InputError
from damstat.ingest.sources import Source
from damstat.ingest.table import read_table
from damstat.params import Params
from damstat.storage.rawdata import raw_file

WAHL, XU, MERGED, FROEHLICH = "wahl1998", "xu_zhang2009", "merged", "froehlich2016"
SOURCES = {
    WAHL: "Wahl 1998, Reclamation report DSO-98-004, Table A1",
    XU: "Xu and Zhang 2009",
    FROEHLICH: "Froehlich 2016",
}
SHIPPED = (*SOURCES, MERGED)
_CROSS_REFERENCES = ("cross_reference.csv", "froehlich2016_cross_reference.csv")
_NOT_THE_NAME = ("dam", "reservoir", "res", "lake", "the", "no", "failure", "breach")
_SHORT_FOR = {"cr": "creek", "ck": "creek", "crk": "creek", "fk": "fork", "n": "north", "s": "south"}
_CLASS_INPUTS = ["construction", "dam_type", "erodibility", "failure_time_h", "tf1_h", "tf2_h", "tf3_h"]
# What a dam stands on, or lacks, up to the end of the clause: "on weathered rock", "no core wall".
_ASIDE = r"\b(on|onto|upon|over|into|near|against|no|not|without)\s.*?([,;.]|\bwith\b|$)"
# "founded in weathered rock", "non-rockfill", and words that only look like a keyword: caprock, resurfacing, Wallace.
_NOT_THE_BODY = r"\bin (\w+ ){0,2}rock\b|\bnon-?\w+|\w+(rock|facing)\b|\bwall[a-rt-z]\w*"
_MATERIAL = "(rock|stone|masonry)"


class Shipped(NamedTuple):
    """The cases of the shipped databases, and the links between them."""

    cases: pd.DataFrame
    # The dams that both Wahl, and Xu and Zhang, list.
    cross_reference: pd.DataFrame
    # For each case that `merged` takes from another source: its `source` and `case_id`, and its `merged_case_id`.
    twins: pd.DataFrame

    def database(self, name: str) -> pd.DataFrame:
        """The cases of the database of this name."""
        return self.cases[self.cases.database == name]


def read_cases(source: Source, database: str, params: Params) -> pd.DataFrame:
    """The rows of `breach_cases` for one file or DataFrame, under the name `database`."""
    return with_classes(_unclassed(source, database, params), params)


def _unclassed(source: Source, database: str, params: Params) -> pd.DataFrame:
    table = read_table(source, "cases", params)
    rows = table.frame()
    if rows.case_id.isna().any():
        numbered = "case_id" in table.headers
        labels = [f"row {row}" if numbered else str(place) for place, row in enumerate(rows.source_row, 1)]
        rows["case_id"] = rows.case_id.fillna(pd.Series(labels, dtype=TEXT))
    if not rows.case_id.is_unique:
        first = rows[rows.case_id.duplicated()].iloc[0]
        raise InputError(
            f'{table.place(first.source_row, "case_id")}: "{first.case_id}" is used twice. Give each case its own.'
        )
    rows["name"] = rows.name.fillna("case " + rows.case_id)
    if not params.breach.use_bounds:
        for row, qualifiers in rows.qualifiers.dropna().items():
            rows.loc[row, [note.split()[0] for note in qualifiers.split("; ")]] = float("nan")
    return rows.assign(database=database, origin=database, file=table.name)


def wahl_cases(params: Params) -> pd.DataFrame:
    """Wahl's 108 cases, as rows of `breach_cases`."""
    return read_cases(raw_file(f"breach/{WAHL}.csv"), WAHL, params.for_shipped_files())


def shipped_databases(params: Params) -> Shipped:
    """The three shipped databases, and the one that merges the first two."""
    params = params.for_shipped_files()
    sources = [_unclassed(raw_file(f"breach/{name}.csv"), name, params) for name in (WAHL, XU, FROEHLICH)]
    classed = with_classes(pd.concat(sources), params)
    wahl, xu, froehlich = (classed[classed.database == name] for name in (WAHL, XU, FROEHLICH))
    names = dict(zip(zip(classed.database, classed.case_id, strict=True), classed.name, strict=True))
    links, later = (_links(file, names) for file in _CROSS_REFERENCES)

    # Wahl's row stands whole. Only Xu and Zhang rate erodibility, so their rating is kept beside it.
    merged_id = {(XU, xu_id): wahl_id for xu_id, wahl_id in zip(links.xu_case_id, links.wahl_case_id, strict=True)}
    ratings = {merged_id.get((XU, case)): rating for case, rating in zip(xu.case_id, xu.rated_erodibility, strict=True)}
    shared = wahl.assign(rated_erodibility=wahl.rated_erodibility.fillna(wahl.case_id.map(ratings)))
    new = xu[~xu.case_id.isin(links.xu_case_id)]
    last = int(pd.to_numeric(wahl.case_id, errors="coerce").max())
    numbers = {case: str(last + number) for number, case in enumerate(new.case_id, 1)}
    merged = pd.concat([shared, new.assign(case_id=list(numbers.values()))]).assign(database=MERGED)

    for row in later.itertuples():
        known_to_wahl = isinstance(row.wahl_case_id, str)
        merged_id[FROEHLICH, row.froehlich_case_id] = row.wahl_case_id if known_to_wahl else numbers.get(row.xu_case_id)
    twins = pd.DataFrame(
        [(*key, one) for key, one in merged_id.items()], columns=["source", "case_id", "merged_case_id"]
    )
    return Shipped(pd.concat([wahl, xu, merged, froehlich], ignore_index=True), links, twins.dropna())


def _links(file: str, names: dict[tuple[str, str], str]) -> pd.DataFrame:
    """A cross-reference, once each of its cases is known to have the name that it gives."""
    links = pd.read_csv(raw_file(f"breach/{file}"), dtype="str")
    for side, database in (("wahl", WAHL), ("xu", XU), ("froehlich", FROEHLICH)):
        pairs = zip(links.get(f"{side}_case_id", []), links.get(f"{side}_name", []), strict=True)
        for row, (case_id, name) in enumerate(pairs, 2):
            if isinstance(case_id, str) and names.get((database, case_id)) != name:
                raise InputError(
                    f"{file}, row {row}: {database}.csv has no case {case_id} of that name. "
                    "Correct the row, or delete it."
                )
    return links


def set_aside_cases() -> pd.DataFrame:
    """The cases that Wahl's 1998 report leaves out of an equation's row."""
    return pd.read_csv(raw_file("breach/set_aside.csv"), dtype="str")


def user_databases(params: Params) -> list[pd.DataFrame]:
    """The cases of each file of `files.breach`, as a database named after the file."""
    databases: dict[str, pd.DataFrame] = {}
    for path in dict.fromkeys(params.files.breach):
        name = free_name(path, databases)
        databases[name] = read_cases(path, name, params)
    return list(databases.values())


def databases_in_use(cases: Source | None, params: Params) -> list[pd.DataFrame]:
    """The database that `cases` holds, or the shipped one that it names; else those of `files.breach`, or Wahl's."""
    if cases is None:
        return user_databases(params) or [wahl_cases(params)]
    if isinstance(cases, str) and cases in SHIPPED and not Path(cases).is_file():
        return [shipped_databases(params).database(cases)]
    return [read_cases(cases, "own", params)]


def sources_of(cases: pd.DataFrame) -> list[str]:
    """The citation of each shipped source of these cases, and the name of each of the user's files."""
    return [SOURCES.get(origin, file) for origin, file in cases[["origin", "file"]].drop_duplicates().to_numpy()]


def in_words(cases: pd.DataFrame) -> str:
    """Where one database's cases are from, such as "Wahl 1998 with new.csv"."""
    names = cases[["origin", "file"]].drop_duplicates().to_numpy()
    first, *others = (SOURCES[origin].partition(",")[0] if origin in SOURCES else file for origin, file in names)
    return f"{first} with {' and '.join(others)}" if others else first


def free_name(source: Source, taken: Collection[str]) -> str:
    """A name for a user's cases that no other database has: their file's, where that is free."""
    if not isinstance(source, str | os.PathLike):
        return f"added{len(taken) + 1}" if taken else "added"
    name = stem = file_stem(Path(source))
    while name in (*SHIPPED, *taken):
        name += "_own"
    if name != stem:
        notices.warn(Warn.DATABASE_RENAMED, file=Path(source).name, taken=stem, name=name)
    return name


def dam_key(name: str) -> str:
    """What the spellings of one dam's name share: "Teton Dam" and "Teton, Idaho" both give teton."""
    key = _bare_name(name)
    return _other_spellings().get(key, key)


def _bare_name(name: str) -> str:
    letters = "".join(one for one in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(one))
    words = re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|'", "", letters).partition(",")[0])
    kept = " ".join(_SHORT_FOR.get(word, word) for word in words if word not in _NOT_THE_NAME)
    # Hell Hole is Hellhole, but Site 1-12 is not Site 11-2.
    return re.sub(r"(?<!\d) | (?!\d)", "", kept) or letters


@cache
def _other_spellings() -> dict[str, str]:
    """The later sources' names for a dam, each with the earliest source's."""
    spellings: dict[str, str] = {}
    for file in _CROSS_REFERENCES:
        links = pd.read_csv(raw_file(f"breach/{file}"), dtype="str")
        for names in links.filter(["wahl_name", "xu_name", "froehlich_name"]).to_numpy().tolist():
            first, *others = (_bare_name(name) for name in names if isinstance(name, str))
            spellings |= dict.fromkeys(others, first)
    return spellings


def listed_in(database: str, cases: pd.DataFrame) -> np.ndarray | None:
    """Which cases are in a shipped database, going by name, or come from a file; None if `database` is neither."""
    if database in SHIPPED:
        files = [f"breach/{name}.csv" for name in ((WAHL, XU) if database == MERGED else (database,))]
        listed = {dam_key(name) for file in files for name in pd.read_csv(raw_file(file), usecols=["name"]).name}
        return np.array([dam_key(name) in listed for name in cases.name])
    from_file = np.array([database in (file, file_stem(Path(file))) for file in cases.file])
    return from_file if from_file.any() else None


def file_stem(path: Path) -> str:
    """The file's name without its extension, nor that of its archive."""
    packed = path.suffix.lower() in (".gz", ".zip")
    return Path(path.stem).stem if packed else path.stem


def with_classes(rows: pd.DataFrame, params: Params) -> pd.DataFrame:
    """`rows` with their type, erodibility, fill and failure time: as stated, else from the construction text."""
    breach = params.breach
    variables = {
        "breach.observed_time": breach.observed_time,
        "breach.assume_classes": breach.assume_classes,
        "breach.resistant_words": list(breach.resistant_words),
        "breach.earthfill_words": list(breach.earthfill_words),
        "incidental_text": _incidental_text(breach.incidental_words),
    }
    with db.connect(variables) as connection:
        db.register(connection, "case_rows", rows[_CLASS_INPUTS])
        classes = db.frame(connection, db.sql_file("breach/study/classes"))
    return rows.reset_index(drop=True).assign(**{name: classes[name] for name in classes.columns})


def _incidental_text(words: tuple[str, ...]) -> str:
    """A pattern for text that does not say what the dam's body is made of: "rock riprap", "parapet wall"."""
    any_word = "|".join(re.escape(word.lower()) for word in words)
    # Text that opens with "rockfill" is about the body, whatever follows.
    before = rf"(\srock-?fill[- ]|{_MATERIAL}[- ])?"
    after = rf"([- ](facing|wall))?(( \w+)? (of|by|in|from) (\w+ )?{_MATERIAL}(-?fill)?)?"
    return rf"{_ASIDE}|{before}\b({any_word})\w*{after}|{_NOT_THE_BODY}"

"""Joins a user's cases to a database without counting a dam twice, and says what they changed."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from damstat.breach.study import databases
from damstat.breach.study.messages import Warn
from damstat.core import notices
from damstat.core.db import TEXT
from damstat.core.errors import some
from damstat.ingest.sources import Source
from damstat.params import Params

_SIZES = ["water_depth_m", "water_volume_m3", "dam_height_m", "storage_m3", "breach_height_m"]
_OBSERVED = ["breach_width_m", "peak_outflow_m3s", "failure_time_h", "eroded_volume_m3"]
# Two cases are one if they share this many numbers, one of them observed, and each agrees to within rounding.
_SAME_NUMBERS, _ROUNDING = 3, 0.005
_WHOLE_COUNTRY = ("usa", "us", "unitedstates")
_YEAR = re.compile(r"\b(18|19|20)\d\d\b")
# A case that is left out should be named, unless a whole database was added again.
_MOST_NAMED = 50
_STATISTICS = ["n_before", "n_after", "mean_error", "band_2se"]


class _Case(NamedTuple):
    name: str
    places: list[str]
    year: float
    numbers: np.ndarray


def read_added(sources: Sequence[Source], params: Params) -> pd.DataFrame:
    """The cases to add. Each has its file's name as its `origin`, and in its `case_id`."""
    # They are breach databases, so what is said of those holds unless `input.add` says otherwise.
    options = {**params.input.by_role.get("breach", {}), **params.input.by_role.get("add", {})}
    params = params.using(replace(params.input, by_role={"breach": options}))
    files: dict[str, pd.DataFrame] = {}
    for source in sources:
        name = databases.free_name(source, files)
        rows = databases.read_cases(source, name, params)
        files[name] = rows.assign(
            name=rows.name.mask(rows.name == "case " + rows.case_id, f"{name} " + rows.name),
            case_id=f"{name} " + rows.case_id,
        )
    return pd.concat(files.values(), ignore_index=True)


def joined(base: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """A new database, such as wahl1998+new: the cases of `base`, and those of `added` that are other failures."""
    both = pd.concat([base, added], ignore_index=True)
    numbers, years = both[_SIZES + _OBSERVED].to_numpy(float), both.year_failed.to_numpy(float, na_value=np.nan)
    earlier: dict[object, list[_Case]] = defaultdict(list)
    repeats: dict[int, str] = {}
    namesakes = []
    for row, name in enumerate(both.name):
        dated = _YEAR.search(name)
        case = _Case(
            name, _places(name), float(dated[0]) if dated and np.isnan(years[row]) else years[row], numbers[row]
        )
        dam, marks = databases.dam_key(name), _marks(case)
        if row >= len(base):
            # Teton 1976 may be Teton, but Site 1976 is not Site 1977.
            named = earlier[dam] + (earlier[databases.dam_key(_YEAR.sub("", name))] if dated else [])
            same = [other for other in named if not _told_apart(case, other)]
            same += [other for mark in marks for other in earlier[mark] if _same_numbers(case, other)]
            if same:
                repeats[row] = name if name == same[0].name else f"{name} (as {same[0].name})"
                continue
            namesakes += [f"{name} (beside {other.name})" for other in named[:1]]
        for key in (dam, *marks):
            earlier[key].append(case)
    database = base.database.iloc[0]
    if repeats:
        dams = some([f'"{text}"' for text in repeats.values()], _MOST_NAMED)
        notices.warn(Warn.ALREADY_THERE, count=len(repeats), total=len(added), database=database, dams=dams)
    if namesakes:
        notices.warn(Warn.NAMESAKES, dams=some([f'"{text}"' for text in namesakes], _MOST_NAMED))
    name = "+".join([database, *added.origin.unique()])
    return both.assign(database=name, added_to=database, added=both.index >= len(base)).drop(index=list(repeats))


def _places(name: str) -> list[str]:
    """The letters after each comma, as in "Teton, Idaho, USA"; but not a country that could hold any other place."""
    places = [re.sub(r"[\W\d_]", "", part) for part in name.casefold().split(",")[1:]]
    return [place for place in places if place and place not in _WHOLE_COUNTRY]


def _told_apart(one: _Case, other: _Case) -> bool:
    """Whether two cases of one name failed in different years, or share none of their places."""
    shared = [_same_place(first, second) for first in one.places for second in other.places]
    return bool(abs(one.year - other.year) > 1) or (bool(shared) and not any(shared))


def _same_place(first: str, second: str) -> bool:
    """Whether one is the other, or may be short for it, as ID and Penn. are."""
    short, long = sorted((first, second), key=len)
    letters = iter(long)
    return long[0] == short[0] and all(letter in letters for letter in short)


def _marks(case: _Case) -> list[tuple[int, str, int, str]]:
    """Each size with each observed value, rounded. Only cases that share such a pair need be compared."""
    cells = [(place, f"{value:.3g}") for place, value in enumerate(case.numbers.tolist()) if value > 0]
    return [(*size, *seen) for size in cells for seen in cells if size[0] < len(_SIZES) <= seen[0]]


def _same_numbers(one: _Case, other: _Case) -> bool:
    gaps = np.abs(one.numbers - other.numbers)
    return bool(np.isfinite(gaps).sum() >= _SAME_NUMBERS and not (gaps > _ROUNDING * other.numbers).any())


def changes(table: pd.DataFrame, errors: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    """The rows of `breach_additions`: each row of a joined database, beside what it was without the added cases."""
    cases = cases.dropna(subset="added_to")
    added = cases[cases.added.astype(bool)]
    keys = ["method", "equation"]
    previous = table[["database", *keys, *_STATISTICS]].rename(
        columns={"database": "added_to"} | {name: f"previous_{name}" for name in _STATISTICS}
    )
    outliers = errors[errors.status == "outlier"].merge(added[["database", "case_id"]])
    names = {key: "; ".join(rows) for key, rows in outliers.groupby(["database", *keys]).name}
    rows = table.merge(cases[["database", "added_to"]].drop_duplicates()).merge(previous)
    named = [names.get(key) for key in zip(rows.database, rows.method, rows.equation, strict=True)]
    return rows.assign(added_outliers=pd.Series(named, dtype=TEXT))

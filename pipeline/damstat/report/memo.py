"""The memo: one dam and its pool levels on a few printable pages, which need no other file and no network.

Pool levels are numbered from 1, and told apart by `source_row`.
"""

import platform
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from importlib.metadata import version
from os.path import commonprefix
from pathlib import Path
from typing import Any

import pandas as pd

from damstat.core.units import convert
from damstat.params import Params, flat
from damstat.report import templating, words
from damstat.report.figures import canvas, outflow
from damstat.report.formulas import formulas
from damstat.report.results import Results
from damstat.storage.store import REPORTS

FILE = "memo.html"
_LIBRARIES = ("numpy", "pandas", "scipy", "duckdb")
TABLES = (
    "outflow_dams",
    "outflow_hydrographs",
    "outflow_summary",
    "outflow_assumptions",
    "predictions",
    "predictions_by_method",
    "equations",
)
_SI = {"m": "m", "m2": "m2", "m3": "m3", "m3s": "m3/s", "h": "h"}
_US = {"m": "ft", "m2": "acres", "m3": "acre-ft", "m3s": "cfs", "h": "h"}
_CELLS = ("value", "lower", "upper")
# These columns of `outflow_dams` are results, and the others inputs.
_ROUTED = "routed_"
_MOST_NAMED = 6


def memo_page(
    tables: Mapping[str, pd.DataFrame], cases: pd.DataFrame, params: Params, drawing: bytes | None = None
) -> str:
    """The memo's HTML, from `TABLES`. `cases` is the database behind the limits, and `drawing` the flood's SVG."""
    if drawing is None and len(tables["outflow_hydrographs"]):
        drawing = canvas.rendered(outflow.hydrographs(tables["outflow_hydrographs"], params.predict.units), "svg")
    template = templating.environment().get_template("memo.html")
    content = Memo(tables, params.predict.units)
    return template.render(
        memo=content,
        flags=gathered_flags(content),
        headline_flags=headline_flags(content),
        side_by_side=side_by_side,
        drawing=drawing,
        cases=cases,
        params=params,
        changed=_changed_parameters(params),
        libraries={"Python": platform.python_version()} | {name: version(name) for name in _LIBRARIES},
    )


def _changed_parameters(params: Params) -> dict[str, str]:
    usual, own = (flat(one.breach, one.outflow) for one in (Params(), params))
    return {
        key: value.name if isinstance(value, Path) else str(value)
        for key, value in own.items()
        if value != usual[key] and key != "outflow.memo_date"
    }


def write_run_memo(results: Results, drawings: Mapping[str, bytes]) -> None:
    """Writes a run's memo. `drawings` holds the report's figures, so that the hydrographs are drawn once."""
    tables = {name: results.read(name) for name in TABLES}
    cases = results.read("breach_cases", database="merged")
    params = results.params
    if not params.files.dams:
        params = params.using(params.outflow.for_any_dam())
    page = memo_page(tables, cases, params, drawings.get("hydrographs"))
    (results.store.folder / REPORTS / FILE).write_text(page, encoding="utf-8", newline="\n")


class Memo:
    """A memo's tables, arranged for its page."""

    def __init__(self, tables: Mapping[str, pd.DataFrame], units: str) -> None:
        self.dams, self.equations = tables["outflow_dams"], tables["equations"]
        self.labels = dict(zip(self.equations.equation, self.equations.label, strict=True))
        self.formulas = formulas(self.equations, whole=True)
        self.has_inflow = bool((tables["outflow_hydrographs"].inflow_m3s > 0).any())
        self.units = _US if units == "us" else _SI
        numbers = pd.Series(range(1, len(self.dams) + 1), self.dams.source_row)
        self.has_pools = len(self.dams) > 1
        self.title, short_names = _title_and_rest(self.dams.name.tolist())
        self.pools = (
            [f"{number}. {name}" for number, name in enumerate(short_names, 1)] if self.has_pools else short_names
        )

        def own(table: str) -> pd.DataFrame:
            rows = tables[table][tables[table].source_row.isin(numbers.index)]
            pool = rows.source_row.map(numbers)
            return rows.assign(number=pool, pool=[self.pools[number - 1] for number in pool])

        self.predictions, self.summary = own("predictions"), own("outflow_summary")
        self.by_method, self.stated = own("predictions_by_method"), tables["outflow_assumptions"]

    def unit(self, ending: str) -> str:
        """The memo's unit for a column's ending, such as ft for m."""
        return words.unit(self.units[ending])

    @cached_property
    def recommended(self) -> pd.DataFrame:
        """The rows of the recommended values."""
        rows = self.predictions
        return rows[
            rows.equation.isin([name for name in self.labels if name.startswith("recommended_")]) & rows.value.notna()
        ]

    @cached_property
    def routed_method(self) -> str:
        """The method whose breach was routed."""
        return str(self.summary.equation.iloc[0])

    @cached_property
    def headline(self) -> pd.DataFrame:
        """The summary of the routed flood with the highest peak, by quantity. It is empty if nothing was routed."""
        peaks = self.summary[self.summary.quantity == "peak_outflow"]
        return self.summary[self.summary.number.isin(peaks.nlargest(1, "value").number)].set_index("quantity")

    def breaches(self) -> pd.DataFrame:
        """Each pool's breach as it was routed, and the water as it started, in the memo's units."""
        rows = self.dams.assign(pool=self.pools, number=range(1, len(self.pools) + 1))
        return self._converted(rows.dropna(subset="routed_bottom_width_m"))

    @cached_property
    def has_other_pool(self) -> bool:
        """Whether a breach starts from another pool than the one that was given."""
        return bool(((self.dams.routed_water_depth_m / self.dams.water_depth_m - 1).abs() > 0.001).any())

    def used_equations(self) -> pd.DataFrame:
        """The rows of `equations` behind any of the memo's numbers. Those behind the routed breach come first."""
        rows = self.equations
        routed = self._with_named(rows.equation[rows.method == self.routed_method])
        others = self._with_named(self.predictions.equation[self.predictions.value.notna()])
        rows = rows.assign(is_routed=rows.equation.isin(routed))[rows.equation.isin(routed | others)]
        return rows.sort_values("is_routed", ascending=False, kind="stable")

    def _with_named(self, names: Iterable[str]) -> set[str]:
        """These equations, and those that their formulas name."""
        chosen = set(names)
        text = " ".join(self.equations.formula[self.equations.equation.isin(chosen)])
        named = set(re.findall(r"\w+", text)) & set(self.labels)
        return chosen if named <= chosen else self._with_named(chosen | named)

    def rule(self, formula: str) -> str:
        """A recommended value's rule, with each equation's name in place of its id."""
        names = {
            row.equation: f"{row.label} ({words.plain(row.quantity).lower()})" for row in self.equations.itertuples()
        }
        return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), formula).replace("*", "×")

    def inputs(self) -> pd.DataFrame:
        """A row for each input that is given, with a column of text for each pool, and whether it `varies`."""
        rows = []
        not_inputs = ["name", "source_row", *(column for column in self.dams if str(column).startswith(_ROUTED))]
        for column, values in self.dams.drop(columns=not_inputs).dropna(axis=1, how="all").items():
            label, texts = self._input(str(column), values)
            rows.append({"input": label, "varies": len(set(texts)) > 1} | dict(zip(self.pools, texts, strict=True)))
        return pd.DataFrame(rows, columns=["input", "varies", *self.pools])

    def _input(self, column: str, values: pd.Series) -> tuple[str, list[str]]:
        stem, _, ending = column.rpartition("_")
        if column == "erosion_rate_m_h":
            stem, si, unit = "erosion_rate", "m/h", f"{self.units['m']}/h"
        elif ending in _SI:
            si = _SI[ending]
            unit = "yd3" if stem == "embankment_volume" and self.units is _US else self.units[ending]
        else:
            shown = values if column == "dam_id" else values.map(lambda value: words.plain(value).lower())
            return words.plain(column), shown.where(values.notna(), "not given").tolist()
        numbers = [f"{float(f'{convert(value, si, unit):.6g}'):,.12g} {words.unit(unit)}" for value in values]
        return words.plain(stem), pd.Series(numbers, values.index).where(values.notna(), "not given").tolist()

    def assumptions(self) -> list[str]:
        """Those that hold for every pool, and then each pool's own."""
        stated = self.stated[self.stated.name.isna()].assumption.tolist()
        for row, rows in self.stated.groupby("source_row", sort=False):
            number = self.dams.source_row.tolist().index(row) + 1
            stated += [f"Pool {number}. {' '.join(rows.assumption)}"] if self.has_pools else rows.assumption.tolist()
        return stated

    def methods(self) -> pd.DataFrame:
        """`predictions_by_method` in the memo's units, without the endings of the columns' names."""
        rows = self.by_method[self.by_method.breach_width_m.notna() | self.by_method.failure_time_h.notna()]
        return self._converted(rows).assign(label=rows.method.map(self.method_label))

    def _converted(self, rows: pd.DataFrame) -> pd.DataFrame:
        converted = {}
        for column in rows:
            stem, _, ending = str(column).rpartition("_")
            if ending in _SI:
                converted[stem] = rows[column] * convert(1.0, _SI[ending], self.units[ending])
        return rows.assign(**converted)

    def method_label(self, method: str) -> str:
        """What the names of a method's equations have in common."""
        names = [label.split(",")[0] for name, label in self.labels.items() if name.split("_")[0] == method]
        return commonprefix(names).strip(" (") or words.plain(method)

    def peaks(self) -> pd.DataFrame:
        """The peak by each equation, the recommended one first, with a column for each pool."""
        rows = self.predictions[(self.predictions.quantity == "peak_outflow") & self.predictions.value.notna()]
        rows = rows.sort_values("equation", key=lambda names: ~names.isin(self.recommended.equation), kind="stable")
        return side_by_side(rows, "equation", "number")


def side_by_side(rows: pd.DataFrame, down: str, across: str) -> pd.DataFrame:
    """A row for each value of `down`, with the columns value_X, lower_X and upper_X for each X of `across`."""
    table: dict[Any, dict[str, Any]] = {}
    for row in rows.to_dict("records"):
        table.setdefault(row[down], {down: row[down]}).update({f"{cell}_{row[across]}": row[cell] for cell in _CELLS})
    return pd.DataFrame(table.values())


def _title_and_rest(names: list[str]) -> tuple[str, list[str]]:
    """Names such as "Jamestown, full" and "Jamestown, half full" share their dam's."""
    dams, _, rests = zip(*(name.partition(", ") for name in names), strict=True)
    if len(names) > 1 and len(set(dams)) == 1 and all(rests):
        return dams[0], list(rests)
    return names[0] if len(set(names)) == 1 else "", names


def gathered_flags(memo: Memo) -> pd.DataFrame:
    """Each flag with the methods and pools that have it. Those that bear on the recommended values come first."""
    found = pd.DataFrame(_every_flag(memo), columns=["flag", "source", "number", "on_answer"])
    rows = [
        (str(flag)[:1].upper() + str(flag)[1:], _where(some, len(memo.pools)), some.on_answer.any())
        for flag, some in found.groupby("flag", sort=False)
    ]
    table = pd.DataFrame(rows, columns=["flag", "where", "on_answer"])
    about = {True: "On the routed flood or the recommended values", False: "On other methods only"}
    return table.assign(about=table.on_answer.map(about)).sort_values("on_answer", ascending=False, kind="stable")


def _every_flag(memo: Memo) -> Iterator[tuple[str, str, int, bool]]:
    said = set()
    for flag, row in _split(memo.by_method):
        said.add((flag, row.number))
        yield flag, memo.method_label(row.method), row.number, row.method in ("recommended", memo.routed_method)
    for flag, row in _split(memo.summary):
        if (flag, row.number) not in said:
            yield flag, "Routing", row.number, True
    peaks = memo.predictions[(memo.predictions.quantity == "peak_outflow") & memo.predictions.value.notna()]
    for flag, row in _split(peaks):
        if row.equation.split("_")[0] not in set(memo.by_method.method):
            yield flag, memo.labels[row.equation], row.number, False


def _split(rows: pd.DataFrame) -> Iterator[tuple[str, Any]]:
    for row in rows.dropna(subset="flags").itertuples():
        for code, flag in zip(str(row.flag_codes).split("; "), str(row.flags).split("; "), strict=True):
            # A memo has no columns, so `crest_width_m` becomes the crest width.
            yield re.sub(r"_m[23]?\b", "", flag).replace("_", " ") if code == "needs" else flag, row


def _where(found: pd.DataFrame, pools: int) -> str:
    """Such as "Recommended, Froehlich 1995. At pools 3, 4: MacDonald 1984."."""
    numbers: dict[str, set[int]] = {}
    for source, number in zip(found.source, found.number, strict=True):
        numbers.setdefault(source, set()).add(number)
    sources: dict[str, list[str]] = {"": []}
    for source, some in numbers.items():
        place = f"At pool{'s' if len(some) > 1 else ''} {', '.join(map(str, sorted(some)))}: "
        sources.setdefault("" if len(some) == pools else place, []).append(source)
    return " ".join(f"{place}{_listed(names, found.on_answer.any())}." for place, names in sources.items() if names)


def _listed(names: list[str], on_answer: bool) -> str:
    """A flag on the dam's inputs comes with nearly every method."""
    if on_answer and len(names) > _MOST_NAMED:
        return f"{names[0]} and {len(names) - 1} other methods"
    return ", ".join(names)


def headline_flags(memo: Memo) -> list[str]:
    """The routing's own flags on the flood of the headline, or the reasons why nothing was routed."""
    rows = memo.headline if len(memo.headline) else memo.summary
    of_the_breach = {flag for flag, _ in _split(memo.by_method)}
    return list(dict.fromkeys(flag for flag, _ in _split(rows) if flag not in of_the_breach))

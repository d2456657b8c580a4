"""Arranges a memo's tables for its page. Pool levels are numbered from 1, and told apart by `source_row`."""

from collections.abc import Mapping
from functools import cached_property
from os.path import commonprefix
from typing import Any

import pandas as pd

from damstat.core.units import convert
from damstat.report import words

TABLES = (
    "outflow_dams",
    "outflow_hydrographs",
    "outflow_summary",
    "outflow_assumptions",
    "predictions",
    "predictions_by_method",
)
_SI = {"m": "m", "m2": "m2", "m3": "m3", "m3s": "m3/s", "h": "h"}
_US = {"m": "ft", "m2": "acres", "m3": "acre-ft", "m3s": "cfs", "h": "h"}
_CELLS = ("value", "lower", "upper")


class Content:
    def __init__(self, tables: Mapping[str, pd.DataFrame], labels: Mapping[str, str], units: str) -> None:
        self.dams, self.labels = tables["outflow_dams"], labels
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
        return words.unit(self.units[ending])

    @cached_property
    def recommended(self) -> pd.DataFrame:
        rows = self.predictions
        return rows[
            rows.equation.isin([name for name in self.labels if name.startswith("recommended_")]) & rows.value.notna()
        ]

    @cached_property
    def headline(self) -> pd.DataFrame:
        """The recommended values of the pool with the highest peak."""
        peaks = self.recommended[self.recommended.quantity == "peak_outflow"]
        return self.recommended[self.recommended.number.isin(peaks.nlargest(1, "value").number)]

    def inputs(self) -> pd.DataFrame:
        """A row for each input that is given, with a column of text for each pool, and whether it `varies`."""
        rows = []
        for column, values in self.dams.drop(columns=["name", "source_row"]).dropna(axis=1, how="all").items():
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
            stated.append((f"Pool {number}. " if self.has_pools else "") + " ".join(rows.assumption))
        return stated

    def methods(self) -> pd.DataFrame:
        """`predictions_by_method` in the memo's units, without the endings of the columns' names."""
        rows = self.by_method[self.by_method.breach_width_m.notna() | self.by_method.failure_time_h.notna()]
        converted = {}
        for column in rows:
            stem, _, ending = str(column).rpartition("_")
            if ending in _SI:
                converted[stem] = rows[column] * convert(1.0, _SI[ending], self.units[ending])
        return rows.assign(**converted, label=rows.method.map(self.method_label))

    def method_label(self, method: str) -> str:
        """What the names of a method's equations have in common."""
        names = [label.split(",")[0] for name, label in self.labels.items() if name.split("_")[0] == method]
        return commonprefix(names).strip(" (") or words.plain(method)

    def peaks(self) -> pd.DataFrame:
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

"""Says in words how the headline rate and the uncertainty table moved between two runs, and why."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from damstat.audit import Folder, open_store
from damstat.audit.diff import renamed_database
from damstat.core import db
from damstat.core.errors import counted
from damstat.storage.export import rate_text, readable
from damstat.storage.store import Store

_MOST_NAMED = 10
_MOST_ROWS = 5
# A failure is the same in both editions by the first of these that pairs it: an ID or a date may have been corrected.
_SAME_FAILURE = (["dam", "when"], ["name", "state", "when"], ["dam", "year_failed"], ["dam"])
_STATISTICS = ["n_before", "n_after", "mean_error", "band_2se"]
_CLASSES = ["dam_type", "height_ft", "year_completed", "hazard"]
_DAM_YEARS = """
    WITH
    was AS (SELECT coalesce(dam_id, name, '') AS dam, coalesce(sum(dam_years), 0) AS years FROM old_dams GROUP BY ALL),
    now AS (SELECT coalesce(dam_id, name, '') AS dam, coalesce(sum(dam_years), 0) AS years FROM new_dams GROUP BY ALL)
    SELECT CASE WHEN was.dam IS NULL THEN 1 WHEN now.dam IS NULL THEN 2
                WHEN was.years = 0 THEN 3 WHEN now.years = 0 THEN 4 ELSE 5 END AS kind,
        count(*), sum(coalesce(now.years, 0) - coalesce(was.years, 0))
    FROM was FULL JOIN now USING (dam)
    WHERE abs(coalesce(now.years, 0) - coalesce(was.years, 0)) > 1e-9
    GROUP BY ALL ORDER BY kind"""
_KINDS_OF_DAM = {
    1: "added to the inventory",
    2: "dropped from it",
    3: "newly counted",
    4: "no longer counted",
    5: "counted in both runs",
}


def headlines(old: Folder, new: Folder, changes: pd.DataFrame) -> list[str]:
    """Lines for people, given the `changes` that `diff` found. One that explains the line above it is indented."""
    before, after = open_store(old), open_store(new)
    rates = [*_own_rate(before, after, changes), *_shipped_rates(before, after)]
    return [readable(line) for line in (*rates, "", *_tables(before, after, changes))]


def _own_rate(old: Store, new: Store, changes: pd.DataFrame) -> list[str]:
    was, now = _headline(old), _headline(new)
    if was is None or now is None or was.synthetic != now.synthetic:
        return [f"The headline rates cannot be compared. Old: {_described(was)}. New: {_described(now)}."]
    title = "The headline rate" + " of the SYNTHETIC example" * bool(now.synthetic)
    why = [*_question(old, new, changes), *_failures(old, new, was, now), *_dam_years(old, new, was, now)]
    if _fitness_changed(was, now):
        why.append(f"Fitness: {was.fitness}, now {now.fitness}.")
    if _is_same(was, now):
        return [f"{title} did not move: {_described(now)}.", *_indented(why)]
    fitness = f"; fitness {now.fitness}" if pd.notna(now.fitness) else ""
    return [f"{title} {_movement(was, now)}{fitness}.", *_indented([*why, *_shares(was, now)])]


def _headline(store: Store) -> Any:
    """The row of `failure_rates` for all the dams of the run's own inventory, or None."""
    rows = store.read("failure_rates", cut="all")
    return next(rows[rows.source.isin(store.read("rate_window").source)].itertuples(), None)


def _shipped_rates(old: Store, new: Store) -> list[str]:
    """These differ only between releases."""
    own = {source for store in (old, new) for source in store.read("rate_window").source}
    was = {row.source: row for row in old.read("failure_rates", cut="all").itertuples()}
    lines = []
    for now in new.read("failure_rates", cut="all").itertuples():
        if now.source in was and now.source not in own:
            before, title = was[now.source], f"The shipped rate {now.source}"
            if not _is_same(before, now):
                lines.append(f"{title} {_movement(before, now)}.")
            if _fitness_changed(before, now):
                lines.append(f"{title} had the fitness {before.fitness}, and now has {now.fitness}.")
    return lines


def _fitness_changed(was: Any, now: Any) -> bool:
    return pd.notna(was.fitness) and pd.notna(now.fitness) and was.fitness != now.fitness


def _is_same(was: Any, now: Any) -> bool:
    return was.failures == now.failures and math.isclose(was.dam_years, now.dam_years, rel_tol=1e-9)


def _described(rate: Any) -> str:
    if rate is None or pd.isna(rate.rate):
        return "no rate"
    return f"{'SYNTHETIC, ' * bool(rate.synthetic)}{rate_text(rate.rate)} per dam-year, {_counts(rate)}"


def _counts(rate: Any) -> str:
    return f"{counted(rate.failures, 'failure')} in {rate.dam_years:,.0f} dam-years"


def _movement(was: Any, now: Any) -> str:
    start, end = (rate_text(row.rate) or "no rate" for row in (was, now))
    share = f" ({_percent(now.rate / was.rate)})" if was.rate > 0 and pd.notna(now.rate) else ""
    return f"went from {start} to {end} per dam-year{share}: {_counts(was)}, now {_counts(now)}"


def _shares(was: Any, now: Any) -> list[str]:
    both_moved = was.failures != now.failures and was.dam_years != now.dam_years
    if not (both_moved and was.failures and was.dam_years and now.dam_years):
        return []
    by_failures, by_years = _percent(now.failures / was.failures), _percent(was.dam_years / now.dam_years)
    return [f"The failures alone would move it by {by_failures}, and the dam-years alone by {by_years}."]


def _percent(ratio: float) -> str:
    return f"{ratio - 1:+.1%}" if abs(ratio - 1) >= 0.0005 or ratio == 1 else f"{(ratio - 1) * 100:+.1g}%"


def _question(old: Store, new: Store, changes: pd.DataFrame) -> list[str]:
    """Whether the two runs asked the same thing."""
    was, now = (store.read("rate_window").iloc[0] for store in (old, new))
    years = [
        f"{window.first_year:.0f}-{window.last_year:.0f}"
        if pd.notna(window.first_year)
        else f"to {window.last_year:.0f}"
        for window in (was, now)
    ]
    scopes = [window.get("scope") for window in (was, now)]
    lines = []
    if all(isinstance(scope, str) for scope in scopes) and scopes[0] != scopes[1]:
        lines.append(f'The scope was "{scopes[0]}", and is "{scopes[1]}".')
    elif years[0] != years[1]:
        lines.append(f"The window was {years[0]}, and is {years[1]}.")
    return [*lines, *_settings(changes, ("rates.", "input.inventory", "input.failures"))]


def _settings(changes: pd.DataFrame, sections: tuple[str, ...]) -> list[str]:
    """A key that only one release has is not a choice that changed."""
    rows = changes[(changes.section == "parameters") & changes.item.str.startswith(sections, na=False)]
    if ((changes.section == "versions") & (changes.item == "damstat")).any():
        rows = rows[rows.change == "changed"]
    rows = rows.fillna({"old": "null", "new": "null"})
    said = [f"{row.item} from {row.old} to {row.new}" for row in rows.itertuples()]
    return [f"Settings changed: {_named(said)}."] if said else []


def _failures(old: Store, new: Store, was: Any, now: Any) -> list[str]:
    pairs = _paired_failures(_listed_failures(old), _listed_failures(new))
    before, after = (pairs[f"status_{side}"].eq("included") for side in ("old", "new"))
    in_old, in_new = pairs.status_old.notna(), pairs.status_new.notna()
    is_other = pd.concat([_differs(pairs, column) for column in _CLASSES], axis="columns").any(axis="columns")
    kinds = [
        ("added to the list", after & ~in_old, "new", ""),
        ("dropped from the list", before & ~in_new, "old", ""),
        ("reclassed, and now counted", after & in_old & ~before, "new", "; was: {reason_old}"),
        ("reclassed, and no longer counted", before & in_new & ~after, "new", "; {reason_new}"),
        (
            "counted as before, but with another type, height, year built or hazard",
            before & after & is_other,
            "new",
            "",
        ),
    ]
    lines = []
    for words, is_one, side, reason in kinds:
        names = [
            f"{row[f'title_{side}']} ({row[f'when_{side}']}{reason.format(**row)})"
            for row in pairs[is_one].to_dict("records")
        ]
        if names:
            lines.append(f"{counted(len(names), 'failure')} {words}: {_named(names)}.")
    if rest := (now.failures - after.sum()) - (was.failures - before.sum()):
        lines.append(f"{rest:+,.0f} failures that the rows of the table failures do not explain.")
    return lines


def _listed_failures(store: Store) -> pd.DataFrame:
    """The counted rows come first, so that among rows that are alike they pair with each other."""
    rows = store.read("failures").sort_values("status", ascending=False, kind="stable", ignore_index=True)
    year = rows.year_failed.map(lambda year: "no date" if pd.isna(year) else f"{year:.0f}")
    name, dam_id = rows.name.astype(object), rows.dam_id.astype(object)
    title = [
        " ".join(one for one in pair if isinstance(one, str)) or "unnamed" for pair in zip(dam_id, name, strict=True)
    ]
    when = [date if isinstance(date, str) else other for date, other in zip(rows.date, year, strict=True)]
    return rows.assign(dam=dam_id.where(dam_id.notna(), name), when=when, title=title)


def _paired_failures(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """A row for each failure of either list, whose columns end in _old and _new."""
    partners: dict[int, int] = {}
    for key in _SAME_FAILURE:
        waiting: dict[tuple[str, ...], list[int]] = {}
        for place, values in _keys(new.drop(index=list(partners.values())), key):
            waiting.setdefault(values, []).append(place)
        for place, values in _keys(old.drop(index=list(partners)), key):
            # Two rows with neither ID nor name are the same only by their date.
            if waiting.get(values) and (values[0] or key == _SAME_FAILURE[0]):
                partners[place] = waiting[values].pop(0)
    old = old.add_suffix("_old").assign(partner=[partners.get(place, len(new) + place) for place in old.index])
    return old.merge(new.add_suffix("_new").assign(partner=new.index), how="outer", on="partner")


def _keys(rows: pd.DataFrame, key: list[str]) -> Iterable[tuple[int, tuple[str, ...]]]:
    return ((place, tuple(map(readable, values))) for place, *values in rows[key].itertuples(name=None))


def _differs(pairs: pd.DataFrame, column: str) -> pd.Series:
    was, now = (pairs[f"{column}_{side}"].map(lambda value: readable(value, 9)) for side in ("old", "new"))
    return was.astype(object) != now.astype(object)


def _dam_years(old: Store, new: Store, was: Any, now: Any) -> list[str]:
    with db.connect() as connection:
        old.attach(connection, "dams", prefix="old_")
        new.attach(connection, "dams", prefix="new_")
        kinds = db.rows(connection, _DAM_YEARS)
    parts = [f"{years:+,.0f} from {counted(dams, 'dam')} {_KINDS_OF_DAM[kind]}" for kind, dams, years in kinds]
    gained = now.dam_years - was.dam_years
    if round(rest := gained - sum(years for _, _, years in kinds)):
        parts.append(f"{rest:+,.0f} from failed dams that the inventory lacks")
    return [f"{abs(gained):,.0f} dam-years {'lost' if gained < 0 else 'gained'}: {'; '.join(parts)}."] if parts else []


def _tables(old: Store, new: Store, changes: pd.DataFrame) -> list[str]:
    """For each database, by the method that the report leads with. One with added cases is set against its base."""
    was, now, renamed = old.read("breach_uncertainty"), new.read("breach_uncertainty"), renamed_database(old, new)
    was = was.assign(database=was.database.replace({renamed["went"]: renamed["came"]}))
    cases, lines = new.read("breach_cases"), []
    for database in now.database.unique():
        base = database if database in set(was.database) else database.partition("+")[0]
        method = "published" if database.partition("+")[0] == "wahl1998" else "uniform"
        rows = was[(was.database == base) & (was.method == method)].merge(
            now[now.database == database], on=["method", "equation"], suffixes=("_old", "_new")
        )
        why = _why_a_table_moved(base, method, rows.equation, changes)
        if base != database:
            is_added = (cases.database == database) & ~cases.case_id.isin(cases.case_id[cases.database == base])
            added = [readable(name) for name in cases.name[is_added]]
            why.insert(0, f"{counted(len(added), 'case')} added to {base}: {_named(added)}.")
        lines += _table(f"{database}, method {method},", rows, why)
    lines = lines or ["The uncertainty table did not move."]
    for one, other, words in ((now, was, "Only the new run"), (was, now, "Only the old run")):
        for column in ("database", "equation"):
            if only := list(dict.fromkeys(one[column][~one[column].isin(other[column])])):
                lines.append(f"{words} has the {column}{'s' * (len(only) > 1)} {_named(only)}.")
    return lines


def _table(subject: str, rows: pd.DataFrame, why: list[str]) -> list[str]:
    rows = rows[(rows.n_before_old > 0) | (rows.n_before_new > 0)]
    was, now = (rows[[f"{name}_{side}" for name in _STATISTICS]].to_numpy(float) for side in ("old", "new"))
    moved = rows[~np.isclose(now, was, rtol=1e-9, atol=1e-14, equal_nan=True).all(axis=1)]
    if moved.empty:
        return []
    steps = [(moved[f"{name}_new"] - moved[f"{name}_old"]).abs() for name in ("mean_error", "band_2se")]
    most = moved.loc[pd.concat(steps, axis="columns").max(axis="columns").fillna(0).nlargest(_MOST_ROWS).index]
    shown = [
        f"  {row.equation}: mean error {_step(row.mean_error_old, row.mean_error_new, '+.3f')}, "
        f"band {_step(row.band_2se_old, row.band_2se_new, '.3f')}, "
        f"kept {_step(row.n_after_old, row.n_after_new, 'd')}"
        for row in most.itertuples()
    ]
    title = f"The uncertainty table of {subject} moved in {len(moved)} of {len(rows)} rows."
    return [title, *_indented([*why, "Most of all:" if len(moved) > len(most) else "They are:", *shown])]


def _why_a_table_moved(database: str, method: str, equations: pd.Series, changes: pd.DataFrame) -> list[str]:
    lines = []
    cases = changes[(changes.section == "cases") & changes.item.str.startswith(f"{database}: ", na=False)]
    for change, words in (("added", "added"), ("removed", "dropped"), ("changed", "changed")):
        names = [
            str(item).removeprefix(f"{database}: ") + (f" ({', '.join(rows.field)})" if change == "changed" else "")
            for item, rows in cases[cases.change == change].groupby("item", sort=False)
        ]
        if names:
            lines.append(f"{counted(len(names), 'case')} {words}: {_named(names)}.")
    flips = changes[(changes.section == "outliers") & changes.item.str.startswith(f"{database}, {method}, ", na=False)]
    if len(flips):
        became, ceased = (flips.new == "outlier").sum(), (flips.old == "outlier").sum()
        lines.append(f"Errors that became outliers: {became:,}; that ceased to be: {ceased:,}.")
    if formulas := list(changes.item[(changes.section == "equations") & changes.item.isin(equations)]):
        lines.append(f"Formulas changed: {_named(formulas)}.")
    lines += _settings(changes, ("breach.", "input.breach"))
    versions = changes[(changes.section == "versions") & (changes.item == "damstat")]
    return lines + [f"damstat was {row.old}, and is {row.new}." for row in versions.itertuples()]


def _step(was: float, now: float, form: str) -> str:
    start, end = ("none" if pd.isna(value) else format(value, form) for value in (was, now))
    return end if start == end else f"{start} to {end}"


def _named(names: list[str]) -> str:
    rest = f"; and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return "; ".join(names[:_MOST_NAMED]) + rest


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]

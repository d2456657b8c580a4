"""Runs the SQL that decides which dams and failures count: dams.sql, matching.sql, lives.sql and ledger.sql."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import pandas as pd

from damstat.core import db, notices
from damstat.core.errors import InputError
from damstat.ingest.classes import country_name
from damstat.ingest.schema import schema
from damstat.params.sections import Rates
from damstat.rates.cuts import HAZARDS, TYPE_GROUPS, TYPES
from damstat.rates.database import open_database, query_text, run_script, variables
from damstat.rates.inputs import EXAMPLE, Coverage, InputRows, stored_coverage
from damstat.rates.messages import Warn
from damstat.rates.question import (
    Question,
    question_in,
    require_found,
    scope,
    where_in_words,
    within_question,
    without_question,
)
from damstat.storage.store import Store


@dataclass(frozen=True)
class Population:
    """The dams and failures under one set of rules. Get one from `open_population`."""

    connection: db.Connection
    coverage: Coverage
    # With a last year, and with the window and the least height that the question asks for.
    rules: Rates
    # The same window, with no other part of the question.
    base_rules: Rates
    # False if the window ends with the files.
    last_year_given: bool
    # The height at which the failure list plainly starts, if that is above the least height of a rate; else 0.
    list_starts_ft: float
    # The one row of the query `inventory_gaps`.
    gaps: pd.Series
    # `varied` holds the views of ledger.sql, which follow any rules, and `main` their rows under the run's own.
    schema: str = "main"

    @property
    def last_year(self) -> int:
        """The last year of the window."""
        assert self.rules.last_year is not None
        return self.rules.last_year

    @property
    def question(self) -> Question:
        """What the rules ask."""
        return question_in(self.rules)

    @property
    def asked(self) -> set[str]:
        """The names of the question's conditions, such as `type` and `age`."""
        return self.question.conditions()

    @property
    def scope(self) -> str:
        """Every restriction on the dams and the failures, in words."""
        whose = "made-up" if self.coverage.source == EXAMPLE else ""
        return scope(self.rules, whose, self.coverage.failures_where)

    def query(self, view: str) -> pd.DataFrame:
        """The rows of the query that has this name in a file of `sql/`."""
        return db.frame(self.connection, query_text(view))

    def table(self, name: str) -> pd.DataFrame:
        """The rows of a table of the database, in a fixed order."""
        return db.frame(self.connection, f"FROM {name} ORDER BY ALL")

    @contextmanager
    def varied(self, rules: Rates) -> Iterator["Population"]:
        """The same rows under other rules, for as long as the block lasts."""
        other = self if rules == self.rules else replace(self, rules=rules, schema="varied")
        self._switch(other)
        try:
            yield other
        finally:
            other._switch(self)

    def _switch(self, other: "Population") -> None:
        before, new = variables(self.rules), other.rules
        db.set_variables(self.connection, {key: value for key, value in variables(new).items() if value != before[key]})
        _use_schema(self.connection, other.schema)
        if new.undated_dams == "mean_life":
            _set_mean_life(self.connection, "FROM cohorts")


@contextmanager
def open_population(rows: InputRows | Store, rules: Rates) -> Iterator[Population]:
    """The population of rows in memory, or of those of a store, which then gains the table `dams`."""
    coverage = stored_coverage(rows) if isinstance(rows, Store) else rows.coverage
    given, rules = rules, with_window(rules, coverage)
    base_rules = replace(without_question(rules), min_height_ft=given.min_height_ft)
    inputs = rows if isinstance(rows, Store) else {"inventory_rows": rows.inventory, "incident_rows": rows.incidents}
    with open_database(inputs, rules, [given.min_height_ft]) as connection:
        run_script(connection, "dams")
        if rules.undated_dams == "mean_life":
            _set_mean_life(connection, "SELECT *, 1 AS dams FROM eligible_dams")
        if isinstance(rows, Store):
            _store_dams(connection, rows, coverage.source)
        run_script(connection, "matching")
        _set_countries(connection, coverage)
        run_script(connection, "lives")
        # The rest is small, and one thread plans and runs it sooner.
        db.execute(connection, "SET threads = 1")
        _make_ledger(connection)
        list_floor, list_starts = db.rows(connection, query_text("list_floor"))[0]
        filtered = {"filtered_dams": coverage.filtered_dams, "filtered_failures": coverage.filtered_failures}
        db.set_variables(connection, {"list_floor": list_floor, **filtered})
        gaps = db.frame(connection, query_text("inventory_gaps")).iloc[0]
        last_year_given = within_question(given).last_year is not None
        population = Population(connection, coverage, rules, base_rules, last_year_given, list_starts, gaps)
        _check_question(population)
        yield population


def with_window(rules: Rates, coverage: Coverage) -> Rates:
    """`rules` as the SQL takes them: with the whole question, and with a last year, by default that of the files."""
    rules = replace(within_question(rules), where=json.loads(coverage.inventory_where or "{}"))
    if coverage.disbelieved_year and rules.last_year is None:
        raise InputError(
            f"{coverage.inventory_file} seems to date from {coverage.disbelieved_year}, but has dams that were "
            f"completed up to {coverage.inventory_year}. Its dates may be day numbers of another program than Excel, "
            "such as R. Give the year up to which its dams stood: --set rates.last_year=YEAR."
        )
    last, first = rules.last_year or coverage.last_common_year(), rules.first_year
    if last is None:
        raise InputError(
            f"{coverage.inventory_file} holds no year. Give the year up to which its dams stood: "
            "--set rates.last_year=YEAR."
        )
    if first and first > last:
        raise InputError(
            f"The window starts in {first}, after its last year, {last}. Give both ends: set rates.first_year and "
            "rates.last_year, or write --years FROM:TO."
        )
    return replace(rules, last_year=last)


def _check_question(population: Population) -> None:
    question, least = population.question, population.rules.min_height_ft
    if question.height.high is not None and question.height.high <= least:
        raise InputError(
            f'--height "{population.rules.height}" holds nothing, since dams count from {least:g} ft unless you give '
            f"a lower end. For all lower dams write --height 0{population.rules.height}."
        )
    if question.type or question.hazard or question.state:
        classes = population.query("classes_found")
        found = {cut: list(classes[cut].dropna()) for cut in classes}
        if population.coverage.source == EXAMPLE:
            # A run with no files asks the US records too, and they have classes that the example lacks.
            details = list(schema("inventory").fields["type_list"].choices)
            found |= {"type": list(TYPES), "type_group": list(TYPE_GROUPS), "hazard": list(HAZARDS)}
            found["type_detail"] += details
        require_found(question, found, population.coverage.inventory_file)
    if question.where and (count := population.query("structures_asked").structures[0]):
        notices.warn(Warn.OTHER_STRUCTURES_ASKED, count=count, where=where_in_words(question.where))


def _set_countries(connection: db.Connection, coverage: Coverage) -> None:
    """Gives the macro usual_country the usual name of each country that either file spells."""
    listed = db.rows(connection, "SELECT DISTINCT country::TEXT FROM incident_rows WHERE country IS NOT NULL")
    # The empty name tells DuckDB that these are lists of text.
    written = ["", *coverage.written_countries(), *(name for (name,) in listed)]
    usual = [name and country_name(name) for name in written]
    db.set_variables(connection, {"written_countries": written, "usual_countries": usual})


def _store_dams(connection: db.Connection, store: Store, source: str) -> None:
    """From here on `dams` is read from its file, so that a large inventory is classed only once."""
    marks = f"{db.literal(source)} AS source, {source == EXAMPLE} AS synthetic"
    store.write_query("dams", connection, f"SELECT *, {marks} FROM dams ORDER BY source_row")
    db.execute(connection, "DROP VIEW dams; DROP VIEW eligible_dams")
    store.attach(connection, "dams")
    db.execute(connection, "CREATE TEMP VIEW eligible_dams AS FROM dams WHERE eligible")


def _make_ledger(connection: db.Connection) -> None:
    db.execute(connection, "CREATE SCHEMA varied")
    _use_schema(connection, "varied")
    run_script(connection, "ledger")
    _use_schema(connection, "main")
    for name in ("failures", "lives", "reporting_states", "ledger", "states"):
        db.execute(connection, f"CREATE TABLE {name} AS {query_text(name)}")


def _use_schema(connection: db.Connection, schema: str) -> None:
    db.execute(connection, f"SET search_path = '{schema},main'")


def _set_mean_life(connection: db.Connection, dams: str) -> None:
    lives = db.rows(connection, db.with_cte("counted", dams, "FROM mean_life('counted')"))[0]
    db.set_variables(connection, dict(zip(("mean_life", "mean_life_tailings"), lives, strict=True)))

"""The catalogue: what an equation's record holds, and how the shipped records and a user's are loaded and checked."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from damstat.breach.equations.formula import BadExpression, Node, in_doubles, names, parse, to_sql
from damstat.breach.equations.symbols import QUANTITIES, RECOMMENDED, SYMBOL_OF_COLUMN, SYMBOLS
from damstat.core import db, notices
from damstat.core.errors import InputError, suggest
from damstat.core.yaml_files import read_text, read_yaml
from damstat.ingest.table import read_table
from damstat.params import Params
from damstat.params.user_file import parse_as_written

WIDTHS = ("bottom_width", "breach_width", "top_width")
SHAPE = (*WIDTHS, "side_slope")
WHOLE_BREACH = (*SHAPE, "failure_time", "peak_outflow")
SHIPPED = Path(__file__).parent / "equations.yaml"
FIT_PREFIX = "damstat_"
_KEYS = (
    "id",
    "quantity",
    "sql",
    "let",
    "citation",
    "label",
    "variant",
    "standing",
    "range",
    "reference",
    "unverified",
    "fitted_on",
)
# These hold SQL that is not checked, or lean on another record, so only the shipped file may use them.
_SHIPPED_KEYS = ("caution", "flags", "published", "interval_of", "completes")
_MAX_SQL_CHARACTERS = 20_000


class Condition(NamedTuple):
    """A flag or a reason that belongs to one equation."""

    code: str
    text: str
    # SQL.
    when: str


@dataclass
class Equation:
    """One equation's checked record. Its values are in SI units and hours."""

    id: str
    quantity: str
    # What runs: the expression with its `let` terms written out.
    sql: str
    citation: str = ""
    # The source in a few words, and what tells this equation from its others for the same quantity.
    author: str = ""
    variant: str = ""
    standing: str = ""
    # The expression as written, then each `let` term.
    trees: dict[str, Node] = field(default_factory=dict)
    # Symbols without which it gives nothing, and those it needs through the equations that it uses.
    required: list[str] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)
    # Its inputs, and the symbols that it can do without.
    symbols: list[str] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    range: dict[str, tuple[float, float]] = field(default_factory=dict)
    reference: list[dict[str, Any]] = field(default_factory=list)
    unverified: str = ""
    # A remark on every prediction, and those on some.
    caution: str = ""
    flags: list[Condition] = field(default_factory=list)
    # The published method's own value and exclusions.
    published_sql: str = ""
    set_aside: Condition | None = None
    interval_of: str = ""
    # Another author's method, whose breach this equation gives the bottom width of.
    completes: str = ""
    shipped: bool = True
    # The databases that list the failures it was fitted on; None if that is not known.
    fitted_on: list[str] | None = None

    @property
    def method(self) -> str:
        """The first word of the id, which the equations of one paper share."""
        return self.id.partition("_")[0]

    @property
    def label(self) -> str:
        """The equation in people's words, such as Costa 1985 (storage envelope)."""
        return f"{self.author} ({self.variant})" if self.variant else self.author


Catalogue = dict[str, Equation]


# The id of the equation that a method uses for each quantity.
Method = dict[str, str]


def methods_of(catalogue: Catalogue) -> dict[str, Method]:
    """The equations of each method, which are those whose ids share their first word.

    Where a method has several for one quantity, the first shipped one stands for it.
    """
    methods: dict[str, Method] = {}
    for equation in sorted(catalogue.values(), key=lambda one: not one.shipped):
        methods.setdefault(equation.method, {}).setdefault(equation.quantity, equation.id)
    for equation in catalogue.values():
        if equation.completes:
            methods[equation.completes].setdefault(equation.quantity, equation.id)
            methods[equation.method] = methods[equation.completes]
    return methods


def load_catalogue(params: Params) -> Catalogue:
    """The shipped equations and then those of `files.equations`, by id."""
    catalogue: Catalogue = {}
    with db.connect() as connection:
        for path in (SHIPPED, *params.files.equations):
            for number, record in enumerate(_records(path, params), 1):
                try:
                    equation = _equation(record, catalogue, path is SHIPPED)
                    if not equation.shipped:
                        _try_out(connection, equation)
                except BadExpression as error:
                    raise InputError(f"{path.name}, equation {record.get('id') or number}: {error}.") from None
                catalogue[equation.id] = equation
    return catalogue


def _records(path: Path, params: Params) -> list[dict[str, Any]]:
    if path.suffix.lower() not in (".yaml", ".yml", ".json"):
        rows = read_table(path, "equations", params).data.to_pylist()
        return [{key: value for key, value in row.items() if key in _KEYS and value} for row in rows]
    if path is SHIPPED:
        content = read_yaml(path)
    else:
        content = parse_as_written(read_text(path), path.name)
        notices.note_input(path)
    records = content.get("equations", [content]) if isinstance(content, dict) else content
    if not records or not isinstance(records, list) or not all(isinstance(one, dict) for one in records):
        raise InputError(f"{path.name} must hold a list of equations, each with id, quantity and sql.")
    if any("sql" in one and "expression" in one for one in records):
        raise InputError(f"{path.name}: an equation has both sql and expression. Delete one.")
    return [{"sql" if key == "expression" else key: value for key, value in one.items()} for one in records]


def _expressions(record: dict[str, Any]) -> dict[str, Any]:
    terms = record.get("let")
    return {
        "": record.get("sql"),
        **{str(name): text for name, text in (terms if isinstance(terms, dict) else {}).items()},
    }


def _equation(record: dict[str, Any], earlier: Catalogue, shipped: bool) -> Equation:
    _check_keys(record, earlier, shipped)
    trees = {name: parse(str(text)) for name, text in _expressions(record).items()}
    known = {name.lower(): name for name in (*SYMBOLS, *earlier)} | SYMBOL_OF_COLUMN
    terms: dict[str, str] = {}

    def resolve(name: str) -> str:
        if name in terms:
            return terms[name]
        if name.lower() not in known:
            hint = suggest(name, known.values()) or f" The symbols are {', '.join(SYMBOLS)}."
            raise BadExpression(f'"{name}" is not a symbol or an earlier equation.{hint}'.rstrip("."))
        return known[name.lower()]

    for name in (*list(trees)[1:], ""):
        # The tests check the shipped equations, whose SQL may therefore show each number as it was printed.
        terms[name] = f"({to_sql(trees[name] if shipped else in_doubles(trees[name]), resolve)})"
        if len(terms[name]) > _MAX_SQL_CHARACTERS:
            raise BadExpression("it is too long once its let terms are written out")
    used = {known.get(name.lower()) for tree in trees.values() for name in names(tree) if name not in trees}
    uses = [name for name in earlier if name in used]
    required = [name for name, symbol in SYMBOLS.items() if name in used and symbol.needs]

    def with_terms(sql: str) -> str:
        return re.sub(r"\{(\w+)\}", lambda found: terms[found[1]], sql)

    def condition(entry: dict[str, str]) -> Condition:
        return Condition(entry["code"], entry["text"], with_terms(entry["when"]))

    published = record.get("published", {})
    return Equation(
        id=record["id"],
        quantity=record["quantity"],
        sql=terms[""][1:-1],
        citation=str(record.get("citation", "")),
        author=str(record.get("label") or record.get("citation") or record["id"]),
        variant=str(record.get("variant", "")),
        standing=str(record.get("standing", "the user's own")),
        trees=trees,
        required=required,
        inputs=[name for name in SYMBOLS if name in required or any(name in earlier[one].inputs for one in uses)],
        symbols=[name for name in SYMBOLS if name in used or any(name in earlier[one].symbols for one in uses)],
        uses=uses,
        range=_range(record.get("range") or {}, known),
        reference=record.get("reference") or [],
        unverified=str(record.get("unverified", "" if shipped or record.get("reference") else "no reference value")),
        caution=record.get("caution", ""),
        flags=[condition(entry) for entry in record.get("flags", [])],
        published_sql=with_terms(published.get("sql", "")),
        set_aside=condition(published["set_aside"]) if "set_aside" in published else None,
        interval_of=record.get("interval_of", ""),
        completes=record.get("completes", ""),
        shipped=shipped,
        fitted_on=_fitted_on(record.get("fitted_on")),
    )


def _check_keys(record: dict[str, Any], earlier: Catalogue, shipped: bool) -> None:
    allowed = _KEYS + _SHIPPED_KEYS if shipped else _KEYS
    for key in record:
        if key not in allowed:
            raise BadExpression(f'"{key}" is not one of the keys {", ".join(_KEYS)}')
    name = record.get("id")
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)+", name):
        raise BadExpression("it needs an id of lower-case words joined by _, such as smith2030_peak")
    if name in earlier or name.startswith(FIT_PREFIX) or name in RECOMMENDED:
        raise BadExpression("that id is taken; choose another")
    if str(record.get("quantity")) not in QUANTITIES:
        raise BadExpression(f"its quantity must be one of {', '.join(QUANTITIES)}")
    if record.get("sql") is None:
        raise BadExpression("it needs sql, such as 0.607 * Vw^0.295 * hw^1.24")
    references = record.get("reference") or []
    if not isinstance(references, list) or not all(
        isinstance(one, dict) and isinstance(one.get("dam"), dict) and "value" in one for one in references
    ):
        raise BadExpression("its reference must be a list such as [{dam: {hw: 10 m}, value: 30 m}]")


def _fitted_on(given: Any) -> list[str] | None:
    if given is None:
        return None
    listed = given if isinstance(given, list) else str(given).split(",")
    return [name for one in listed if (name := str(one).strip()).lower() not in ("", "none")]


def _range(given: Any, known: dict[str, str]) -> dict[str, tuple[float, float]]:
    try:
        ranges = {known[str(name).lower()]: (float(low), float(high)) for name, (low, high) in given.items()}
    except (AttributeError, KeyError, TypeError, ValueError):
        ranges = {"": (0, 0)}
    if not all(SYMBOLS[name].sql.endswith(("_m", "_m3", "_slope")) if name in SYMBOLS else False for name in ranges):
        raise BadExpression("its range must give limits in SI units, such as {hw: [1.7, 77]}")
    return ranges


def _try_out(connection: db.Connection, equation: Equation) -> None:
    """Binds the expression, so that a wrong type or number of arguments is reported with its file."""
    types = dict.fromkeys(("mode", "type", "rating"), "VARCHAR")
    types |= dict.fromkeys(("overtopping", "earthfill", "resistant"), "BOOLEAN")
    columns = ", ".join(f'NULL::{types.get(name, "DOUBLE")} AS "{name}"' for name in (*SYMBOLS, *equation.uses))
    try:
        db.execute(connection, f"SELECT 1.0 * ({equation.sql}) FROM (SELECT {columns})")
    except duckdb.Error as error:
        raise BadExpression(f"it does not give a number ({str(error).splitlines()[0]})") from None

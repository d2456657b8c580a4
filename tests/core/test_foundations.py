"""The contracts that every part relies on: the parser, SQL variables, messages and the declarations of the stages."""

import ast
import string

import pytest

import damstat
from damstat.breach.equations.formula import BadExpression, parse, to_sql
from damstat.core import db
from damstat.core.notices import Message
from damstat.stages import STAGES
from damstat.storage.store import TABLES_IN_PARTS
from damstat.storage.tables import table_names
from helpers import ROOT

SOURCES = sorted((ROOT / "pipeline").rglob("*.py"))


@pytest.mark.parametrize(
    "text",
    [
        "(2 ^ 3) ^ 2 + 2 ^ (3 ^ 2)",
        "2 ** 3 * 4 - 1 - 1",
        "8 / 4 / 2 + 1_000 + .5 + 5. + 1e-2",
        "3 - - 2 * + 2",
        "CASE 2 WHEN 1 THEN 10 WHEN 2 THEN 20 END",
        "if(NOT 1 = 2 AND 2 <> 2 OR 3 != 4, 1, 0)",
        "if(2 NOT BETWEEN 1 AND 3 OR 'it''s' NOT IN ('a', 'it''s'), 1, 0)",
        "if(1 == NULL IS NOT NULL, 1, 0) + if(NULL ISNULL = true, 2, 0)",
        "ifnull(NULL, POWER(2, 3)) * Sqrt(4) / pi()",
    ],
)
def test_a_parsed_formula_gives_what_duckdb_gives_for_its_text(text):
    with db.connect() as connection:
        ((ours, duckdbs),) = db.rows(connection, f"SELECT ({to_sql(parse(text), str)})::DOUBLE, ({text})::DOUBLE")
    assert ours == pytest.approx(duckdbs)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2 ^ 3 ^ 2",
        "2 hw",
        "hw AS x",
        "hw % 2",
        "hw // 2",
        "a.hw",
        "[hw]",
        "-hw^2",
        "pow(-hw, 2)",
        "1 < hw < 3",
        "hw -- 2",
    ]
    + ["(hw", "'a", "0x10", "hw LIKE 'a'", "CASE END", "CAST(hw AS INT)", "hw, hb", "(" * 900 + "1" + ")" * 900],
    ids=lambda text: text[:20],
)
def test_the_parser_refuses(text):
    with pytest.raises(BadExpression):
        parse(text)


def test_a_misspelt_variable_is_an_error_and_an_empty_one_is_not():
    with db.connect({"rates.first_year": None}) as connection:
        assert db.rows(connection, "SELECT getvariable('rates.first_year')") == [(None,)]
        with pytest.raises(db.UnknownVariable, match="Did you mean rates.first_year"):
            db.frame(connection, "SELECT getvariable('rates.frist_year')")


def test_each_table_is_written_by_one_stage_before_it_is_read():
    written = []
    for stage in STAGES:
        assert set(stage.reads) <= set(written), stage.name
        written += stage.tables()
    assert sorted(name for name in written if "/" not in name) == sorted(set(table_names()) - set(TABLES_IN_PARTS))


@pytest.mark.slow
def test_each_warning_is_given_the_fields_of_its_wording():
    checked = 0
    for path in SOURCES:
        calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
        for call in (one for one in calls if ast.unparse(one.func) == "notices.warn"):
            given = {keyword.arg for keyword in call.keywords}
            if isinstance(call.args[0], ast.Attribute) and None not in given:
                module = ".".join(path.relative_to(ROOT / "pipeline").with_suffix("").parts)
                names = vars(__import__(module, fromlist=["_"]))
                if isinstance(kind := names.get(ast.unparse(call.args[0].value)), type) and issubclass(kind, Message):
                    parts = string.Formatter().parse(kind[call.args[0].attr].value)
                    assert {field.split(".")[0] for _, field, _, _ in parts if field} <= given, (path, call.lineno)
                    checked += 1
    assert checked


def test_dir_lists_the_public_names():
    assert {name for name in dir(damstat) if not name.startswith("_")} == set(damstat.__all__)

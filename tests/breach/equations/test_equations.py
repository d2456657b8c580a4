from dataclasses import replace

import pytest

import damstat
from damstat import InputError
from damstat.breach.equations.catalogue import load_catalogue
from damstat.breach.prediction.references import check_references
from damstat.params import load_params
from helpers import one, processed, with_warnings, write

PARAMS = load_params()
CATALOGUE = load_catalogue(PARAMS)


@pytest.mark.slow
@pytest.mark.parametrize("name", CATALOGUE)
def test_every_record_gives_its_reference_values_or_says_it_is_unverified(name):
    check_references(CATALOGUE[name], CATALOGUE, PARAMS)
    assert CATALOGUE[name].citation and CATALOGUE[name].standing


def test_harness_refuses_a_record_with_no_reference_and_no_mark():
    with pytest.raises(InputError, match="needs a reference value"):
        check_references(replace(CATALOGUE["usbr1988_width"], reference=[]), CATALOGUE, PARAMS)


def test_harness_refuses_a_wrong_coefficient():
    wrong = replace(CATALOGUE["usbr1988_width"], sql="3.1 * hw")
    with pytest.raises(InputError, match="reference value is 128 ft"):
        check_references(wrong, CATALOGUE | {wrong.id: wrong}, PARAMS)


def own_equation(folder, sql, more=""):
    path = write(folder / "own.yaml", f"- id: own_peak\n  quantity: peak_outflow\n  sql: |-\n    {sql}\n{more}")
    return {"files.equations": [path]}


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("2 * hw^-1", 0.5),
        ("hw - (1 - 2)", 5),
        ("hw / (2 * 4)", 0.5),
        ("1 / 2 * hw", 2),
        ("pow(hw, pow(2, 0.5^-1))", 256),
        ("-(hw^2) + 20", 4),
        ("CASE WHEN hw BETWEEN 1 AND 5 AND NOT overtopping THEN sqrt(water_depth_m) ELSE 9 END", 2),
    ],
)
def test_own_expression_keeps_its_meaning(tmp_path, sql, expected):
    settings = own_equation(tmp_path, sql)
    table = damstat.predict(water_depth="4 m", failure_mode="piping", only="own_peak", settings=settings)
    assert table.value[0] == pytest.approx(expected)
    assert "unverified" in table["flags"][0]


@pytest.mark.parametrize(
    "sql",
    [
        "(SELECT count(*) FROM read_csv('mine.csv'))",
        "length(read_text('mine.csv'))",
        "hw FROM 'mine.csv'",
        "hw; COPY (SELECT 1) TO 'written.csv'",
        "getvariable('breach.z_limit')",
        "sum(hw)",
        "hw::VARCHAR",
        "hw UNION SELECT 1",
        "peak_outflow_m3s",
        "'text'",
        "log(hw)",
        "hw +",
    ],
)
def test_own_expression_is_arithmetic_and_nothing_else(tmp_path, sql):
    write(tmp_path / "mine.csv", "a\n1\n")
    with pytest.raises(InputError, match="own.yaml, equation own_peak"):
        load_catalogue(load_params(settings=own_equation(tmp_path, sql)))
    assert not (tmp_path / "written.csv").exists()


def test_own_equation_may_not_use_the_unchecked_keys(tmp_path):
    with pytest.raises(InputError, match='"flag" is not one of the keys'):
        load_catalogue(load_params(settings=own_equation(tmp_path, "hw", "  flag: anything\n")))


def test_own_equation_is_held_to_its_reference(tmp_path):
    settings = own_equation(tmp_path, "2 * hw", "  reference: [{dam: {hw: 10 m}, value: 30 m3/s}]\n")
    with pytest.raises(InputError, match="gives 20 m3/s"):
        damstat.uncertainty_table(settings=settings)


def test_own_equation_enters_every_table(own_run):
    # It is Reclamation's 3 hw, so Wahl's printed row is its reference.
    row = one(processed(own_run, "breach_uncertainty"), database="wahl1998", method="published", equation="own_width")
    assert (row.n_before, row.n_after, round(row.mean_error, 2), round(row.band_2se, 2)) == (80, 70, -0.09, 0.43)
    for table in ("equations", "breach_errors", "breach_leaderboard", "breach_rank_sensitivity", "predictions"):
        assert "own_width" in set(processed(own_run, table).equation)


def own_value(settings):
    return damstat.predict(water_depth="4 m", only="own_peak", settings=settings).value[0]


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        (" * ".join(["1.23456789012"] * 5) + " * hw", 1.23456789012**5 * 4),
        ("100000 * 100000 * 100000 * 100000 * 100_000 / 1e25 * hw", 4),
        ("hw^(2^0.5)", 4**2**0.5),
    ],
)
def test_own_arithmetic_is_in_doubles(tmp_path, sql, expected):
    assert own_value(own_equation(tmp_path, sql)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("sql", ["hw**2**0.5", "hw^-2^2"])
def test_a_power_of_a_power_needs_brackets(tmp_path, sql):
    with pytest.raises(InputError, match="with brackets"):
        load_catalogue(load_params(settings=own_equation(tmp_path, sql)))


def test_yaml_does_not_reinterpret_a_let_term(tmp_path):
    assert own_value(own_equation(tmp_path, "a * hw", "  let: {a: 050}\n")) == 200
    with pytest.raises(InputError, match='":" is not allowed'):
        own_value(own_equation(tmp_path, "a * hw", "  let:\n    a: 1:2\n"))


def test_a_key_that_stands_twice_in_one_record_is_named(tmp_path):
    more = "- {id: other_peak, quantity: peak_outflow, sql: hw}\n"
    assert not with_warnings(load_catalogue, load_params(settings=own_equation(tmp_path, "2 * hw", more)))[1]
    _, warnings = with_warnings(load_catalogue, load_params(settings=own_equation(tmp_path, "hw", "  sql: 2 * hw\n")))
    assert "own.yaml" in warnings and "sql" in warnings

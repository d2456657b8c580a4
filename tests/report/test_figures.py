"""The figures."""

import os
import subprocess
import sys

import pandas as pd
import pytest
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

import damstat
from damstat.report.figures import canvas, rates

MODES = pd.DataFrame({"name": [r"$\frac{1$"], "likelihood": "Low", "consequence": 2})


def test_a_figure_of_rates_has_the_reasons_for_their_fitness(default_run):
    drawing = (default_run / "reports/figures/rates_published.svg").read_text(encoding="utf-8")
    assert "1.2e-4, from 13, caution (1," in drawing and "compiler of the failure list is unknown" in drawing


def test_the_figures_of_the_first_release_keep_their_names(default_run):
    names = """errors_wahl1998 errors_merged leaderboard predictions rates_published posteriors population rates
        through_time reporting by_age rate_ratios risk_matrix overtopping"""
    assert set(names.split()) <= {path.stem for path in (default_run / "reports/figures").glob("*.png")}


@pytest.mark.slow
def test_a_name_is_never_maths_in_a_figure(tmp_path):
    damstat.assess_risk(MODES, figure="matrix.svg")
    assert r"$\frac{1$" in (tmp_path / "matrix.svg").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_dams_predictions_are_drawn_in_each_format(tmp_path, kind, start):
    damstat.predict(water_depth="10 m", water_volume="1e6 m3", failure_mode="piping", figure=f"dam.{kind}")
    assert (tmp_path / f"dam.{kind}").read_bytes().startswith(start)


@pytest.mark.slow
def test_the_callers_matplotlib_settings_neither_reach_a_figure_nor_change(tmp_path):
    import matplotlib

    damstat.assess_risk(MODES, figure="plain.png")
    theirs = {"text.usetex": True, "font.family": "serif", "savefig.bbox": "tight", "figure.facecolor": "black"}
    with matplotlib.rc_context(theirs):
        before = matplotlib.rcParams.copy()
        damstat.assess_risk(MODES, figure="styled.png")
        assert dict(matplotlib.rcParams.copy()) == dict(before)
    assert (tmp_path / "styled.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize(("backend", "kept"), [("module://matplotlib_inline.backend_inline", False), ("pdf", True)])
def test_jupyters_backend_and_a_matplotlibrc_have_no_effect(tmp_path, backend, kept):
    MODES.to_csv("modes.csv", index=False)
    damstat.assess_risk("modes.csv", figure="plain.svg")
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nlines.linewidth: 9\nsavefig.transparent: True\n")
    script = (
        "import damstat, os; damstat.assess_risk('modes.csv', figure='theirs.svg'); import matplotlib;"
        "print(os.environ['MPLBACKEND'], matplotlib.rcParams['text.usetex'])"
    )
    script += "; assert matplotlib.get_backend() == 'pdf'" if kept else ""
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"MPLBACKEND": backend}, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout.split()) == (0, [backend, "True"]), done.stderr
    assert (tmp_path / "theirs.svg").read_bytes() == (tmp_path / "plain.svg").read_bytes()


@pytest.mark.parametrize("name", ["板桥水库", "बांध", "\U00013000"])
def test_a_name_in_any_script_is_drawn_with_no_box(name):
    """matplotlib draws a box for a letter that none of a text's fonts has."""
    figure, drawn = canvas.chart(f"Dam {name}", "", 1), []
    title = figure.texts[0]
    figure.canvas.mpl_connect("draw_event", lambda _: drawn.append((title.get_text(), title.get_fontfamily())))
    canvas.rendered(figure, "png")
    ((text, families),) = drawn
    paths = [font_manager.findfont(font_manager.FontProperties(family=[family])) for family in families]
    letters = {code for path in paths if "LastResort" not in path for code in FT2Font(path).get_charmap()}
    assert set(map(ord, text)) <= letters
    assert all(letter in text or f"<U+{ord(letter):04X}>" in text for letter in name)
    assert f"Dam {name}" in canvas.rendered(figure, "svg").decode()


def answer_of(rows, **columns):
    table = pd.DataFrame(rows, columns=["cut", "group", "failures", "dam_years", "lower", "upper"])
    table = table.assign(source="inventory", synthetic=False, fitness="good", note=None, **columns)
    return table.assign(rate=table.failures / table.dam_years, clustered_lower=table.lower, clustered_upper=table.upper)


def test_an_answer_with_crossed_cuts_has_its_scope_and_an_empty_groups_upper_limit():
    rows = [
        ("all", "all", 2, 3000, 8.1e-5, 2.4e-3),
        ("type,height", "earth, low", 2, 2000, 1.2e-4, 3.6e-3),
        ("type,height", "earth, tall", 0, 1000, 0, 3.689e-3),
    ]
    table = answer_of(rows, type=[None, "earth", "earth"], height=[None, "low", "tall"])
    (axes,) = (figure := rates.answer(table, "Earth dams, 2001-2010")).axes
    assert figure.texts[0].get_text() == "Earth dams, 2001-2010"
    assert [text.get_text() for text in axes.texts] == [
        *("The whole selection", "6.7e-4, from 2", "Type: Earth, by height"),
        *("Low", "1.0e-3, from 2", "Tall", "none, under 3.7e-3"),
    ]
    spans = {line[0, 1]: list(line[:, 0]) for line in axes.collections[-1].get_segments() if len(line)}
    assert spans[2] == [1.2e-4, 3.6e-3] and spans[3] == [axes.get_xlim()[0], 3.689e-3]


def test_a_ladder_keeps_its_long_labels_and_a_long_answer_says_what_it_leaves_out():
    rung = "embankment dams, older than 5, of 100 to 200 ft, built 1960-1979"
    ladder = rates.answer(answer_of([("ladder", rung, 1, 100, 2.5e-4, 5.6e-2)]), "Dam D1")
    assert rung.capitalize() in [text.get_text() for text in ladder.axes[0].texts]
    many = rates.answer(answer_of([("state", f"S{number}", 1, 100, 2.5e-4, 5.6e-2) for number in range(90)]), "Dams")
    assert "70 of the answer's 90 rows" in " ".join(many.texts[1].get_text().split())

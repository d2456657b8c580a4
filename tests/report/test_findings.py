"""The results that a run ends with."""

import pandas as pd
import pytest

import damstat
from damstat.params import load_params
from damstat.report.findings import findings
from damstat.report.results import Results
from damstat.storage.store import Store


def results_of(folder):
    return Results(Store(folder), load_params(next(folder.glob("params.yaml"), None)))


def test_the_default_run_ends_with_a_short_table_and_one_thing_to_do(default_run):
    out = (default_run / "stdout.txt").read_text()
    header, first, *_, report, step = lines = out.strip().splitlines()
    assert header.split() == ["Result", "Value", "Limits", "Fitness"] and len(lines) < 22
    assert first.startswith("US ") and first.endswith("caution") and first.index("1.2e-4") == header.index("Value")
    assert "13 failures in 109,704 dam-years" in out and "19 of 23" in out and out.isascii()
    assert report == f"Report: {default_run / 'reports/index.html'}" and step.startswith("Next: ")


@pytest.mark.parametrize("width", [80, 100])
def test_the_table_fits_the_terminal_and_loses_no_word(own_run, cli, monkeypatch, width):
    found = findings(results_of(own_run))
    monkeypatch.setenv("COLUMNS", str(width))
    monkeypatch.setattr(damstat, "run", lambda *_, **__: found)
    _, out, _ = cli("run")
    lines = [line for line in out.splitlines() if not line.startswith("Report: ")]
    assert max(map(len, lines)) <= width and lines[2].startswith("Your files: ") and out.count("Next: ") == 1
    assert set(found.result[0].split()) | set(found.remark[0].split()) <= set(out.split())


def test_the_readers_findings_lead_and_the_shipped_examples_take_one_line(own_run):
    found = findings(results_of(own_run))
    assert list(found.columns[:2]) == ["kind", "text"] and set(found.kind) <= {"finding", "warning"}
    first, fitness, *others, last = found.text[found.kind == "finding"]
    # The exact limits of a count of 5 are 1.623 and 11.668.
    assert "2.0e-2 per dam-year, or 1 in 50 dam-years (95% limits 6.5e-3 to 4.7e-2" in first
    assert fitness.startswith("Fitness: ")
    for words_of_one in ("40 cases read", "Breach width: ", "A column ", "Your equation own_width", "5 failure modes"):
        assert any(words_of_one in text for text in others), words_of_one
    assert "19 of 23" in last and not any("Ferrante" in text or "Jamestown" in text for text in others)


def test_the_shipped_findings_say_whose_interval_misses_and_how_wide_ours_are(default_run):
    text = " ".join(findings(results_of(default_run)).text)
    assert "Wahl's interval for Froehlich's 1995 peak outflow holds 39 of 53" in text and "times the width" in text


@pytest.mark.slow
def test_few_cases_take_students_t_and_added_ones_show_what_moved(tmp_path):
    # 3 * hw is too high by -0.1, 0 and 0.1 log cycles, so Se is 0.1.
    widths = [30 / 10**error for error in (-0.1, 0, 0.1)]
    few = pd.DataFrame({"name": ["A", "B", "C"], "water_depth_m": 10, "breach_width_m": widths})
    few.to_csv("few.csv", index=False)
    few.head(1).assign(name="Odd", breach_width_m=0.1).to_csv("new.csv", index=False)
    (tmp_path / "mine.yaml").write_text("- {id: my_width, quantity: breach_width, sql: 3 * hw}")
    files = {"files.breach": ["few.csv"], "files.add": ["new.csv"], "files.equations": ["mine.yaml"]}
    texts = list(damstat.run(settings=files).text)
    # With 2 degrees of freedom t is 4.303, and 10 ** (4.303 * 0.1 * sqrt(4 / 3)) is 3.14.
    assert any("on few: " in text and "Student's t limits of 0.32 to 3.1 times" in text for text in texts)
    assert any("too few cases to name the narrowest" in text for text in texts)
    assert any("1 case added to few" in text for text in texts)
    assert any("Now 4 cases" in text and "0.00, band 0.20." in text for text in texts)


@pytest.mark.slow
def test_an_empty_population_still_gives_a_report(cli, tmp_path):
    status, _, err = cli("run", "--set", "rates.min_height_ft=2000")
    assert status == 0 and "No dam is left" in err
    assert "No dam is left" in (tmp_path / "reports/index.html").read_text(encoding="utf-8")

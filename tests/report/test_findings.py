"""The results that a run ends with."""

from damstat.params import load_params
from damstat.report.findings import findings
from damstat.report.results import Results
from damstat.storage.store import Store


def results_of(folder):
    return Results(Store(folder), load_params(next(folder.glob("params.yaml"), None)))


def test_the_default_run_leads_with_real_rates_and_ends_with_the_path(default_run):
    lines = (default_run / "stdout.txt").read_text().strip().splitlines()
    assert "13 failures" in lines[0] and "77 failures" in lines[1]
    assert all("Fitness: " in line for line in lines if "per dam-year" in line)
    out = "\n".join(lines)
    assert "19 of the 23 rows" in out and "holds 39 of 53" in out and out.count("SYNTHETIC") == 1
    assert out.isascii() and out.endswith(str(default_run / "reports/index.html"))


def test_the_readers_findings_lead_and_the_shipped_examples_take_one_line(own_run):
    found = findings(results_of(own_run))
    assert list(found.columns) == ["kind", "text"] and set(found.kind) <= {"finding", "warning"}
    first, fitness, *others, last = found.text[found.kind == "finding"]
    # The exact limits of a count of 5 are 1.623 and 11.668.
    assert "2.00e-02 per dam-year, or 1 in 50 dam-years (95% limits 6.49e-03 to 4.67e-02" in first
    assert fitness.startswith("Fitness: ")
    for words_of_one in ("40 cases read", "Breach width: ", "A column ", "Your equation own_width", "5 failure modes"):
        assert any(words_of_one in text for text in others), words_of_one
    assert "19 of the 23" in last and not any("Ferrante" in text or "Jamestown" in text for text in others)


def test_an_empty_population_still_gives_a_report(cli, tmp_path):
    status, _, err = cli("run", "--set", "rates.min_height_ft=2000")
    assert status == 0 and "No dam is left" in err
    assert "No dam is left" in (tmp_path / "reports/index.html").read_text(encoding="utf-8")

"""Tables in a narrow terminal."""

import sys

import pandas as pd
import pytest

from damstat.cli.printing import show

TABLE = pd.DataFrame(
    {"name": ["Gate", "Wave"], "rate": ["1.2e-4", "7.3e-5"], "step": ["Keep it under close review", ""]}
)


@pytest.mark.parametrize(
    ("is_terminal", "expected"),
    [
        (
            True,
            ["name  rate", "      step", "Gate  1.2e-4", "      Keep it under", "      close review", "Wave  7.3e-5"],
        ),
        (False, ["name  rate    step", "Gate  1.2e-4  Keep it under close review", "Wave  7.3e-5"]),
    ],
)
def test_a_wide_row_folds_in_a_terminal_and_not_in_a_pipe(capsys, monkeypatch, is_terminal, expected):
    monkeypatch.setenv("COLUMNS", "20")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    show(TABLE, "table")
    assert capsys.readouterr().out.splitlines() == expected


def test_one_long_last_cell_does_not_fold_every_row(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    show(pd.DataFrame({"name": ["Gate", "Wave"], "step": ["Review", "word " * 9]}), "table")
    assert capsys.readouterr().out.splitlines() == [
        "name  step",
        "Gate  Review",
        "Wave " + " word" * 7,
        "      word word",
    ]

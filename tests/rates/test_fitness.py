"""Banded totals and their stored doubts give the verdicts that the rows give."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from damstat.rates import cells
from damstat.rates.question import question_in
from helpers import one
from rates_case import analyse, parameters

pytestmark = pytest.mark.slow


def files():
    """The list starts in 1961 and has a storm, and the gravity dams lie mostly in a state that reports nothing."""
    number = np.arange(1000)
    dams = pd.DataFrame({"dam_id": number, "height_ft": 50, "year_completed": np.where(number % 2, 1900, 1960)})
    dams["state"], dams["dam_type"] = np.where(number < 920, "CA", "NV"), np.where(number < 900, "earth", "gravity")
    dates = [f"{year}-{month:02}-15" for year in range(1961, 2001) for month in (3, 9)] + ["1990-06-01"] * 4
    return dams, pd.DataFrame({"dam_id": np.arange(len(dates)) * 7, "date": dates})


@pytest.fixture(scope="module")
def whole():
    return analyse(*files(), described=True)


@pytest.mark.parametrize(
    ("asked", "codes"),
    [
        ({"built": ":1919"}, "thin_record"),
        ({"years": "1977:2000", "type": ("earth",)}, None),
        ({"years": "1977:2000", "type": ("gravity",)}, "mostly_silent; no_failure"),
        ({"years": "1977:2000", "built": "1960:"}, None),
    ],
)
def test_cells_are_judged_as_the_rows_are(whole, asked, codes):
    rules = parameters().rates
    question = question_in(replace(rules, **asked))
    summed = one(cells.rates_from(whole["rate_cells"], whole["rate_doubts"], rules, question, "inventory"), cut="all")
    counted = one(analyse(*files(), **asked)["failure_rates"], cut="all")
    assert summed.fitness == counted.fitness
    for row in (summed, counted):
        assert row.note_codes.startswith(codes) if codes else row.fitness == "good"
    figures = ["clustered_lower", "clustered_upper", "prior_clustering"]
    assert list(summed[figures]) == pytest.approx(list(counted[figures]))

"""Checks by simulation that the estimators recover the synthetic generator's hazard, and that their limits hold it."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy.stats import binom

from damstat.core import notices
from damstat.params import load_params
from damstat.rates import regression, survival, synthetic
from damstat.rates.analysis import analyse
from damstat.rates.inputs import read_inputs
from damstat.rates.population import open_population

SURVIVAL_AGE = 30


def true_rates(ledger: pd.DataFrame) -> dict[tuple[str, str], float]:
    """Each group's true hazard, averaged over the dam-years that it has."""
    lives = ledger[ledger.failures == 0]
    young = lives.dams * (0.5 + (lives.until - lives.built).clip(upper=synthetic.YOUNG_UP_TO))
    old, concrete = lives.dam_years - young, lives.type_group == "concrete"

    def mean(young_years: pd.Series, old_years: pd.Series) -> float:
        expected = young_years * synthetic.true_hazard(True, concrete) + old_years * synthetic.true_hazard(
            False, concrete
        )
        return expected.sum() / (young_years + old_years).sum()

    embankment = lives.type_group == "embankment"
    return {
        ("all", "all"): mean(young, old),
        ("type_group", "embankment"): mean(young * embankment, old * embankment),
        ("type_group", "concrete"): mean(young * concrete, old * concrete),
        ("infant", "8"): mean(young * lives.dated, old * 0),
        ("survivor", "8"): mean(young * 0, old * lives.dated),
    }


def true_failed_share(ledger: pd.DataFrame) -> float:
    lives = ledger[(ledger.failures == 0) & ledger.dated]
    concrete = (lives.type_group == "concrete").to_numpy()
    hazard = synthetic.true_hazard(np.arange(SURVIVAL_AGE + 1) <= synthetic.YOUNG_UP_TO, concrete[:, None])
    hazard[:, 0] /= 2
    surviving = (1 - hazard).prod(axis=1)
    return 1 - np.average(surviving, weights=lives.dams)


def trial(seed: int) -> list[tuple[str, float, float, float, float]]:
    """Each estimator's name, truth, estimate and limits, from rows that go the whole way."""
    # The synthetic dams can fail in their year of completion, so that year must count.
    params = load_params(settings={"rates.last_year": synthetic.LAST_YEAR, "rates.half_completion_year": True})
    rows = read_inputs(*synthetic.generate(seed), None, params)
    with notices.recording(), open_population(rows, params.rates) as population:
        tables = analyse(population)
    ledger, rates = tables["rate_ledger"], tables["failure_rates"].set_index(["cut", "group"]).sort_index()
    rows = [
        (f"rate: {cut}, {group}", truth, *rates.loc[(cut, group), ["rate", "lower", "upper"]])
        for (cut, group), truth in true_rates(ledger).items()
    ]
    ratios = regression.rate_ratios(ledger, params.rates)[0].set_index("level")
    for level, truth in (("concrete", synthetic.CONCRETE_RATIO), ("0-8", synthetic.YOUNG_RATIO)):
        rows.append((f"rate ratio: {level}", truth, *ratios.loc[level, ["rate_ratio", "lower", "upper"]]))
    step = survival.kaplan_meier(ledger, params.rates).query(f"age <= {SURVIVAL_AGE}").iloc[-1]
    failed = 1 - step[["survival", "upper", "lower"]]
    return [*rows, (f"Kaplan-Meier: failed by {SURVIVAL_AGE}", true_failed_share(ledger), *failed)]


def summary(trials: list[list[tuple[str, float, float, float, float]]]) -> pd.DataFrame:
    rows = pd.DataFrame([row for one in trials for row in one], columns=["name", "truth", "value", "lower", "upper"])
    judged = rows.assign(over_truth=rows.value / rows.truth, held=rows.truth.between(rows.lower, rows.upper))
    return judged.groupby("name", sort=False)[["over_truth", "held"]].mean()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--processes", type=int)
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.processes) as pool:
        found = summary(list(pool.map(trial, range(arguments.trials))))
    print(found.round(3).to_string())
    # Limits that do hold the truth 95% of the time fall below this share in one run of a thousand.
    least = binom.ppf(0.001, arguments.trials, 0.95) / arguments.trials
    sys.exit(int((found.held < least).any()))

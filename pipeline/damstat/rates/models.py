"""The Bayesian, survival and regression models, each under the verdict on the rates that it rests on."""

import pandas as pd

from damstat.params.sections import Rates
from damstat.rates import bayes, regression, survival
from damstat.rates.analysis import Tables, marked
from damstat.rates.fitness import doubts_of_counts
from damstat.rates.inputs import EXAMPLE, Coverage


def fit_models(every_rate: pd.DataFrame, ledger: pd.DataFrame, coverage: Coverage, rules: Rates) -> Tables:
    """The tables of the models, by name."""
    every_rate = every_rate.assign(fitness_note=every_rate.note)
    own = every_rate[(every_rate.source == coverage.source) & every_rate.rate.notna()]
    verdicts = own[["cut", "group", "fitness", "fitness_note"]]
    censored = curve = ratios = fit = pd.DataFrame()
    # All three models go by age, which the files may not give.
    if (own.cut == "age").any():
        censored = bayes.censored_posteriors(ledger, own, rules).merge(verdicts)
        overall = own[own.cut == "all"].iloc[0]
        curve = survival.kaplan_meier(ledger, rules).assign(fitness=overall.fitness)
        ratios, fit = regression.rate_ratios(ledger, rules, (own.cut == "type_group").any(), overall.clustering)
        ratios = _judged_ratios(ratios, verdicts, rules)
    elif coverage.failures_file is not None:
        fit = pd.DataFrame({"failures": [0], "note": "Not fitted: the files give no rates by age."})
    posteriors = [bayes.poisson_posteriors(every_rate, rules), marked(censored, coverage.source)]
    densities = bayes.densities(every_rate, rules)
    return {
        "failure_posteriors": pd.concat([table for table in posteriors if len(table)]),
        "posterior_densities": densities.assign(synthetic=densities.source == EXAMPLE),
        "prior_sensitivity": bayes.prior_sensitivity(every_rate, rules),
        "survival_curve": marked(curve, coverage.source),
        "rate_ratios": marked(ratios, coverage.source),
        "regression_fit": marked(fit, coverage.source),
    }


def _judged_ratios(ratios: pd.DataFrame, verdicts: pd.DataFrame, rules: Rates) -> pd.DataFrame:
    """A level has the verdict of its own group, unless it has none or the overall rate is unfit."""
    known = {(row.cut, row.group): (row.fitness, row.fitness_note) for row in verdicts.itertuples()}
    few = [one.note for one in doubts_of_counts(rules)]
    found = []
    for row in ratios.itertuples():
        fitness, note = known.get((row.factor, row.level), known["all", "all"])
        if known["all", "all"][0] == "unfit":
            fitness, note = known["all", "all"]
        if fitness == "good" and row.failures < rules.few_failures:
            fitness, note = "caution", few[int(row.failures)]
        found.append((fitness, note))
    return ratios.join(pd.DataFrame(found, ratios.index, ["fitness", "fitness_note"]))

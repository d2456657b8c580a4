"""The stage `models`."""

import pandas as pd

from damstat.params import Params
from damstat.rates import bayes, population, regression, survival
from damstat.rates.analysis import marked
from damstat.rates.inputs import EXAMPLE, stored_coverage
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    coverage, ledger, every_rate = stored_coverage(store), store.read("rate_ledger"), store.read("failure_rates")
    rules = population.with_window(params.rates, coverage)
    censored = curve = ratios = fit = pd.DataFrame()
    if coverage.failures_file is not None:
        censored = bayes.censored_posteriors(ledger, rules)
        curve = survival.kaplan_meier(ledger, rules)
        ratios, fit = regression.rate_ratios(ledger, rules)
    posteriors = [bayes.poisson_posteriors(every_rate, rules), marked(censored, coverage.source)]
    densities = bayes.densities(every_rate, rules)
    store.write("failure_posteriors", pd.concat([table for table in posteriors if len(table)]))
    store.write("posterior_densities", densities.assign(synthetic=densities.source == EXAMPLE))
    for name, table in (("survival_curve", curve), ("rate_ratios", ratios), ("regression_fit", fit)):
        store.write(name, marked(table, coverage.source))


STAGE = Stage(
    "models",
    "fitting the Bayesian and survival models",
    work,
    uses=lambda params: params.rates,
    reads=["record_coverage", "rate_ledger", "failure_rates"],
    writes=["failure_posteriors", "posterior_densities", "survival_curve", "rate_ratios", "regression_fit"],
)

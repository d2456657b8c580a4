"""The stage `models`."""

from damstat.params import Params
from damstat.rates.inputs import stored_coverage
from damstat.rates.models import fit_models
from damstat.rates.population import with_window
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def work(store: Store, params: Params) -> None:
    """Fits the models to the stored lives and rates, and stores their tables."""
    coverage = stored_coverage(store)
    rules = with_window(params.rates, coverage)
    for name, table in fit_models(store.read("failure_rates"), store.read("rate_ledger"), coverage, rules).items():
        store.write(name, table)


STAGE = Stage(
    "models",
    "fitting the Bayesian and survival models",
    work,
    uses=lambda params: params.rates,
    reads=["record_coverage", "rate_ledger", "failure_rates"],
    writes=[
        "failure_posteriors",
        "posterior_densities",
        "survival_curve",
        "rate_ratios",
        "regression_fit",
        "prior_sensitivity",
    ],
)

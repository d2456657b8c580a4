"""Auditable dam-failure statistics. The names in `__all__` are the whole public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.0"

if TYPE_CHECKING:
    from damstat.api.breach import compare as compare
    from damstat.api.breach import uncertainty_table as uncertainty_table
    from damstat.api.fetch import fetch_nid as fetch_nid
    from damstat.api.hecras import hecras as hecras
    from damstat.api.hydrograph import hydrograph as hydrograph
    from damstat.api.inspection import inspect as inspect
    from damstat.api.overtopping import annual_breach_probability as annual_breach_probability
    from damstat.api.overtopping import overtopping_response as overtopping_response
    from damstat.api.pipeline import run as run
    from damstat.api.predict import predict as predict
    from damstat.api.rates import failure_rates as failure_rates
    from damstat.api.risk import assess_risk as assess_risk
    from damstat.api.scaffold import init as init
    from damstat.audit.diff import diff as diff
    from damstat.audit.explain import explain as explain
    from damstat.audit.manifest import verify as verify
    from damstat.audit.query import query as query
    from damstat.core.errors import DataWarning as DataWarning
    from damstat.core.errors import InputError as InputError
    from damstat.storage.tables import data_dictionary as data_dictionary

# Imported on first use, so that `damstat --help` loads no heavy library.
_HOMES = {
    "DataWarning": "core.errors",
    "InputError": "core.errors",
    "annual_breach_probability": "api.overtopping",
    "assess_risk": "api.risk",
    "compare": "api.breach",
    "data_dictionary": "storage.tables",
    "diff": "audit.diff",
    "explain": "audit.explain",
    "failure_rates": "api.rates",
    "fetch_nid": "api.fetch",
    "hecras": "api.hecras",
    "hydrograph": "api.hydrograph",
    "init": "api.scaffold",
    "inspect": "api.inspection",
    "overtopping_response": "api.overtopping",
    "predict": "api.predict",
    "query": "audit.query",
    "run": "api.pipeline",
    "uncertainty_table": "api.breach",
    "verify": "audit.manifest",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'damstat' has no attribute {name!r}")
    return getattr(import_module(f"damstat.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

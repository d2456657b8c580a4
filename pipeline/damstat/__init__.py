"""Auditable dam-failure statistics. The names in `__all__` are the whole public Python interface."""

from importlib import import_module

__version__ = "0.1.0"

# Imported on first use, so that `damstat --help` loads no heavy library.
_HOMES = {
    "DataWarning": "errors",
    "InputError": "errors",
    "annual_breach_probability": "api",
    "assess_risk": "api",
    "data_dictionary": "store",
    "diff": "audit.diff",
    "explain": "audit.explain",
    "failure_rates": "api",
    "fetch_nid": "fetch",
    "init": "scaffold",
    "overtopping_response": "api",
    "predict": "api",
    "query": "audit.query",
    "run": "api",
    "uncertainty_table": "api",
    "verify": "audit.manifest",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'damstat' has no attribute {name!r}")
    return getattr(import_module(f"damstat.{_HOMES[name]}"), name)

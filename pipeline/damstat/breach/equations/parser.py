"""SHIM"""

from damstat.breach.equations.formula import parse  # noqa: F401  # SHIM

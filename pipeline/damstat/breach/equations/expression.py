"""SHIM"""

from damstat.breach.equations.formula import BadExpression, to_sql  # noqa: F401  # SHIM

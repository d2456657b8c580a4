"""SHIM"""

from damstat.breach.equations.catalogue import SHAPE, WHOLE_BREACH, WIDTHS, Method, methods_of  # noqa: F401  # SHIM

"""SHIM"""

from damstat.breach.equations.catalogue import Catalogue, Equation  # noqa: F401  # SHIM

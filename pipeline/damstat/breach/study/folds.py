"""SHIM"""

from damstat.breach.study.intervals import dam_numbers, folds, folds_of_usable  # noqa: F401  # SHIM

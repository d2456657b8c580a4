"""SHIM"""

from damstat.breach.study.databases import with_classes  # noqa: F401  # SHIM

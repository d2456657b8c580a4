"""# SHIM"""

from damstat.report.figures.risk import marks_of  # noqa: F401  # SHIM

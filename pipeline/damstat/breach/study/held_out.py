"""SHIM"""

from damstat.breach.equations.evaluate import observations  # noqa: F401  # SHIM
from damstat.breach.equations.evaluate import predict_past_failures as as_run  # noqa: F401  # SHIM

"""# SHIM"""

from damstat.breach.outflow.plan import predicted_breach, why_incomplete  # SHIM

__all__ = ["predicted_breach", "why_incomplete"]

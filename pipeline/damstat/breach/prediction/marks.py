from damstat.breach.prediction.messages import SEPARATOR, flags_of  # noqa: F401  # SHIM

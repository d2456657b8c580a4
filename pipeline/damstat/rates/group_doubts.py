from damstat.rates.doubts import doubts_of_counts  # noqa: F401  # SHIM

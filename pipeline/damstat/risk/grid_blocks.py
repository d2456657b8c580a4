from damstat.risk.grid_matrices import holds_matrices  # noqa: F401  # SHIM

from damstat.ingest.inspection import describe_matrices as of_matrices  # noqa: F401  # SHIM

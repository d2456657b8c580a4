from damstat.ingest.files import File  # noqa: F401  # SHIM

"""The figures. They are drawn without pyplot, so they need no backend."""

import os
import sys
from contextlib import suppress


def _import_matplotlib() -> None:
    """matplotlib refuses to load if MPLBACKEND names a backend that is not installed, as Jupyter's may not be."""
    backend = os.environ.get("MPLBACKEND")
    if not backend or "matplotlib" in sys.modules:
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib  # noqa: PLC0415
    finally:
        os.environ["MPLBACKEND"] = backend
    # The caller's own plots still get the backend that they asked for.
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend


_import_matplotlib()

"""Finds the data that ships with damstat."""

from pathlib import Path

import yaml

from damstat.core import notices
from damstat.core.db import PACKAGE


class Warn(notices.Message):
    """The warnings about shipped files."""

    SHIPPED_FILE_EDITED = "data/raw/{file} is not the file that its provenance describes: it has been edited."


def raw_file(relative: str) -> Path:
    """A file of `data/raw/`: the current folder's copy, else the wheel's, else the checkout's."""
    packaged = PACKAGE / "shipped" if (PACKAGE / "shipped" / relative).exists() else None
    home = packaged or PACKAGE.parents[1] / "data" / "raw"
    local = Path("data/raw") / relative
    path = local if local.is_file() else home / relative
    provenance = (home / relative).with_suffix(".provenance.yaml").read_text(encoding="utf-8")
    if notices.checksum(path) != yaml.safe_load(provenance)["sha256"]:
        notices.warn(Warn.SHIPPED_FILE_EDITED, file=relative)
    notices.note_input(path)
    return path

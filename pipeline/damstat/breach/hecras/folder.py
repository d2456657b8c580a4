"""Names the copies, and writes all of them or none."""

import codecs
import contextlib
import io
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from damstat.core.errors import InputError
from damstat.storage.export import write_csv


def label(text: str) -> str:
    """Text as part of a file's name on any system."""
    return re.sub(r"[\W_]+", "-", text).strip("-")[:40].rstrip("-")


def dam_labels(names: Sequence[str]) -> list[str]:
    """Each dam's part of a file name: none for a single dam, and numbered if Windows could not tell them apart."""
    if len(names) == 1:
        return [""]
    labels = [label(name) for name in names]
    if all(labels) and len({one.casefold() for one in labels}) == len(labels):
        return labels
    return [label(f"{position} {one}") for position, one in enumerate(labels, 1)]


def csv_bytes(table: pd.DataFrame) -> bytes:
    """The table as a CSV file that Excel reads rightly."""
    text = io.BytesIO()
    write_csv(pa.Table.from_pandas(table, preserve_index=False), text)
    return text.getvalue() if text.getvalue().isascii() else codecs.BOM_UTF8 + text.getvalue()


def write_all(folder: Path, files: dict[str, bytes], inputs: Sequence[Path]) -> None:
    """Writes all the files or none. Earlier files of these names are replaced, unless one is among the `inputs`."""
    made: list[Path] = []
    try:
        for target in (folder / name for name in files):
            if target.is_dir() or (target.exists() and any(target.samefile(one) for one in inputs)):
                raise InputError(f"{target} is an input or a folder, so nothing was written. Choose another --out.")
        made = [one for one in (folder, *folder.parents) if not one.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".damstat-", dir=folder, ignore_cleanup_errors=True) as aside:
            _exchange(folder, files, Path(aside))
    except OSError as error:
        for one in made:
            with contextlib.suppress(OSError):
                one.rmdir()
        raise InputError(
            f"Cannot write {error.filename or folder}: {error.strerror}. Nothing was written. Close any of its files "
            "that is open, or choose another --out."
        ) from None


def _exchange(folder: Path, files: dict[str, bytes], aside: Path) -> None:
    """Earlier files wait in `aside`, so that a file which Excel holds open cannot leave old and new mixed."""
    moved: list[str] = []
    begun: list[str] = []
    try:
        for name in files:
            if (folder / name).exists() or (folder / name).is_symlink():
                (folder / name).replace(aside / name)
                moved.append(name)
        for name, content in files.items():
            begun.append(name)
            (folder / name).write_bytes(content)
    except BaseException:
        for name in begun:
            with contextlib.suppress(OSError):
                (folder / name).unlink()
        for name in moved:
            (aside / name).replace(folder / name)
        raise

"""Records what a run read and wrote, and checks a folder against that record."""

import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from damstat import __version__
from damstat.audit import Folder
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.params import Params
from damstat.storage import outputs
from damstat.storage.store import MANIFEST, PROCESSED, REPORTS, Store
from damstat.storage.tables import table_names

FORMAT_VERSION = 1
_LIBRARIES = ("duckdb", "matplotlib", "numpy", "pandas", "pyarrow", "python-calamine", "scipy", "statsmodels")


def write_manifest(store: Store, params: Params) -> None:
    """Writes reports/manifest.json. It has names and checksums and no paths, so it is the same in any folder."""
    written = {
        f"{PROCESSED}/{name}.parquet": store.path(name) for table in table_names() for name in store.parts(table)
    }
    written |= {
        path.relative_to(store.folder).as_posix(): path
        for path in (*(store.folder / REPORTS).rglob("*"), *(store.folder / PROCESSED).glob("*.md"))
        if path.is_file()
    }
    inputs = store.read("log", kind="input")[["message", "sha256"]].drop_duplicates().sort_values(["message", "sha256"])
    content = {
        "format_version": FORMAT_VERSION,
        "versions": {"damstat": __version__, "python": platform.python_version()}
        | {name: version(name) for name in _LIBRARIES},
        "parameters": params.flat(),
        "inputs": [{"file": name, "sha256": checksum} for name, checksum in inputs.itertuples(index=False)],
        "outputs": {name: notices.checksum(written[name]) for name in sorted(written)},
    }
    text = json.dumps(content, indent=2, default=lambda path: path.name)
    (store.folder / MANIFEST).write_text(text + "\n", encoding="utf-8", newline="\n")


def read_manifest(root: Path) -> dict[str, Any]:
    """The manifest of the run in `root`: its versions, parameters, inputs and outputs."""
    try:
        content = json.loads((root / MANIFEST).read_text(encoding="utf-8"))
        newer = content["format_version"] > FORMAT_VERSION
        content |= {part: dict(content[part]) for part in ("outputs", "parameters", "versions")}
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{root / MANIFEST} is missing or damaged. Run `damstat run` there first.") from None
    if newer:
        raise InputError(f"{root} was written by a newer damstat. Upgrade to read it.")
    return content


def verify(out: Folder = ".") -> pd.DataFrame:
    """Each output of the run in `out`, with its `status`: ok, changed or missing. Other files there are extra."""
    root = Path(out)
    outputs.finish_interrupted(root)
    recorded = read_manifest(root)["outputs"]
    statuses = {name: _status(root / name, checksum) for name, checksum in recorded.items()}
    present = [
        path for folder in (PROCESSED, REPORTS) for path in sorted((root / folder).rglob("[!.]*")) if path.is_file()
    ]
    for name in (path.relative_to(root).as_posix() for path in present):
        if name != MANIFEST:
            statuses.setdefault(name, "extra")
    return pd.DataFrame(statuses.items(), columns=["file", "status"])


def _status(path: Path, checksum: str) -> str:
    if not path.is_file():
        return "missing"
    return "ok" if notices.checksum(path) == checksum else "changed"

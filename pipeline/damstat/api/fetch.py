"""Downloads the National Inventory of Dams. A good file is never replaced by a doubtful one."""

import codecs
import datetime
import os
import stat
import tempfile
from pathlib import Path

import yaml

from damstat.api.download import Progress, download
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest.table import InputTable, read_table
from damstat.params import Params
from damstat.storage import disk
from damstat.storage.messages import Warn

NID_URL = "https://nid.sec.usace.army.mil/api/nation/csv"
# A new edition may drop some dams, but not this share of them.
_MOST_LOST = 0.1


def fetch_nid(
    out: str | os.PathLike[str] = ".",
    *,
    url: str = NID_URL,
    timeout: float = 120,
    retries: int = 3,
    progress: Progress = lambda done, total: None,
) -> Path:
    """Save the inventory as `data/raw/own/nid.csv` under `out`, with a provenance file. Returns its path."""
    if not url.startswith(("https://", "http://")) or not 0 < timeout < 1e6 or retries < 0:
        raise InputError("Give an http or https address, a positive time-out and 0 or more retries.")
    target = Path(out) / "data/raw/own/nid.csv"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _check_replaceable(target)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".download-", ignore_cleanup_errors=True) as folder:
            new = Path(folder) / target.name
            is_whole = download(url, new, timeout, retries, progress)
            record = {
                "source": "US Army Corps of Engineers, National Inventory of Dams",
                "url": url,
                "retrieved": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
                "rows": _rows_if_sound(new, is_whole, target, url),
                "sha256": notices.checksum(new),
            }
            _provenance(new).write_text(yaml.safe_dump(record, sort_keys=False), encoding="utf-8")
            disk.move(new, target)
            disk.move(_provenance(new), _provenance(target))
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}. Close it, or choose another --out.") from None
    return target


def _provenance(path: Path) -> Path:
    return path.with_suffix(".provenance.yaml")


def _check_replaceable(target: Path) -> None:
    for path in filter(Path.is_file, (target, _provenance(target))):
        if not path.stat().st_mode & stat.S_IWRITE:
            raise InputError(f"{path} is read-only. Move it away or make it writable, or choose another --out.")
        if disk.is_held_open(path):
            raise InputError(f"{path} is open in another program, such as Excel. Close it, and fetch again.")


def _rows_if_sound(new: Path, is_whole: bool, old: Path, url: str) -> int:
    """The number of rows, once the download is known to be an inventory and no worse than the one in place."""
    with new.open("rb") as file:
        start = file.read(1024).removeprefix(codecs.BOM_UTF8).lstrip()
        file.seek(max(new.stat().st_size - 2, 0))
        ends_its_line = file.read().rstrip(b"\0").endswith((b"\n", b"\r"))
    if start.startswith(b"<"):
        raise InputError(
            f"{url} sent a web page and did not send an inventory, so nothing was saved. The site may be down or "
            "want a login, or the address may have changed. Open it in a browser."
        )
    try:
        table = _inventory(new)
    except InputError as error:
        raise InputError(f"{url} did not send an inventory, so nothing was saved. {error}") from None
    rows, old_rows = table.data.num_rows, _rows_of(old)
    if table.cut_short or (old_rows and not is_whole and not ends_its_line):
        raise InputError(
            f"The download from {url} looks cut short: it ends within a row. Nothing was saved. "
            "Try again, or save it from a browser."
        )
    if rows < old_rows * (1 - _MOST_LOST if is_whole else 1):
        raise InputError(
            f"The download from {url} may be cut short: it has {rows:,} rows, and {old} has {old_rows:,}. Nothing "
            "was saved. Try again; if the inventory really has shrunk, move the old file away first."
        )
    if not is_whole:
        notices.warn(Warn.DOWNLOAD_LENGTH_UNKNOWN, rows=rows)
    return int(rows)


def _inventory(path: Path) -> InputTable:
    # Its warnings are for the run that uses it.
    with notices.recording():
        return read_table(path, "inventory", Params())


def _rows_of(path: Path) -> int:
    """0 if there is no inventory there to lose."""
    try:
        return int(_inventory(path).data.num_rows)
    except InputError:
        return 0

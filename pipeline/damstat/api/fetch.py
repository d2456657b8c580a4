"""Downloads the National Inventory of Dams. A good file is never replaced by a doubtful one."""

import codecs
import datetime
import email.utils
import http.client
import itertools
import os
import shutil
import stat
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import IO

import yaml

from damstat import __version__
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.ingest import limits
from damstat.ingest.files import File
from damstat.ingest.table import InputTable, read_table
from damstat.params import Params
from damstat.storage import disk
from damstat.storage.export import readable

NID_URL = "https://nid.sec.usace.army.mil/api/nation/csv"
# A new edition may drop some dams, but not this share of them.
_MOST_LOST = 0.1
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
_LONGEST_WAIT_S = 300
# The NID builds its file on request, and answers with a sentence until that is done.
_NOT_READY_WAIT_S = 60
_GZIP = b"\x1f\x8b"
# Bytes so far, and the total if the server gives one.
Progress = Callable[[int, int | None], None]


class Warn(notices.Message):
    """The warnings about a download."""

    DOWNLOAD_LENGTH_UNKNOWN = (
        "The server did not say how long the file is. Check that {rows:,} rows are the whole inventory."
    )
    OWN_INVENTORY_KEPT = "{file} was your own, or edited since its download, and is now replaced. It is kept as {kept}."


def fetch_nid(
    out: str | os.PathLike[str] = ".",
    *,
    url: str = NID_URL,
    timeout: float = 120,
    retries: int = 3,
    progress: Progress = lambda done, total: None,
) -> Path:
    """The path of the inventory, downloaded as `data/raw/own/nid.csv` under `out` with a provenance file."""
    if not url.startswith(("https://", "http://")) or not 0 < timeout < 1e6 or retries < 0:
        raise InputError("Give an http or https address, a positive time-out and 0 or more retries.")
    target = Path(out) / "data/raw/own/nid.csv"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _check_replaceable(target)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".download-", ignore_cleanup_errors=True) as folder:
            new = Path(folder) / target.name
            is_whole = _download(url, new, timeout, retries, progress)
            record = {
                "source": "US Army Corps of Engineers, National Inventory of Dams",
                "url": url,
                "retrieved": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
                "rows": _rows_if_sound(new, is_whole, target, url),
                "sha256": notices.checksum(new),
            }
            _provenance(new).write_text(yaml.safe_dump(record, sort_keys=False), encoding="utf-8")
            _keep_if_own(target)
            disk.move(new, target)
            disk.move(_provenance(new), _provenance(target))
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}. Close it, or choose another --out.") from None
    return target


def _provenance(path: Path) -> Path:
    return path.with_suffix(".provenance.yaml")


def _keep_if_own(target: Path) -> None:
    """Copies aside a file that is not the download which its provenance describes."""
    if not target.is_file():
        return
    if _provenance(target).is_file() and notices.checksum(target).encode() in _provenance(target).read_bytes():
        return
    names = (target.with_stem(f"{target.stem}-kept-{number}") for number in itertools.count(1))
    kept = next(path for path in names if not path.exists())
    shutil.copy2(target, kept)
    notices.warn(Warn.OWN_INVENTORY_KEPT, file=target, kept=kept)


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
    # A stated length does not show that a file is whole, since a proxy states that of what it has received.
    if table.cut_short or (not _ends_its_line(new) and (not is_whole or (old_rows and _ends_its_line(old)))):
        raise InputError(
            f"The download from {url} looks cut short: it ends within a row. Nothing was saved. "
            "Try again, or save it from a browser."
        )
    if rows < old_rows * (1 - _MOST_LOST if is_whole else 1):
        raise InputError(
            f"The download from {url} may be cut short: it has {rows:,} rows, and {old} has {old_rows:,}. Nothing "
            "was saved. Try again; if the inventory really has shrunk, move the old file away first."
        )
    if old_rows and not is_whole and notices.checksum(new) != notices.checksum(old):
        raise InputError(
            f"The download from {url} may be cut short: the server did not mark its end, so it cannot replace {old}. "
            f"Nothing was saved. To take its {rows:,} rows all the same, move the old file away first."
        )
    if not is_whole:
        notices.warn(Warn.DOWNLOAD_LENGTH_UNKNOWN, rows=rows)
    return int(rows)


def _ends_its_line(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2, 0))
        return file.read().rstrip(b"\0").endswith((b"\n", b"\r"))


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


def _download(url: str, path: Path, timeout: float, retries: int, progress: Progress) -> bool:
    """Saves the file unpacked. Returns whether the transfer itself shows that all of it came."""
    for attempt in range(retries + 1):
        wait = min(0.5 * 2**attempt, 30)
        try:
            with path.open("wb") as file:
                has_marked_end = _receive(url, file, timeout, progress)
            is_whole = _unpack(path) or has_marked_end
            if not (notice := _notice_in(path)):
                return is_whole
            problem, wait = f'the server sent no file, and says "{notice}"', max(wait, _NOT_READY_WAIT_S)
        except urllib.error.HTTPError as error:
            problem = f"the server answered {error.code} {error.reason}"
            wait = max(wait, _wait_asked_for(error.headers.get("Retry-After", "")))
            if error.code not in _WORTH_RETRYING:
                break
            if wait > _LONGEST_WAIT_S:
                problem += f", and asks for a wait of {wait / 60:,.0f} minutes"
                break
        except (OSError, http.client.HTTPException, ValueError) as error:
            problem = str(getattr(error, "reason", error))
        if attempt < retries:
            time.sleep(wait)
    raise InputError(f"Could not download {url}: {problem}. Nothing was saved. Try later, or save it from a browser.")


def _notice_in(path: Path) -> str:
    """The server's words, if it sent one short line where a table should be; else nothing."""
    if path.stat().st_size > 500:
        return ""
    text = path.read_text(encoding="utf-8-sig", errors="replace").strip()
    return "" if "\n" in text or text.startswith("<") else readable(text)


def _wait_asked_for(retry_after: str) -> float:
    """The seconds that the header asks for, as a number or a date; 0 if it is neither."""
    try:
        if retry_after.strip().isdecimal():
            return float(int(retry_after))
        return email.utils.parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0


def _receive(url: str, file: IO[bytes], timeout: float, progress: Progress) -> bool:
    """Returns whether the server marked the end, by a length or a last chunk, and did not just hang up."""
    request = urllib.request.Request(url, headers={"User-Agent": f"damstat/{__version__}"})
    with urllib.request.urlopen(request, timeout=timeout) as response:
        if response.status == http.HTTPStatus.PARTIAL_CONTENT:
            raise ConnectionError("the server sent only a part of it")
        total = response.length
        while chunk := response.read(2**16):
            file.write(chunk)
            progress(file.tell(), total)
            if file.tell() > limits.FILE_BYTES:
                raise ValueError("it is larger than any inventory")
    if total is not None and file.tell() != total:
        raise ConnectionError(f"it broke off after {file.tell():,} of {total:,} bytes")
    return total is not None or response.chunked


def _unpack(path: Path) -> bool:
    """Returns whether the file was packed. If so, its checksum has shown that it is whole."""
    with path.open("rb") as file:
        if file.read(len(_GZIP)) != _GZIP:
            return False
    unpacked = path.with_suffix(".unpacked")
    try:
        with unpacked.open("wb") as file:
            file.writelines(File(path).chunks(2**20))
    except InputError:
        raise ConnectionError("the packed file is cut short, damaged or too large") from None
    disk.move(unpacked, path)
    return True

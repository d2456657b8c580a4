"""Downloads the National Inventory of Dams."""

import datetime
import http.client
import os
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
from damstat.ingest.table import read_table
from damstat.params import Params

NID_URL = "https://nid.sec.usace.army.mil/api/nation/csv"
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
# Bytes so far, and the total if the server gives one.
Progress = Callable[[int, int | None], None]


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
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".download-") as folder:
            download = Path(folder) / target.name
            _download_with_retries(url, download, timeout, retries, progress)
            record = {
                "source": "US Army Corps of Engineers, National Inventory of Dams",
                "url": url,
                "retrieved": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
                "rows": _count_dams(download, url),
                "sha256": notices.checksum(download),
            }
            provenance = download.with_suffix(".provenance.yaml")
            provenance.write_text(yaml.safe_dump(record, sort_keys=False), encoding="utf-8")
            download.replace(target)
            provenance.replace(target.with_name(provenance.name))
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}. Close it, or choose another --out.") from None
    return target


def _download_with_retries(url: str, path: Path, timeout: float, retries: int, progress: Progress) -> None:
    for attempt in range(retries + 1):
        with path.open("wb") as file:
            try:
                return _download(url, file, timeout, progress)
            except urllib.error.HTTPError as error:
                problem = f"the server answered {error.code} {error.reason}"
                if error.code not in _WORTH_RETRYING:
                    break
            except (OSError, http.client.HTTPException, ValueError) as error:
                problem = str(getattr(error, "reason", error))
        if attempt < retries:
            time.sleep(min(0.5 * 2**attempt, 30))
    raise InputError(f"Could not download {url}: {problem}. Nothing was saved. Try later, or save it from a browser.")


def _download(url: str, file: IO[bytes], timeout: float, progress: Progress) -> None:
    request = urllib.request.Request(url, headers={"User-Agent": f"damstat/{__version__}"})
    with urllib.request.urlopen(request, timeout=timeout) as response:
        total = response.length
        while chunk := response.read(2**16):
            file.write(chunk)
            progress(file.tell(), total)
            if file.tell() > limits.FILE_BYTES:
                raise ValueError("it is larger than any inventory")
    if total is not None and file.tell() != total:
        raise ConnectionError(f"it broke off after {file.tell():,} of {total:,} bytes")


def _count_dams(path: Path, url: str) -> int:
    """Also proves that what came is an inventory, and not an error page."""
    try:
        with notices.recording():
            return int(read_table(path, "inventory", Params()).data.num_rows)
    except InputError as error:
        raise InputError(f"{url} did not send an inventory, so nothing was saved. {error}") from None

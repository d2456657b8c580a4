"""Downloads one file, and tries again where that may help."""

import email.utils
import http.client
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import IO

from damstat import __version__
from damstat.core.errors import InputError
from damstat.ingest import limits
from damstat.ingest.opening.files import File
from damstat.storage import disk

_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
_LONGEST_WAIT_S = 300
_GZIP = b"\x1f\x8b"
# Bytes so far, and the total if the server gives one.
Progress = Callable[[int, int | None], None]


def download(url: str, path: Path, timeout: float, retries: int, progress: Progress) -> bool:
    """Saves the file unpacked. Returns whether the transfer itself shows that all of it came."""
    for attempt in range(retries + 1):
        wait = min(0.5 * 2**attempt, 30)
        try:
            with path.open("wb") as file:
                has_marked_end = _receive(url, file, timeout, progress)
            return _unpack(path) or has_marked_end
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


def _wait_asked_for(retry_after: str) -> float:
    """The header holds seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    date = email.utils.parsedate_tz(retry_after)
    return email.utils.mktime_tz(date) - time.time() if date else 0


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

"""The one error and the one warning that users see."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the remedy."""


class DataWarning(UserWarning):
    """Input that was used, but that a reader of the results should know about."""


def require_file(path: Path) -> None:
    """Raises an InputError unless `path` is a file."""
    if not path.is_file():
        raise InputError(f"{path} {'is a folder, not a file' if path.is_dir() else 'does not exist'}. Check the path.")


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known words, or nothing."""
    spellings = {name.lower(): name for name in known}
    near = [spellings[name] for name in get_close_matches(word.lower(), spellings, n=3)]
    return f" Did you mean {' or '.join(near)}?" if near else ""


def some(items: Sequence[object], most: int = 8) -> str:
    """The first few items, and a count of the rest."""
    listed = ", ".join(str(item) for item in items[:most])
    return listed if len(items) <= most else f"{listed} and {len(items) - most:,} more"


def counted(count: float, noun: str) -> str:
    """A count with its noun, as "1 failure" or "1,200 failures"."""
    return f"{count:,.0f} {noun}" if count == 1 else f"{count:,.0f} {noun}s"

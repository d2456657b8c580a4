"""Coded messages, and the record of the warnings and input files of a command or a stage."""

import hashlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple

from damstat.core.errors import DataWarning


class Message(Enum):
    """Each package lists its own in a `messages.py`: the member's name is the code, and its value the wording.

    The wording may hold `{fields}` for `str.format`.
    """

    @property
    def code(self) -> str:
        """The stable code that tables store."""
        return self.name.lower()

    def text(self, **fields: Any) -> str:
        """The wording, with its fields filled in."""
        return str(self.value).format(**fields)

    @classmethod
    def wordings(cls) -> dict[str, str]:
        """Each code's wording, in the order of the class."""
        return {member.code: str(member.value) for member in cls}


class Notice(NamedTuple):
    """One warning: its code and its text."""

    code: str
    text: str


@dataclass
class Recording:
    """What a command or a stage warned of and read."""

    keeps_inputs: bool
    warnings: list[Notice] = field(default_factory=list)
    # The checksum of each file that was read.
    inputs: dict[Path, str] = field(default_factory=dict)
    # Rows of the table `input_columns`.
    columns: list[dict[str, Any]] = field(default_factory=list)


_current: ContextVar[Recording | None] = ContextVar("recording", default=None)


@contextmanager
def recording(inputs: bool = False) -> Iterator[Recording]:
    """A `Recording` that collects the warnings raised within it, and with `inputs` the files read."""
    recorded = Recording(inputs)
    token = _current.set(recorded)
    try:
        yield recorded
    finally:
        _current.reset(token)


def warn(message: Message, /, **fields: Any) -> None:
    """Raises or records a warning."""
    pass_on(Notice(message.code, message.text(**fields)))


def pass_on(notice: Notice) -> None:
    """Record a warning; outside `recording`, raise it as a Python `DataWarning`."""
    recorded = _current.get()
    if recorded is None:
        warnings.warn(notice.text, DataWarning, stacklevel=3)
    elif notice not in recorded.warnings:
        recorded.warnings.append(notice)


def note_input(path: Path) -> None:
    """Records that a file was read, with its checksum."""
    recorded = _current.get()
    if recorded is not None and recorded.keeps_inputs and path not in recorded.inputs:
        recorded.inputs[path] = checksum(path)


def note_columns(rows: list[dict[str, Any]]) -> None:
    """Record how the columns of a user's file were read."""
    recorded = _current.get()
    if recorded is not None and recorded.keeps_inputs:
        recorded.columns += rows


def checksum(path: Path) -> str:
    """A file's SHA-256, in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

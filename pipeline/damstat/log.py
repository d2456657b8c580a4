"""Collects the warnings and input files of a stage, so that the report and the manifest can list them."""

import hashlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from damstat.errors import DataWarning


@dataclass
class Log:
    keeps_inputs: bool
    warnings: list[str] = field(default_factory=list)
    inputs: dict[Path, str] = field(default_factory=dict)


_current: ContextVar[Log | None] = ContextVar("log", default=None)


@contextmanager
def recording(inputs: bool = False) -> Iterator[Log]:
    log = Log(inputs)
    token = _current.set(log)
    try:
        yield log
    finally:
        _current.reset(token)


def warn(message: str) -> None:
    """Record a warning; outside `recording`, raise it as a Python `DataWarning`."""
    log = _current.get()
    if log is None:
        warnings.warn(message, DataWarning, stacklevel=2)
    elif message not in log.warnings:
        log.warnings.append(message)


def note_input(path: Path) -> None:
    log = _current.get()
    if log is not None and log.keeps_inputs and path not in log.inputs:
        log.inputs[path] = checksum(path)


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

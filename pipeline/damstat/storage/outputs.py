"""Replaces outputs all together or not at all.

A run writes into `.damstat/new`. When it is complete, a journal is written, every old output is moved
away, and only then is every new one moved in, so the folder never holds a mix. If the process is killed
among those few renames, the next command finishes them.
"""

import json
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from damstat.core.errors import InputError

WORK = ".damstat"


@contextmanager
def replacing(root: Path, outputs: Sequence[str], say: Callable[[str], None]) -> Iterator[Path]:
    """Gives a folder to write `outputs` in, and then moves them to the same places under `root`."""
    work = root / WORK
    try:
        work.mkdir(parents=True, exist_ok=True)
        with _locked(work, say):
            _recover(root)
            try:
                (work / "new").mkdir()
                yield work / "new"
                _publish(root, outputs)
            finally:
                _recover(root)
    except OSError as error:
        raise InputError(
            f"Cannot write {error.filename or root}: {error.strerror or error}. Close any program that has an "
            "output open, or choose another folder with --out. The previous outputs are unchanged."
        ) from None


def finish_interrupted(root: Path) -> None:
    """For commands that only read a folder."""
    if (root / WORK / "journal.json").exists():
        with _locked(root / WORK, lambda _: None):
            _recover(root)


@contextmanager
def _locked(work: Path, say: Callable[[str], None]) -> Iterator[None]:
    lock = FileLock(work / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say("Waiting for another run that is writing to this folder.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _moves(root: Path, outputs: Sequence[str]) -> list[tuple[Path, Path]]:
    """The renames still to be made. An output that has left `new` is done."""
    old, new = root / WORK / "old", root / WORK / "new"
    waiting = [output for output in outputs if (new / output).exists()]
    away = [(root / output, old / output) for output in waiting if (root / output).exists()]
    return away + [(new / output, root / output) for output in waiting]


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _publish(root: Path, outputs: Sequence[str]) -> None:
    journal = root / WORK / "journal.json"
    journal.with_suffix(".part").write_text(json.dumps(list(outputs)), encoding="utf-8")
    journal.with_suffix(".part").replace(journal)
    made = []
    try:
        for source, target in _moves(root, outputs):
            _move(source, target)
            made.append((source, target))
    except OSError:
        # On Windows a folder with an open file cannot be moved.
        for source, target in reversed(made):
            _move(target, source)
        journal.unlink()
        raise
    journal.unlink()


def _recover(root: Path) -> None:
    journal = root / WORK / "journal.json"
    if journal.exists():
        for source, target in _moves(root, json.loads(journal.read_text(encoding="utf-8"))):
            _move(source, target)
        journal.unlink()
    for leftover in ("new", "old"):
        shutil.rmtree(root / WORK / leftover, ignore_errors=True)


def keep_strangers(root: Path, new: Path, folders: Sequence[str], ours: set[str]) -> None:
    """Copies files that a user keeps in the output folders, which would otherwise go with the old outputs."""
    for folder in folders:
        for path in (root / folder).rglob("*"):
            relative = path.relative_to(root)
            if path.is_dir() and not path.is_symlink():
                (new / relative).mkdir(parents=True, exist_ok=True)
            elif relative.as_posix() not in ours and not (new / relative).exists():
                (new / relative).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(path, new / relative, follow_symlinks=False)

"""Replaces outputs all together or not at all.

A run writes into a folder under `.damstat`. When it is complete, a journal is written, every old output is moved
away, and only then is every new one moved in, so the output folder never holds a mix. If the process is killed
among those renames, the next command finishes them.

Only what a run wrote is ever replaced. Files are moved one by one, so a user's own among them are never touched, and
a linked folder stays a link.
"""

import itertools
import json
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from damstat.core import notices
from damstat.core.errors import InputError, some
from damstat.storage import disk
from damstat.storage.own_files import same_file
from damstat.storage.store import MANIFEST

WORK = ".damstat"
_JOURNAL = f"{WORK}/journal.json"
# A key that tells damstat's own file from another of that name. These exist with no manifest in a fresh checkout.
_MARKS = {MANIFEST: "format_version", "reports/metrics.json": "published_rows_reproduced"}
Say = Callable[[str], None]


class Warn(notices.Message):
    """The warnings about replacing outputs."""

    EDITED_OUTPUT_KEPT = "{files}: changed since the last run, and now replaced. Your version is kept in {folder}."


@contextmanager
def replacing(root: Path, outputs: Sequence[str], say: Say, inputs: Sequence[Path] = ()) -> Iterator[Path]:
    """A folder to write `outputs` in, from which they then move to the same places under `root`."""
    with _failure_explained(root), _locked(root, say):
        _recover(root)
        _check_before_the_work(root, outputs, say)
        new = _unused(root, "new")
        new.mkdir()
        try:
            yield new
            _spare_own_files(root, new, outputs, inputs)
        except BaseException:
            disk.remove(new)
            raise
        _publish(root, new, outputs)


def finish_interrupted(root: Path) -> None:
    """Finishes the renames of a run that was killed among them, for commands that only read a folder."""
    if (root / _JOURNAL).exists():
        with _failure_explained(root), _locked(root, lambda _: None):
            _recover(root)


@contextmanager
def _failure_explained(root: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        unfinished = (root / _JOURNAL).exists()
        state = "The next command will finish replacing them." if unfinished else "The previous ones are unchanged."
        raise InputError(
            f"Cannot write {error.filename or root}: {error.strerror or error}. Close any program that has the "
            f"outputs open, or choose another folder with --out. {state}"
        ) from None


@contextmanager
def _locked(root: Path, say: Say) -> Iterator[None]:
    (root / WORK).mkdir(parents=True, exist_ok=True)
    lock = FileLock(root / WORK / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say("Waiting for another run that is writing to this folder.")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def _unused(root: Path, stem: str) -> Path:
    """A name in the work folder. What an earlier run could not delete there must not block this one."""
    paths = (root / WORK / f"{stem}-{number}" for number in itertools.count(1))
    return next(path for path in paths if not path.exists())


def _files(folder: Path, outputs: Sequence[str]) -> list[str]:
    """The files that `outputs` name or hold."""
    paths = [path for output in outputs for path in (folder / output, *sorted((folder / output).rglob("*")))]
    return [path.relative_to(folder).as_posix() for path in paths if path.is_file()]


def _listed(root: Path) -> dict[str, str | None]:
    """The checksum of each file that the last manifest lists."""
    try:
        return dict(json.loads((root / MANIFEST).read_text(encoding="utf-8"))["outputs"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _previous(root: Path, outputs: Sequence[str]) -> list[str]:
    """The files there that the last run wrote, as against the user's own."""
    listed = _listed(root)
    return [name for name in _files(root, outputs) if name in listed or (listed and name == MANIFEST)]


def _bears_our_mark(root: Path, name: str) -> bool:
    """Whether a file shows by itself that damstat wrote it. A lone stage writes tables that no manifest lists yet."""
    try:
        if name in _MARKS:
            return _MARKS[name] in json.loads((root / name).read_text(encoding="utf-8"))
        if name.endswith(".parquet"):
            return all(b"unit" in (field.metadata or {}) for field in pq.read_schema(root / name))
    except (OSError, ValueError, TypeError, pa.ArrowException):
        return False
    return name.startswith(f"{WORK}/")


def _spare_own_files(root: Path, new: Path, outputs: Sequence[str], inputs: Sequence[Path]) -> None:
    """Refuses to replace an input, or a file that no run wrote. An output that was edited is copied first."""
    listed, previous = _listed(root), _previous(root, outputs)
    going = sorted({name for name in (*_files(new, outputs), *previous) if (root / name).is_file()})
    remedy = "Move or rename each, or choose another folder with --out. Nothing was changed."
    if read := [root / name for name in going if same_file(root / name, inputs)]:
        raise InputError(f"{some(read)}: an input lies where the run writes an output. {remedy}")
    unmarked = [name for name in going if not _bears_our_mark(root, name)]
    if foreign := [root / name for name in unmarked if name not in previous]:
        raise InputError(
            f"{some(foreign)}: the run would replace this, and no manifest says that a run wrote it. {remedy}"
        )
    edited = [name for name in unmarked if listed.get(name) and listed[name] != notices.checksum(root / name)]
    if edited:
        folder = _unused(root, "edited")
        for name in edited:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(root / name, folder / name)
        notices.warn(Warn.EDITED_OUTPUT_KEPT, files=some(edited), folder=folder)


def _check_before_the_work(root: Path, outputs: Sequence[str], say: Say) -> None:
    for path in {root / part for output in outputs for part in (Path(output), *Path(output).parents)}:
        if path.is_symlink() and not path.exists():
            raise InputError(f"{path} is a link to {path.readlink()}, which is not there. Mend or delete the link.")
    for path in (root / name for name in _previous(root, outputs)):
        if disk.is_held_open(path):
            raise InputError(
                f"{path} is open in another program, such as Excel, or its folder is write-protected. Close it and "
                "run again, or choose another folder with --out. Nothing was changed."
            )
        # Excel and LibreOffice leave these marks, also where they lock nothing, and after a crash.
        if path.with_name(f"~${path.name}").exists() or path.with_name(f".~lock.{path.name}#").exists():
            say(f"{path} seems to be open in Excel or the like. Close it without saving: this run replaces it.")


def _publish(root: Path, new: Path, outputs: Sequence[str]) -> None:
    written = _files(new, outputs)
    if folders := [root / name for name in written if (root / name).is_dir()]:
        raise InputError(f"{some(folders)}: a folder has the name of an output. Rename it. Nothing was changed.")
    stale = sorted(set(_previous(root, outputs)) - set(written))
    journal = root / _JOURNAL
    plan = {"new": new.name, "written": written, "stale": stale}
    journal.with_suffix(".part").write_text(json.dumps(plan), encoding="utf-8")
    disk.move(journal.with_suffix(".part"), journal)
    made = []
    try:
        for source, target in _moves(root, new, written, stale):
            disk.move(source, target)
            made.append((source, target))
    except OSError as error:
        for source, target in reversed(made):
            disk.move(target, source)
        disk.retry_while_locked(journal.unlink)
        raise InputError(
            f"Cannot replace {error.filename or root}: {error.strerror or error}. Close any program that has it open, "
            f"and run again. The previous outputs are unchanged. Until the next run, this one's are in {new}."
        ) from None
    disk.retry_while_locked(journal.unlink)
    _sweep(root)


def _moves(root: Path, new: Path, written: Sequence[str], stale: Sequence[str]) -> list[tuple[Path, Path]]:
    """The renames still to be made. An output that has left `new` is done."""
    old = _unused(root, "old")
    waiting = [name for name in written if (new / name).exists()]
    away = [(root / name, old / name) for name in (*waiting, *stale) if (root / name).exists()]
    return away + [(new / name, root / name) for name in waiting]


def _recover(root: Path) -> None:
    journal = root / _JOURNAL
    if journal.exists():
        plan = json.loads(journal.read_text(encoding="utf-8"))
        if isinstance(plan, list):
            # The journal of version 0.1 lists whole folders.
            plan = {"new": "new", "written": plan, "stale": []}
        for source, target in _moves(root, root / WORK / plan["new"], plan["written"], plan["stale"]):
            disk.move(source, target)
        disk.retry_while_locked(journal.unlink)
    _sweep(root)


def _sweep(root: Path) -> None:
    for leftover in (*(root / WORK).glob("new*"), *(root / WORK).glob("old*")):
        disk.remove(leftover)

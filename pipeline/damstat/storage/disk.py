"""Moves and deletes files in ways that also work on Windows, where a file may be locked or read-only."""

import errno
import os
import shutil
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

# Seconds between attempts. A virus scanner or an indexer holds a new file for a moment.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5, 2.0)


def retry_while_locked(action: Callable[[], object]) -> None:
    """Does `action`, and tries again for some seconds while a file is locked."""
    for pause in _PAUSES:
        try:
            action()
            return
        except PermissionError:
            time.sleep(pause)
    action()


def move(source: Path, target: Path) -> None:
    """Moves a file, also to another disk, and makes its folder."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        retry_while_locked(lambda: source.replace(target))
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        _move_to_another_disk(source, target)


def _move_to_another_disk(source: Path, target: Path) -> None:
    part = target.with_name(f".{target.name}.part")
    try:
        shutil.copy2(source, part, follow_symlinks=False)
        retry_while_locked(lambda: part.replace(target))
    finally:
        remove(part)
    retry_while_locked(lambda: _unlink(source))


def _unlink(path: Path) -> None:
    try:
        path.unlink()
    except PermissionError:
        # Windows does not delete a read-only file.
        path.chmod(path.stat().st_mode | stat.S_IWRITE)
        path.unlink()


def remove(path: Path) -> None:
    """Deletes as much of a file or folder as can be deleted."""
    with suppress(OSError):
        if path.is_symlink() or not path.is_dir():
            _unlink(path)
            return
        path.chmod(stat.S_IRWXU)
        for inner in list(path.iterdir()):
            remove(inner)
        path.rmdir()


def is_held_open(path: Path) -> bool:
    """Whether a program, such as Excel, keeps the file from being replaced. Asking changes nothing."""
    try:
        retry_while_locked(lambda: _try_access(path))
    except PermissionError:
        return True
    return False


def _try_access(path: Path) -> None:
    path.rename(path)
    # On a network share that rename may never reach the server, but opening the file does.
    if path.stat().st_mode & stat.S_IWRITE and os.access(path, os.W_OK):
        path.open("r+b").close()

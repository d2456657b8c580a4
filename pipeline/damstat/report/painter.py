"""Draws the figures in a second process while the stages go on, since drawing is nearly half of a run.

The process is told which stages have finished, and sends the pictures back. It writes no file, so one that
outlives a killed run can do no harm.
"""

import gc
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from damstat.store import Store

# Each picture's content, by its file name.
Pictures = dict[str, bytes]


class Painter:
    """With no process, or if that fails, the figures are drawn here at the end."""

    def __init__(self, store: Store, process: subprocess.Popen[bytes] | None = None) -> None:
        self._store, self._process = store, process

    def stage_finished(self, name: str) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.write(f"{name}\n".encode())

    def pictures(self) -> Pictures:
        if self._process:
            sent, _ = self._process.communicate()
            if self._process.returncode == 0:
                return pickle.loads(sent)
        from damstat.report import gallery

        return gallery.draw(self._store, gallery.AFTER_STAGE)


@contextmanager
def in_background(store: Store) -> Iterator[Painter]:
    # -P keeps the current folder, which holds a user's files, off the import path.
    command = [sys.executable, "-P", "-m", __name__, str(store.folder)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, bufsize=0, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        try:
            yield Painter(store, process)
        finally:
            process.kill()


if __name__ == "__main__":
    # The process is short-lived, and sweeping the figures' many objects would only slow it.
    gc.disable()
    from damstat.report.gallery import draw

    pickle.dump(draw(Store(Path(sys.argv[1])), map(str.strip, sys.stdin)), sys.stdout.buffer)
    gc.freeze()

"""Lets a run use a second core. A job is handed to a second process, or done here if that fails in any way.

So a job must be one that can be done twice. The process ends as soon as the run does, even if that is killed.
`multiprocessing` is not used, because it would run the script of whoever called damstat a second time.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any, NamedTuple, TypeVar, cast

Result = TypeVar("Result")


class _Link(NamedTuple):
    process: subprocess.Popen[bytes]
    # One thread sends each job and waits for its result, so that the run need not.
    messenger: ThreadPoolExecutor


_current: ContextVar[_Link | None] = ContextVar("second_process", default=None)


@contextmanager
def available() -> Iterator[None]:
    """Within this, `hand_over` has a second process. It does its jobs one by one, in their order."""
    process = _started()
    if process is None:
        yield
        return
    with ThreadPoolExecutor(1) as messenger:
        token = _current.set(_Link(process, messenger))
        try:
            yield
        finally:
            _current.reset(token)
            process.kill()
            process.wait()
            messenger.shutdown(cancel_futures=True)
            for pipe in (process.stdin, process.stdout):
                with suppress(OSError):
                    cast(IO[bytes], pipe).close()


def hand_over(job: Callable[..., Result], *arguments: Any) -> Callable[[], Result]:
    """Starts a job, and returns the function that waits for its result."""
    link = _current.get()
    if link is None:
        return lambda: job(*arguments)
    reply = link.messenger.submit(_exchange, link.process, pickle.dumps((job, arguments)))

    def result() -> Result:
        # If the job itself is at fault, doing it here raises its own error.
        return job(*arguments) if reply.exception() else reply.result()

    return result


def preload(modules: Sequence[str]) -> None:
    """Has the second process import what later jobs need, while it would be idle."""
    hand_over(_import, modules)


def _import(modules: Sequence[str]) -> None:
    for module in modules:
        import_module(module)


def _started() -> subprocess.Popen[bytes] | None:
    # Inside a program such as QGIS, sys.executable is that program.
    if not Path(sys.executable or "").name.lower().startswith("python") or os.cpu_count() == 1:
        return None
    try:
        return subprocess.Popen(
            # With -P and our own path, it finds this very damstat and no user's file of a module's name.
            [sys.executable, "-P", "-m", __name__],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None


def _exchange(process: subprocess.Popen[bytes], job: bytes) -> Any:
    jobs, results = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
    try:
        pickle.dump(job, jobs)
        jobs.flush()
        return pickle.load(results)
    except Exception:
        # The job will be done again, and this process must have stopped writing by then.
        process.kill()
        process.wait()
        raise


def _serve() -> None:
    # The pipes leave the standard streams: a library may print, and on Windows one may touch its input as it loads.
    requests, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    gc.set_threshold(200_000)
    jobs: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=[requests, jobs], daemon=True).start()
    while True:
        job, arguments = pickle.loads(jobs.get())
        pickle.dump(job(*arguments), results)
        results.flush()


def _listen(requests: IO[bytes], jobs: SimpleQueue[bytes]) -> None:
    """The pipe closes when the run ends, however it ends."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(1)

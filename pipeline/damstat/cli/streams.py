"""Lets a command finish when the reader of its output, such as `head` or `more`, has gone away."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

from damstat.core.errors import InputError

# Windows reports a closed pipe as an invalid argument.
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)


class _Forgiving:
    """A stream that drops what it is given once its pipe has closed."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def buffer(self) -> "_Forgiving":
        return _Forgiving(self._stream.buffer)

    def write(self, content: Any) -> int:
        self._attempt(lambda: self._stream.write(content))
        return len(content)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            self._lead_nowhere()
            if not isinstance(error, BrokenPipeError) and error.errno not in _CLOSED_PIPE:
                raise InputError(f"The output could not be written: {error.strerror}.") from None

    def _lead_nowhere(self) -> None:
        """Python flushes the stream once more as it exits, and would complain."""
        nowhere = os.open(os.devnull, os.O_WRONLY)
        with suppress(OSError, AttributeError):
            os.dup2(nowhere, self._stream.fileno())
        os.close(nowhere)


def say(line: str) -> None:
    """Writes a line that is not a result, to standard error."""
    print(line, file=sys.stderr)


@contextmanager
def forgiving_streams() -> Iterator[None]:
    streams: list[Any] = []
    for stream in (sys.stdout, sys.stderr):
        # A name that the console cannot show must not end the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        # A program that is started without a console has no streams.
        streams.append(_Forgiving(stream or io.TextIOWrapper(io.BytesIO(), "utf-8")))
    with redirect_stdout(streams[0]), redirect_stderr(streams[1]):
        try:
            yield
        finally:
            for stream in streams:
                stream.flush()

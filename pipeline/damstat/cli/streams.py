"""Standard output and standard error: text that fits the terminal, and a reader that may leave, as `head` does."""

import errno
import io
import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

from damstat.core.errors import InputError

# Windows reports a closed pipe as an invalid argument.
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)
# Longer lines are hard to read, however wide the terminal.
_WIDEST = 120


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


def say(text: str) -> None:
    """Writes what is not a result to standard error, wrapped if that is a terminal."""
    # A log is searched line by line, so there a message stays on one.
    print(wrapped(text) if sys.stderr.isatty() else text, file=sys.stderr)


def paragraph(text: str, indent: str = "") -> None:
    """Writes a result in words to standard output, wrapped to the terminal's width."""
    print(wrapped(text, indent))


def terminal_width() -> int:
    """How many characters a line may have."""
    return min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST)


def wrapped(text: str, indent: str = "") -> str:
    """`text` broken at spaces to fit the terminal. A line keeps its own indent, and continues after `indent`."""
    width = terminal_width()
    return "\n".join(
        textwrap.fill(
            line,
            width,
            subsequent_indent=line[: len(line) - len(line.lstrip())] + indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for line in text.split("\n")
    )


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Within this, a closed pipe or a letter that the console lacks ends no command."""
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

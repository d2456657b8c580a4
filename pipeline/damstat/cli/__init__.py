"""The command line: arguments and printing, no logic."""

import atexit
import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from damstat.cli.arguments import build_parser
from damstat.cli.commands import MODULES
from damstat.cli.printing import say
from damstat.core.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        # The libraries make a great many objects that never die; sweeping them again and again is wasted.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        # The matrices are tiny, and idle BLAS threads spin on the core that draws the figures.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # A name that the console cannot show must not end the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = build_parser(module.register for module in MODULES).parse_args(argv)
    try:
        return _dispatch(arguments)
    except KeyboardInterrupt:
        print("Interrupted. The output folder holds one whole run, or none.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _dispatch(arguments: Namespace) -> int:
    from damstat.core import notices

    problem, status = None, 2
    with notices.recording() as recorded:
        try:
            status = arguments.handler(arguments) or 0
        except InputError as error:
            problem = error
    for warning in recorded.warnings:
        say(f"Warning: {warning.text}")
    if problem:
        say(f"Error: {problem}")
    return status

"""The command line: arguments and printing, no logic."""

import atexit
import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from damstat.cli.arguments import build_parser, with_home_expanded
from damstat.cli.commands import MODULES
from damstat.cli.printing import say
from damstat.cli.streams import forgiving_streams
from damstat.core.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        # The libraries make a great many objects that never die; sweeping them again and again is wasted.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        # The matrices are tiny, and idle BLAS threads only spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with forgiving_streams():
        arguments = build_parser(module.register for module in MODULES).parse_args(argv)
        try:
            return _dispatch(with_home_expanded(arguments))
        except KeyboardInterrupt:
            say("Interrupted. The output folder holds one whole run, or none.")
            return 130


def _dispatch(arguments: Namespace) -> int:
    from damstat.core import notices

    problem, status = None, 2
    with notices.recording() as recorded:
        try:
            status = arguments.handler(arguments) or 0
            sys.stdout.flush()
        except InputError as error:
            problem, status = error, 2
    for warning in recorded.warnings:
        say(f"Warning: {warning.text}")
    if problem:
        say(f"Error: {problem}")
    return status

"""The commands that set up a working folder."""

from argparse import ArgumentParser, Namespace

import damstat
from damstat.api.fetch import NID_URL, fetch_nid
from damstat.cli.arguments import add_shared
from damstat.cli.printing import progress_bar
from damstat.cli.streams import say


def add_init(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat init`."""
    command.add_argument("folder", metavar="DIR")


def add_fetch(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat fetch`."""
    add_shared(command, "out")
    command.add_argument("dataset", choices=["nid"])
    command.add_argument("--url", help="another address for the same file")
    command.add_argument(
        "--timeout", type=float, default=120, metavar="SECONDS", help="longest silence to wait through"
    )
    command.add_argument("--retries", type=int, default=3)


def run_init(arguments: Namespace) -> None:
    """Writes a working folder, and lists its files."""
    print(*damstat.init(arguments.folder), sep="\n")


def run_fetch(arguments: Namespace) -> None:
    """Downloads the inventory, and prints where it is."""

    try:
        path = fetch_nid(
            arguments.out,
            url=arguments.url or NID_URL,
            timeout=arguments.timeout,
            retries=arguments.retries,
            progress=progress_bar,
        )
    finally:
        say("")
    print(path)

"""The commands that set up a working folder."""

from argparse import Namespace

import damstat
from damstat.cli.arguments import Add
from damstat.cli.printing import progress_bar, say


def register(add: Add) -> None:
    add("init", _init, "write a working folder with parameters and templates").add_argument("folder", metavar="DIR")
    fetch = add("fetch", _fetch, "download the National Inventory of Dams", "out")
    fetch.add_argument("dataset", choices=["nid"])
    fetch.add_argument("--url", help="another address for the same file")
    fetch.add_argument("--timeout", type=float, default=120, metavar="SECONDS", help="longest silence to wait through")
    fetch.add_argument("--retries", type=int, default=3)


def _init(arguments: Namespace) -> None:
    print(*damstat.init(arguments.folder), sep="\n")


def _fetch(arguments: Namespace) -> None:
    from damstat.api.fetch import NID_URL, fetch_nid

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

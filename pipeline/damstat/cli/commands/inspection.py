"""The command that shows how a file is read."""

from damstat.cli.arguments import Add


def register(add: Add) -> None:
    pass

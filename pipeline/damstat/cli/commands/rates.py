"""The command that prints failure rates."""

from damstat.cli.arguments import Add


def register(add: Add) -> None:
    pass

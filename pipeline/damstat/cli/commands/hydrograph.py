"""The command that routes a breach."""

from damstat.cli.arguments import Add


def register(add: Add) -> None:
    pass

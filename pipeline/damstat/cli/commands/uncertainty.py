"""The command that prints the uncertainty table."""

from damstat.cli.arguments import Add


def register(add: Add) -> None:
    pass

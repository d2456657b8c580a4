"""The command that writes HEC-RAS plans."""

from damstat.cli.arguments import Add


def register(add: Add) -> None:
    pass

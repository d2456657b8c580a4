"""Lists the public interface of the damstat that is installed. This wrote each release's interface.yaml."""

import argparse
import functools
import inspect

import damstat
from damstat.cli import COMMANDS, build_parser


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return "a function" if callable(value) else repr(value)


def functions():
    """Each argument as its name, its kind and its default."""
    return {
        name: [
            [one.name, one.kind.name.lower(), _default(one.default)]
            for one in inspect.signature(getattr(damstat, name)).parameters.values()
        ]
        for name in damstat.__all__
        if inspect.isfunction(getattr(damstat, name))
    }


def classes():
    found = {name: getattr(damstat, name) for name in damstat.__all__}
    return {name: one.__base__.__name__ for name, one in found.items() if inspect.isclass(one)}


def commands():
    """Each command's flags and positional arguments, with their choices."""
    parser = build_parser(list(COMMANDS))
    subparsers = next(action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    return {
        name: {
            (action.option_strings or [action.metavar or action.dest])[-1]: {
                "required": action.required,
                "choices": list(action.choices or []),
            }
            for action in command._actions
        }
        for name, command in subparsers.choices.items()
    }


@functools.cache
def tables():
    """Each table's columns in their order, with their types."""
    columns = damstat.data_dictionary()
    return {
        table: dict(zip(rows.column, rows.type, strict=True)) for table, rows in columns.groupby("table", sort=False)
    }

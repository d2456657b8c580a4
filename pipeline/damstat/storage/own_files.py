"""Keeps what a flag or an argument writes off the files that the same call reads."""

import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from damstat.core.errors import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
# The arguments that name a file to write. Any other that names a file is taken for an input.
OUTPUT_ARGUMENTS = ("figure", "save", "report", "draws")


def same_file(path: Path, others: Iterable[Path]) -> bool:
    """Whether `path` is one of `others`, under any spelling or link."""
    return any(_is_same(path, other) for other in others)


def _is_same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except (OSError, ValueError):
        return False


def refuse_to_overwrite(arguments: Mapping[str, Any]) -> None:
    """Raises an InputError if an output argument names a file that another argument or a setting names."""
    inputs = list(_paths_in([value for name, value in arguments.items() if name not in OUTPUT_ARGUMENTS]))
    for name in OUTPUT_ARGUMENTS:
        for path in _paths_in(arguments.get(name)):
            if same_file(path, inputs) or _is_raw_data(path):
                raise InputError(
                    f"--{name} {path} would write over an input. Choose another name. Nothing was changed."
                )


def _is_raw_data(path: Path) -> bool:
    """Shipped data, a working folder's copy of it, and downloads are all read without being named."""
    if not path.is_file():
        return False
    return path.with_suffix(".provenance.yaml").is_file() or same_file(Path("data/raw"), path.resolve().parents)


def keeping_inputs(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """`function`, refusing to write over its inputs. Its output arguments must be keyword-only."""

    @functools.wraps(function)
    def guarded(*positional: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        refuse_to_overwrite({"positional": positional, **keywords})
        return function(*positional, **keywords)

    return guarded


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, str | os.PathLike):
        yield Path(os.path.expanduser(value))  # noqa: PTH111 (pathlib's raises on "~$book.xlsx")
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _paths_in(item)

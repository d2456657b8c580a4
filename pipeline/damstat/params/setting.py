"""How a parameter is declared, and how a value for it is checked."""

import dataclasses
import math
import os
import re
import types
import typing
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

from damstat.params.user_file import parse_as_written

T = TypeVar("T")
Range = tuple[float, float]
YEARS: Range = (1000, 2200)
SEEDS: Range = (0, 2**32)
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NOTHING = (None, "", "null")


def setting(default: T, comment: str = "", within: Range = (0, 1e6)) -> T:
    """A field of a section. Its annotation gives its type and choices; `within` limits a number."""
    return dataclasses.field(default_factory=lambda: default, metadata={"comment": comment, "within": within})


@dataclasses.dataclass(frozen=True)
class Section:
    """A section of params.yaml. The docstring of a subclass is its comment there."""

    NAME: ClassVar[str]

    def check(self) -> None:
        """Raises an InputError if values are at odds with one another."""

    def nested(self) -> dict[str, Any]:
        """Values under keys that no field declares, by their dotted keys."""
        return {}


class WrongValue(ValueError):
    """Holds what the value should have been."""


class Setting(NamedTuple):
    """One parameter's key, type, default, comment and range."""

    key: str
    name: str
    annotation: Any
    default: Any
    comment: str
    within: Range

    @property
    def is_mapping(self) -> bool:
        """Whether the value is a mapping, whose entries may be set one by one."""
        return typing.get_origin(self.annotation) is Mapping

    def checked(self, value: Any, folder: Path) -> Any:
        """`value` as this parameter's type. A path is taken from `folder`."""
        kind = self.annotation
        if typing.get_origin(kind) in (types.UnionType, typing.Union):
            if value in _NOTHING:
                return None
            kind = typing.get_args(kind)[0]
        if self.is_mapping:
            return self._mapping(value, kind)
        if typing.get_origin(kind) is tuple:
            return self._list(value, typing.get_args(kind)[0], folder)
        return self._single(value, kind, folder)

    def checked_entry(self, entry: str, value: Any) -> dict[str, Any]:
        """A mapping that holds only `entry`. In a mapping of mappings, that is written OUTER.INNER."""
        if typing.get_origin(typing.get_args(self.annotation)[1]) is Mapping and "." in entry:
            entry, _, inner = entry.partition(".")
            value = {inner: value}
        return self._mapping({entry: value}, self.annotation)

    def _mapping(self, value: Any, kind: Any) -> dict[str, Any]:
        if value in _NOTHING:
            return {}
        value = parse_as_written(value, self.key) if isinstance(value, str) else value
        if not isinstance(value, Mapping):
            raise WrongValue(f"a mapping: {self.comment}")
        return {str(name): self._entry(item, typing.get_args(kind)[1]) for name, item in value.items()}

    def _entry(self, value: Any, kind: Any) -> Any:
        if typing.get_origin(kind) is Mapping:
            return self._mapping(value, kind)
        if isinstance(value, Mapping):
            raise WrongValue(f"a mapping: {self.comment}")
        if typing.get_origin(kind) is not tuple:
            return _text(value)
        # Without brackets a comma belongs to the text, as in "Korea, South".
        if isinstance(value, str) and value.strip().startswith("["):
            value = _items_in(value)
        return tuple(map(_text, value)) if isinstance(value, list | tuple) else (_text(value),)

    def _list(self, value: Any, kind: Any, folder: Path) -> tuple[Any, ...]:
        if isinstance(value, list | tuple):
            items = list(value)
        elif kind is Path or value is None:
            items = [value]
        else:
            items = _items_in(str(value))
        kept = [self._single(item, kind, folder) for item in items if item is not None and str(item).strip()]
        if self.default and not kept:
            raise WrongValue(f"a list such as {list(self.default)}")
        if kind is Path:
            return tuple(kept)
        return self.default if set(kept) == set(self.default) else tuple(sorted(set(kept)))

    def _single(self, value: Any, kind: Any, folder: Path) -> Any:
        if kind is Path:
            return folder / os.path.expanduser(str(value))  # noqa: PTH111 (pathlib's raises on "~$book.xlsx")
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value).strip()
        if typing.get_origin(kind) is Literal:
            if text not in typing.get_args(kind):
                raise WrongValue(" or ".join(typing.get_args(kind)))
            return text
        if kind is bool:
            if text.lower() not in _TRUTH:
                raise WrongValue("true or false")
            return _TRUTH[text.lower()]
        return text if kind is str else self._number(text, kind)

    def _number(self, text: str, kind: type) -> Any:
        low, high = self.within
        wanted = WrongValue(
            f"a {'whole number' if kind is int else 'number'} from {low:g} to {high:g} ({self.comment})"
        )
        try:
            number = float(text)
        except ValueError:
            raise wanted from None
        if not (math.isfinite(number) and low <= number <= high) or (kind is int and not number.is_integer()):
            raise wanted
        return kind(number)


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _items_in(text: str) -> list[Any]:
    """The items of a list that is written as `[a, b]` or `a,b`. Quotes keep a comma in its item."""
    items = re.findall(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]+))""", text.strip("[] "))
    return ["".join(parts) for parts in items]


def settings_of(section: type[Section]) -> list[Setting]:
    """The parameters that a section declares."""
    defaults = section()
    return [
        Setting(f"{section.NAME}.{one.name}", one.name, one.type, getattr(defaults, one.name), **one.metadata)
        for one in dataclasses.fields(section)
        if one.metadata
    ]


def flat(*sections: Section) -> dict[str, Any]:
    """Values by their dotted keys, as SQL and the manifest know them."""
    return dict(item for section in sections for item in _items(section))


def _items(section: Section) -> Iterator[tuple[str, Any]]:
    declared = {one.key: getattr(section, one.name) for one in settings_of(type(section))}
    for key, value in (declared | section.nested()).items():
        yield key, _with_lists(value)


def _with_lists(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _with_lists(item) for name, item in value.items()}
    return list(value) if isinstance(value, tuple) else value

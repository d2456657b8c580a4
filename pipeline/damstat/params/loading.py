"""Builds the parameters from a file and from settings such as `{"rates.last_year": 2006}`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from damstat.core.errors import InputError, suggest
from damstat.params import presets
from damstat.params.model import SETTINGS, Params
from damstat.params.setting import WrongValue
from damstat.params.user_file import read_sections


def load_params(file: Path | None = None, settings: Mapping[str, Any] | None = None) -> Params:
    """The defaults, then the preset, then the file, then `settings`."""
    given = (set_in(file) if file else {}) | _checked(settings or {}, "", Path())
    params = with_values(Params(), presets.chosen_by(given.get("rates.preset")) | given)
    for section in params.sections():
        section.check()
    return params


def set_in(file: Path) -> dict[str, Any]:
    """The values that a file sets, by their dotted keys."""
    return presets.really_set(_checked(read_sections(file), f"{file.name}: ", file.parent))


def with_values(params: Params, values: Mapping[str, Any]) -> Params:
    """`values` have dotted keys, and have been checked."""
    for key, value in values.items():
        section = getattr(params, key.partition(".")[0])
        typed = tuple(value) if isinstance(value, list) else value
        params = params.using(replace(section, **{SETTINGS[key].name: typed}))
    return params


def _dotted(content: Mapping[Any, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in content.items():
        if isinstance(value, dict) and "." not in str(name):
            found |= {f"{name}.{key}": item for key, item in value.items()}
        elif value is not None or "." in str(name):
            found[str(name)] = value
    for key in [key for key in found if key.startswith("input.columns.")]:
        header = key.removeprefix("input.columns.")
        found["input.columns"] = found.get("input.columns", {}) | {header: found.pop(key)}
    return found


def _checked(content: Mapping[Any, Any], place: str, folder: Path) -> dict[str, Any]:
    checked = {}
    for key, value in _dotted(content).items():
        if key not in SETTINGS:
            same_ending = [known for known in SETTINGS if known.endswith("." + key.split(".")[-1])]
            hint = f" Did you mean {' or '.join(same_ending)}?" if same_ending else suggest(key, SETTINGS)
            raise InputError(f'{place}there is no parameter "{key}".{hint or " `damstat init` lists them."}')
        try:
            checked[key] = SETTINGS[key].checked(value, folder)
        except WrongValue as wanted:
            raise InputError(f'{place}{key} is "{value}", but must be {wanted}.') from None
    return checked

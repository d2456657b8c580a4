"""Builds the parameters from a preset, a file and settings such as `{"rates.last_year": 2006}`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from damstat.core import notices
from damstat.core.errors import InputError, suggest
from damstat.params.model import SETTINGS, Params
from damstat.params.sections import PRESETS, ROLES, Input, Rates, merged
from damstat.params.setting import WrongValue, flat, settings_of
from damstat.params.user_file import Warn, read_sections

# Every key of `input` may also be set for one file, as input.ROLE.KEY.
_FOR_ONE_FILE = {f"input.{role}.{one.name}": one for role in ROLES for one in settings_of(Input)}
_KEYS = SETTINGS | _FOR_ONE_FILE
_GROUPS = {key.rpartition(".")[0] for key in _KEYS}


def load_params(file: Path | None = None, settings: Mapping[str, Any] | None = None) -> Params:
    """The defaults, then the preset, then the file, then `settings`."""
    given = _checked(settings or {}, "", Path(), set_in(file) if file else {})
    params = with_values(Params(), chosen_by(given.get("rates.preset")) | given)
    for section in params.sections():
        section.check()
    return params


def usual_file(*folders: Path) -> Path | None:
    """The first params.yaml in these folders."""
    for folder in folders:
        if (folder / "params.yaml").is_file():
            return folder / "params.yaml"
        # Notepad adds .txt, and Windows hides it.
        for path in (folder / name for name in ("params.yml", "params.yaml.txt", "params.txt")):
            if path.is_file():
                notices.warn(Warn.MISNAMED_FILE, file=path)
    return None


def set_in(file: Path) -> dict[str, Any]:
    """The values that a file sets, by their dotted keys."""
    return explicit_settings(_checked(read_sections(file), f"{file.name}: ", file.parent, {}))


def with_values(params: Params, values: Mapping[str, Any]) -> Params:
    """`values` have dotted keys, and have been checked."""
    for key, value in values.items():
        section = getattr(params, key.partition(".")[0])
        change = {_KEYS[key].name: tuple(value) if isinstance(value, list) else value}
        if key in _FOR_ONE_FILE:
            role = key.split(".")[1]
            change = {"by_role": {**section.by_role, role: {**section.by_role.get(role, {}), **change}}}
        params = params.using(replace(section, **change))
    return params


def _dotted(content: Mapping[Any, Any], start: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in content.items():
        key = f"{start}{name}"
        if isinstance(value, Mapping) and (key in _GROUPS or "." not in key):
            yield from _dotted(value, f"{key}.")
        elif value is not None or ("." in key and key not in _GROUPS):
            yield key, value


def _checked(content: Mapping[Any, Any], place: str, folder: Path, earlier: Mapping[str, Any]) -> dict[str, Any]:
    """`earlier`, with the values of `content`. One entry of a mapping, such as input.columns.H, adds to it."""
    checked = dict(earlier)
    whole_mappings_first = sorted(_dotted(content), key=lambda item: item[0] not in _KEYS)
    for written, value in whole_mappings_first:
        key, entry = _key_and_entry(written, place)
        try:
            if entry:
                checked[key] = merged(checked.get(key, {}), _KEYS[key].checked_entry(entry, value))
            else:
                checked[key] = _KEYS[key].checked(value, folder)
        except WrongValue as wanted:
            raise InputError(f'{place}{written} is "{value}", but must be {wanted}.') from None
    return checked


def _key_and_entry(written: str, place: str) -> tuple[str, str]:
    if written in _KEYS:
        return written, ""
    for key, one in _KEYS.items():
        if written.startswith(f"{key}.") and one.is_mapping:
            return key, written.removeprefix(f"{key}.")
    raise InputError(f'{place}there is no parameter "{written}".{_hint(written) or " `damstat init` lists them."}')


def _hint(written: str) -> str:
    parts = written.split(".")
    if parts[0] == "input" and len(parts) > 2:
        depth = 3 if parts[1] in ROLES else 2
        known = [key for key in (*_KEYS, *sorted(_GROUPS)) if key.startswith(".".join(parts[: depth - 1]) + ".")]
        return suggest(".".join(parts[:depth]), [key for key in known if key.count(".") == depth - 1])
    same_ending = [known for known in SETTINGS if known.endswith("." + parts[-1])]
    return f" Did you mean {' or '.join(same_ending)}?" if same_ending else suggest(written, SETTINGS)


_RATES_KEYS_OF_RELEASE_1 = {
    f"rates.{name}"
    for name in (
        *("preset", "first_year", "last_year", "min_height_ft", "built_since", "undated_dams", "undated_year"),
        *("undated_vintage", "undated_failures", "undated_failure_age", "removed_dam_years", "infant_cutoffs"),
        *("infant_method", "vintage_breaks", "era_split", "height_breaks_ft", "height_sweep_ft", "age_breaks"),
        *("tailings_words", "max_height_ft", "reporting_ratio", "reporting_p", "prior_p05", "prior_p95"),
        *("censoring_year", "regression_age", "seed"),
    )
}


def chosen_by(preset: str | None) -> dict[str, Any]:
    """The values in which a preset differs from the defaults, by their dotted keys."""
    if preset is None:
        return {}
    defaults = flat(Rates())
    return {key: value for key, value in flat(PRESETS[preset]).items() if value != defaults[key]}


def preset_keys() -> set[str]:
    """The keys that any preset sets."""
    return {key for preset in PRESETS for key in chosen_by(preset)}


def explicit_settings(written: dict[str, Any]) -> dict[str, Any]:
    """The values of a file that stand against a preset.

    The params.yaml of version 0.1 spelt out every default, and a preset replaced those. In a copy of that file,
    which has most of its keys under `rates` and no later one, a default still counts as left alone.
    """
    rates_keys = {key for key in written if key.startswith("rates.")}
    if rates_keys <= _RATES_KEYS_OF_RELEASE_1 and len(rates_keys) > len(_RATES_KEYS_OF_RELEASE_1) / 2:
        left = {key for key in preset_keys() & rates_keys if written[key] == SETTINGS[key].default}
        return {key: value for key, value in written.items() if key not in left}
    return written

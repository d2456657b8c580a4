"""Loads and checks parameters. `defaults.yaml` lists them all; here they are one flat dict with dotted keys."""

import codecs
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from damstat.db import PACKAGE
from damstat.errors import InputError, suggest

Params = dict[str, Any]
DEFAULTS_FILE = PACKAGE / "defaults.yaml"

PRESETS: dict[str, Params] = {
    "ferrante_2011": {"rates.last_year": 2006, "rates.undated_dams": "mean_life", "rates.infant_method": "fixed_years"},
    "ferrante_followup": {
        "rates.last_year": 2006,
        "rates.built_since": 1900,
        "rates.undated_vintage": "assumed",
        "rates.undated_failures": "assumed",
        "rates.undated_failure_age": 0.0,
        "rates.removed_dam_years": False,
        "rates.infant_method": "keep_years",
    },
}
_CHOICES = {
    "input.decimal": ("point", "comma"),
    "input.date_order": ("month_first", "day_first"),
    "breach.observed_time": ("midpoint", "shortest", "longest"),
    "predict.units": ("si", "us"),
    "predict.intervals": ("calibrated", "regenerated", "published"),
    "rates.preset": tuple(PRESETS),
    "rates.undated_dams": ("assumed", "mean_life", "exclude"),
    "rates.undated_vintage": ("apart", "assumed"),
    "rates.undated_failures": ("keep", "assumed", "exclude"),
    "rates.infant_method": ("exact", "fixed_years", "keep_years"),
    "risk.anchor_source": ("inventory", "example", *PRESETS),
}
_YEARS = ("first_year", "last_year", "built_since", "undated_year", "era_split", "censoring_year")
# A number that is not listed here may be anything from 0 to a million.
_RANGES: dict[str, tuple[float, float]] = {
    **{f"rates.{key}": (1000, 2200) for key in (*_YEARS, "vintage_breaks")},
    **{f"{section}.seed": (0, 2**32) for section in ("breach", "rates", "overtopping")},
    "input.century": (1000, 2100),
    "breach.z_limit": (0.1, math.inf),
    "breach.z_limit_sweep": (0.1, 1000),
    "breach.min_cases": (3, 1000),
    "breach.outlier_passes": (1, 10),
    "breach.erosion_rate_m_h": (0.001, 10_000),
    "breach.bootstrap": (20, 100_000),
    "rates.age_breaks": (2, 1000),
    "rates.regression_age": (1, 1000),
    "rates.reporting_ratio": (1, 1000),
    "rates.reporting_p": (0, 1),
    "rates.prior_p05": (1e-12, 1),
    "rates.prior_p95": (1e-12, 1),
    "risk.probability_guideline": (1e-12, 1),
    "risk.life_loss_guideline": (1e-12, 1000),
    "overtopping.iterations": (2, 1_000_000),
    "overtopping.correlation": (-1, 1),
}


def parse_yaml(text: str | bytes, place: str) -> Any:
    try:
        return yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{place} is not valid YAML: {' '.join(str(error).split())}") from None


def read_yaml(path: Path) -> Any:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return parse_yaml(data, path.name)
    try:
        return parse_yaml(data.decode("utf-8-sig"), path.name)
    except UnicodeDecodeError:
        return parse_yaml(data.decode("cp1252", "replace"), path.name)


@cache
def defaults() -> Params:
    return _flatten(read_yaml(DEFAULTS_FILE))


def load_params(file: Path | None = None, settings: Mapping[str, Any] | None = None) -> Params:
    """The defaults, then the file, then the preset where those left a default, then `settings`."""
    params = dict(defaults())
    if file:
        content = read_yaml(file) or {}
        if not isinstance(content, dict):
            raise InputError(f"{file.name} must hold sections such as rates:. `damstat init` writes one.")
        params |= _checked(_flatten(content), f"{file.name}: ", file.parent)
    explicit = _checked(_flatten(settings or {}), "", Path())
    preset = PRESETS.get((params | explicit)["rates.preset"], {})
    params |= {key: value for key, value in preset.items() if params[key] == defaults()[key]}
    params |= explicit
    if params["rates.prior_p05"] >= params["rates.prior_p95"]:
        raise InputError("rates.prior_p05 must be below rates.prior_p95.")
    return params


def changed_in(file: Path) -> Params:
    """What a file sets to other than the default."""
    return {key: value for key, value in load_params(file).items() if value != defaults()[key]}


def section(params: Params, name: str) -> Params:
    return {key: value for key, value in params.items() if key.startswith(f"{name}.")}


def for_shipped_files(params: Params) -> Params:
    """Options that settle a user's ambiguous file must not touch damstat's own."""
    return params | section(defaults(), "input")


def _flatten(content: Mapping[Any, Any]) -> Params:
    flat: Params = {}
    for name, value in content.items():
        if isinstance(value, dict) and "." not in str(name):
            flat |= {f"{name}.{key}": item for key, item in value.items()}
        elif value is not None or "." in str(name):
            flat[str(name)] = value
    for key in [key for key in flat if key.startswith("input.columns.")]:
        header = key.removeprefix("input.columns.")
        flat["input.columns"] = flat.get("input.columns", {}) | {header: flat.pop(key)}
    return flat


def _checked(given: Params, place: str, folder: Path) -> Params:
    checked = {}
    for key, value in given.items():
        if key not in defaults():
            same_ending = [known for known in defaults() if known.endswith("." + key.split(".")[-1])]
            hint = f" Did you mean {' or '.join(same_ending)}?" if same_ending else suggest(key, defaults())
            raise InputError(f'{place}there is no parameter "{key}".{hint or " `damstat init` lists them."}')
        try:
            checked[key] = _value(key, value, folder)
        except ValueError as wanted:
            raise InputError(f'{place}{key} is "{value}", but must be {wanted}.') from None
    return checked


def _value(key: str, value: Any, folder: Path) -> Any:
    default = defaults()[key]
    if default is None and value in (None, "", "null"):
        return None
    if isinstance(default, dict):
        value = parse_yaml(value, key) if isinstance(value, str) else value or {}
        if not isinstance(value, dict):
            raise ValueError("a mapping such as {Height: height (ft)}")
        return {str(header): str(meaning) for header, meaning in value.items()}
    if key.startswith("files."):
        if default is None:
            return folder / str(value)
        return [folder / str(item) for item in (value if isinstance(value, list | tuple) else [value]) if item]
    if isinstance(default, list):
        items = value if isinstance(value, list | tuple) else str(value).strip("[] ").split(",")
        kept = {_scalar(key, item, type(default[0])) for item in items if str(item).strip()}
        if not kept:
            raise ValueError(f"a list such as {default}")
        return [item for item in default if item in kept] if kept == set(default) else sorted(kept)
    if isinstance(value, list | tuple) and key in ("overtopping.kd", "overtopping.su"):
        return ",".join(map(str, value))
    return _scalar(key, value, type(default) if default is not None else int if key in _RANGES else str)


def _scalar(key: str, value: Any, kind: type) -> Any:
    text = str(value).strip()
    if key in _CHOICES and text not in _CHOICES[key]:
        raise ValueError(" or ".join(_CHOICES[key]))
    if kind is str:
        return text
    if kind is bool:
        if text.lower() not in ("true", "false"):
            raise ValueError("true or false")
        return text.lower() == "true"
    low, high = _RANGES.get(key, (0, 1e6))
    wanted = ValueError(f"a {'whole ' if kind is int else ''}number from {low:g} to {high:g}")
    try:
        number = float(text)
    except ValueError:
        raise wanted from None
    if not (math.isfinite(number) and low <= number <= high) or (kind is int and not number.is_integer()):
        raise wanted
    return kind(number)

"""The arguments that commands share, and the settings that they stand for."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from damstat.cli.streams import say
from damstat.core import notices
from damstat.core.errors import InputError
from damstat.params.loading import set_in, usual_file
from damstat.params.model import SETTINGS
from damstat.params.user_file import Warn
from damstat.storage.own_files import refuse_to_overwrite

_FILE_FLAGS = ("breach", "add", "equations", "inventory", "failures", "overrides")
_OVERTOPPING_FLAGS = ("iterations", "correlation", "seed", "log_kd")


def add_shared(command: ArgumentParser, *shared: str) -> None:
    """Adds any of the flags that commands share: "out", "set", "format" and "figure"."""
    if "out" in shared:
        command.add_argument("--out", default=".", metavar="DIR", help="the output folder (default: the current one)")
    if "set" in shared:
        places = "in DIR, else in the current folder" if "out" in shared else "in the current folder"
        command.add_argument("--params", metavar="FILE", help=f"default: params.yaml {places}")
        command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="set a key of params.yaml")
    if "format" in shared:
        command.add_argument("--format", choices=["table", "csv", "json"], default="table")
    if "figure" in shared:
        command.add_argument("--figure", metavar="FILE", help="draw the result into a .png, .svg or .pdf file")


def _unquoted(text: str) -> str:
    """The Command Prompt of Windows passes single quotes on as they are."""
    text = text.strip()
    return text[1:-1] if re.fullmatch("'[^']*'|\"[^\"]*\"", text) else text


def settings_of(arguments: Namespace) -> dict[str, Any]:
    """The settings that --set and the flags for files give, by their dotted keys."""
    given = vars(arguments)
    settings: dict[str, Any] = {}
    for setting in arguments.set:
        key, equals, value = map(_unquoted, _unquoted(setting).partition("="))
        if not equals:
            raise InputError(f"--set {setting} has no value. Write KEY=VALUE, such as rates.last_year=2006.")
        if settings.get(key, value) != value:
            notices.warn(Warn.SET_REPEATED, key=key, value=value)
        settings[key] = value
    for section, flags in (("files", _FILE_FLAGS), ("overtopping", _OVERTOPPING_FLAGS)):
        settings |= {f"{section}.{flag}": given[flag] for flag in flags if given.get(flag) is not None}
    return settings


def with_params_file(arguments: Namespace) -> dict[str, Any]:
    """The settings of a command that is not a run. The report's units and intervals are flags here."""
    file = Path(arguments.params) if arguments.params else usual_file(Path())
    written = set_in(file) if file else {}
    if any(key not in SETTINGS or value != SETTINGS[key].default for key, value in written.items()):
        say(f"Parameters: {file}")
    kept = {key: value for key, value in written.items() if key not in ("predict.units", "predict.intervals")}
    settings = kept | settings_of(arguments)
    refuse_to_overwrite({**vars(arguments), "params": file, "set": settings})
    return settings


DAM_FLAGS = {
    "name": "a label for the dam",
    "water_depth": 'above the breach floor, such as "42.67 ft"',
    "water_volume": 'above the breach floor, such as "37000 acre-ft"',
    "pool_elevation": "with --floor-elevation, in place of the water depth",
    "floor_elevation": "of the breach floor",
    "storage": "reservoir storage",
    "surface_area": 'of the pool, such as "150 acres"',
    "dam_height": "dam height",
    "breach_height": "breach height; often the dam height",
    "embankment_width": "mean width of the embankment",
    "crest_width": "crest width",
    "crest_length": "crest length",
    "embankment_volume": 'such as "763000 yd3"',
    "upstream_slope": "horizontal over vertical, such as 3",
    "downstream_slope": "horizontal over vertical",
    "failure_mode": "overtopping or piping",
    "dam_type": "earthfill, homogeneous, zoned, core_wall, concrete_face or rockfill; a concrete dam gets no value",
    "erodibility": "high, medium or low",
    "erosion_rate": 'downcutting rate for Walder and O\'Connor, such as "30 m/h"',
}


def add_dam_flags(parser: ArgumentParser) -> None:
    """Declares the flags that describe one dam."""
    dam = parser.add_argument_group("one dam, each size with its unit; beside FILE these fill its empty cells")
    for name, summary in DAM_FLAGS.items():
        dam.add_argument("--" + name.replace("_", "-"), metavar="VALUE", help=summary)


def dam_values(arguments: Namespace) -> dict[str, str]:
    """The flags that were given, as the keywords that `damstat.predict` takes."""
    return {name: value for name, value in vars(arguments).items() if name in DAM_FLAGS and value is not None}

"""Writes params.yaml from the model, with every default and its comment."""

from typing import Any

import yaml

from damstat.params.loading import preset_keys
from damstat.params.model import Params
from damstat.params.setting import flat, settings_of

_HEADER = "# Every choice that an analyst might argue with. Override one with --set rates.last_year=2006."
_COMMENT_COLUMN = 26


def template() -> str:
    """The text of a params.yaml with every default and its comment."""
    lines, left_to_presets = [_HEADER], preset_keys()
    for section in Params().sections():
        lines += ["", *(f"# {line.strip()}".rstrip() for line in (section.__doc__ or "").strip().splitlines())]
        lines.append(f"{section.NAME}:")
        defaults = flat(section)
        for one in settings_of(type(section)):
            start = "  # " if one.key in left_to_presets else "  "
            entry = f"{start}{one.name}: {_spelt(defaults[one.key])}"
            lines.append(f"{entry:<{_COMMENT_COLUMN}}  # {one.comment}" if one.comment else entry)
    return "\n".join(lines) + "\n"


def _spelt(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, width=1000).strip()[1:-1]

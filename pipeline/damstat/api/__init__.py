"""The public functions. A table may be a path or a DataFrame.

`settings` takes the keys of `params.yaml`, as in `{"rates.last_year": 2006}`.
"""

import os
from collections.abc import Mapping
from typing import Any

Settings = Mapping[str, Any] | None
Location = str | os.PathLike[str]


class Default(str):
    """The default of an argument that a key of `settings` may also give. Unlike a value that is passed, it yields."""


def with_arguments(settings: Settings, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """`settings` with a function's arguments, by their dotted keys. An argument beats a setting, as a flag does."""
    defaults = {key: str(value) for key, value in arguments.items() if isinstance(value, Default)}
    passed = {key: value for key, value in arguments.items() if key not in defaults and value is not None}
    # Of two entries for one key the later counts, even if the earlier is nested in its section.
    return defaults | {key: value for key, value in (settings or {}).items() if key not in passed} | passed

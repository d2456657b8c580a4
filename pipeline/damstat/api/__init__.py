"""The public functions. A table may be a path or a DataFrame.

`settings` takes the keys of `params.yaml`, as in `{"rates.last_year": 2006}`. Each function imports what
it needs when it is called, so that a quick command does not wait for the libraries of a slow one.
"""

import os
from collections.abc import Mapping
from typing import Any

Settings = Mapping[str, Any] | None
Location = str | os.PathLike[str]

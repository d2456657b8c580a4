"""The public functions. A table may be a path or a DataFrame.

`settings` takes the keys of `params.yaml`, as in `{"rates.last_year": 2006}`.
"""

import os
from collections.abc import Mapping
from typing import Any

Settings = Mapping[str, Any] | None
Location = str | os.PathLike[str]

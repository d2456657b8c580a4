"""What differs between pandas 2 and pandas 3."""

from typing import Any

import pandas as pd

# The type for a text column that may have missing cells. Before pandas 3, "str" would turn those into "None".
TEXT: Any = "str" if int(pd.__version__.split(".")[0]) >= 3 else object

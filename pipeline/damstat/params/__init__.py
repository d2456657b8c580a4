"""The parameters. Each is declared once, in `sections.py`, with its type, default, range and comment."""

from damstat.params.loading import load_params
from damstat.params.model import Params
from damstat.params.setting import flat

__all__ = ["Params", "flat", "load_params"]

"""SI values in the user's units."""

from dataclasses import dataclass

import pandas as pd

from damstat.breach.outflow.reservoir import Values
from damstat.core.units import factor
from damstat.storage.export import readable

# For each SI unit, the unit that is shown in each system.
_SHOWN = {
    "si": {"m": "m", "m3": "m3", "m3/s": "m3/s", "s": "h"},
    "us": {"m": "ft", "m3": "acre-ft", "m3/s": "cfs", "s": "h"},
}
_ENDINGS = {"m": "m", "m3": "m3", "m3s": "m3/s"}
_ENDINGS_SHOWN = {"m3/s": "m3s", "acre-ft": "acft"}


@dataclass(frozen=True)
class Measures:
    system: str

    def unit(self, si: str) -> str:
        return _SHOWN[self.system][si]

    def number(self, values: Values, si: str) -> Values:
        return values * factor(si, self.unit(si))

    def text(self, value: float, si: str, digits: int = 3) -> str:
        return f"{readable(float(self.number(value, si)), digits)} {self.unit(si)}"

    def table(self, in_si: pd.DataFrame) -> pd.DataFrame:
        """Converts and renames the columns whose names end in an SI unit."""
        columns = {}
        for name, values in in_si.items():
            stem, _, ending = str(name).rpartition("_")
            if si := _ENDINGS.get(ending):
                columns[f"{stem}_{_ENDINGS_SHOWN.get(self.unit(si), self.unit(si))}"] = self.number(values, si)
            else:
                columns[str(name)] = values
        return pd.DataFrame(columns)

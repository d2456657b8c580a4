"""Every parameter, section by section."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from damstat.params.sections import Breach, Erosion, Files, Hecras, Input, Outflow, Overtopping, Predict, Rates, Risk
from damstat.params.setting import Section, Setting, flat, settings_of


@dataclass(frozen=True)
class Params:
    """`Params()` holds the defaults."""

    files: Files = Files()
    input: Input = Input()
    breach: Breach = Breach()
    predict: Predict = Predict()
    outflow: Outflow = Outflow()
    erosion: Erosion = Erosion()
    hecras: Hecras = Hecras()
    rates: Rates = Rates()
    risk: Risk = Risk()
    overtopping: Overtopping = Overtopping()

    def sections(self) -> list[Section]:
        """Each section, in the order of params.yaml."""
        return [getattr(self, one.name) for one in fields(self)]

    def flat(self) -> dict[str, Any]:
        """Every value, by its dotted key."""
        return flat(*self.sections())

    def paths(self) -> list[Path]:
        """Every file that a parameter names, in any section."""
        values = (value if isinstance(value, list) else [value] for value in self.flat().values())
        return [item for items in values for item in items if isinstance(item, Path)]

    def using(self, section: Section) -> "Params":
        """These parameters with one section exchanged: `params.using(replace(params.predict, units="us"))`."""
        exchanged: dict[str, Any] = {section.NAME: section}
        return replace(self, **exchanged)

    def for_shipped_files(self) -> "Params":
        """These parameters without `input`, which settles a user's file and must not touch damstat's own."""
        return self.using(Input(shipped=True))


SETTINGS: dict[str, Setting] = {one.key: one for section in Params().sections() for one in settings_of(type(section))}

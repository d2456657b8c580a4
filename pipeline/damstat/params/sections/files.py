"""The section `files`."""

from dataclasses import dataclass
from pathlib import Path

from damstat.params.setting import Section, setting


@dataclass(frozen=True)
class Files(Section):
    """Your own files; paths are relative to this file. With none, the shipped examples run."""

    NAME = "files"

    breach: tuple[Path, ...] = setting((), "breach databases, analysed beside the shipped ones")
    equations: tuple[Path, ...] = setting((), "files of extra equations")
    inventory: Path | None = setting(None, "a dam inventory")
    failures: Path | None = setting(None, "a list of failures or incidents")
    overrides: Path | None = setting(None, "your decisions on rows of those two")
    dams: Path | None = setting(None, "dams or pool levels to predict")
    failure_modes: Path | None = setting(None, "failure modes for the risk matrix")
    grids: Path | None = setting(None, "overtopping breach grids")
    loading: Path | None = setting(None, "overtopping depth against annual exceedance probability")

    def paths(self) -> list[Path]:
        found: list[Path] = []
        for value in vars(self).values():
            if isinstance(value, tuple):
                found += value
            elif value:
                found.append(value)
        return found

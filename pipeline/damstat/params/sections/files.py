"""The section `files`."""

from dataclasses import dataclass
from pathlib import Path

from damstat.params.setting import Section, setting


@dataclass(frozen=True)
class Files(Section):
    """Your own files; paths are relative to this file. With none, the shipped examples run."""

    NAME = "files"

    breach: tuple[Path, ...] = setting((), "breach databases, analysed beside the shipped ones")
    add: tuple[Path, ...] = setting((), "cases to join to each of those databases, or with none to Wahl's")
    equations: tuple[Path, ...] = setting((), "files of extra equations")
    inventory: Path | None = setting(None, "a dam inventory")
    failures: Path | None = setting(None, "a list of failures or incidents")
    overrides: Path | None = setting(None, "your decisions on rows of those two")
    dams: Path | None = setting(None, "dams or pool levels to predict")
    failure_modes: Path | None = setting(None, "failure modes for the risk matrix")
    grids: Path | None = setting(None, "overtopping breach grids")
    loading: Path | None = setting(None, "overtopping depth against annual exceedance probability")

    def by_role(self) -> list[tuple[str, Path]]:
        """Each file that is given, with its key."""
        listed = {role: value if isinstance(value, tuple) else [value] for role, value in vars(self).items()}
        return [(role, path) for role, paths in listed.items() for path in paths if path]

    def paths(self) -> list[Path]:
        """Every file that is given."""
        return [path for _, path in self.by_role()]

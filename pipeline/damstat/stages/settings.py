"""A stage for DVC alone. It writes down what each of the others depends on: its parameters and your files.

DVC compares files. With these it reruns just the stages that a change touches, whether the value came from
params.yaml, a preset or a default. This stage always runs, so it sees a change in any file that a parameter names,
wherever that lies.
"""

import dataclasses
import json
from functools import cache
from pathlib import Path
from typing import Any

from damstat.core import notices
from damstat.core.errors import require_file
from damstat.params import Params
from damstat.stages import STAGES
from damstat.stages.declaration import Stage
from damstat.storage.store import Store


def file_of(stage: Stage) -> str:
    """The file that holds what a stage depends on."""
    return f".damstat/settings/{stage.name}.json"


def work(store: Store, params: Params) -> None:
    """Writes the parameters of each stage, with a checksum for each file that they name."""
    checksum = cache(notices.checksum)

    def as_json(value: Any) -> Any:
        if isinstance(value, Path):
            return {"file": value.name, "sha256": checksum(value)}
        return {one.name: getattr(value, one.name) for one in dataclasses.fields(value)}

    for path in params.paths():
        require_file(path)
    for stage in STAGES:
        path = store.folder / file_of(stage)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(stage.uses(params), default=as_json, indent=1), encoding="utf-8", newline="\n")


STAGE = Stage(
    "settings",
    "noting what each stage depends on",
    work,
    uses=lambda params: params,
    files=[file_of(stage) for stage in STAGES],
)

"""Runs stages into an output folder."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pyarrow as pa

from damstat.core import notices
from damstat.core.errors import InputError, require_file, suggest
from damstat.params import Params
from damstat.stages import STAGES, settings
from damstat.stages.declaration import Stage
from damstat.storage import outputs
from damstat.storage.store import PROCESSED, REPORTS, Store

Say = Callable[[str], None]


def run_all(root: Path, params: Params, say: Say) -> list[notices.Notice]:
    """Runs every stage, and then replaces the outputs under `root` all together.

    Returns the warnings that the table `log` lacks: those of the report, which writes no table.
    """
    for path in params.paths():
        require_file(path)
    unlogged = []
    with outputs.replacing(root, [PROCESSED, REPORTS], say, params.paths()) as new:
        for number, stage in enumerate(STAGES, 1):
            say(f"[{number}/{len(STAGES)}] {stage.doing}")
            warnings = _run(stage, Store(new), params)
            unlogged += [] if stage.writes else warnings
            # Arrow keeps what it has freed, and DuckDB cannot use that.
            pa.default_memory_pool().release_unused()
    return unlogged


def run_one(name: str, root: Path, params: Params, say: Say) -> None:
    """Runs one stage on the tables that are under `root`, and replaces its outputs."""
    stages = {stage.name: stage for stage in (settings.STAGE, *STAGES)}
    if name not in stages:
        raise InputError(f'There is no stage "{name}".{suggest(name, stages)} The stages are {", ".join(stages)}.')
    stage = stages[name]
    with outputs.replacing(root, stage.outputs(), say, params.paths()) as new:
        for warning in _run(stage, Store(new, root), params):
            notices.pass_on(warning)


def _run(stage: Stage, store: Store, params: Params) -> list[notices.Notice]:
    with notices.recording(inputs=True) as recorded:
        stage.work(store, params)
    rows = [{"kind": "warning", "code": notice.code, "message": notice.text} for notice in recorded.warnings]
    rows += [{"kind": "input", "message": path.name, "sha256": checksum} for path, checksum in recorded.inputs.items()]
    if stage.writes:
        store.write(f"log/{stage.name}", pd.DataFrame(rows).assign(stage=stage.name))
        store.write(f"input_columns/{stage.name}", pd.DataFrame(recorded.columns).assign(stage=stage.name))
    return recorded.warnings

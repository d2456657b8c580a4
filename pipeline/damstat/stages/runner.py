"""Runs stages into an output folder."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pyarrow as pa

from damstat.core import notices, second_process
from damstat.core.errors import InputError, require_file, suggest
from damstat.params import Params
from damstat.stages import STAGES, settings
from damstat.stages.declaration import Stage
from damstat.storage import outputs
from damstat.storage.store import PROCESSED, REPORTS, Store

Say = Callable[[str], None]


def run_all(root: Path, params: Params, say: Say) -> None:
    for path in params.files.paths():
        require_file(path)
    with outputs.replacing(root, [PROCESSED, REPORTS], say) as new, second_process.available():
        handed_over = {
            stage.name: second_process.hand_over(_run_in, new, stage.name, params) for stage in _second_branch()
        }
        second_process.preload([module for stage in STAGES for module in stage.preloads])
        for number, stage in enumerate(STAGES, 1):
            say(f"[{number}/{len(STAGES)}] {stage.doing}")
            if stage.name in handed_over:
                handed_over[stage.name]()
            else:
                _run_in(new, stage.name, params)


def _second_branch() -> list[Stage]:
    """The stages that need nothing that follows from the first, and so can run beside those that do."""
    branch: list[Stage] = []
    for stage in STAGES[1:]:
        if set(stage.reads) <= {table for earlier in branch for table in earlier.tables()}:
            branch.append(stage)
    return branch


def _run_in(folder: Path, name: str, params: Params) -> None:
    _run(next(stage for stage in STAGES if stage.name == name), Store(folder), params)
    # Arrow keeps what it has freed, and DuckDB cannot use that.
    pa.default_memory_pool().release_unused()


def run_one(name: str, root: Path, params: Params, say: Say) -> None:
    stages = {stage.name: stage for stage in (settings.STAGE, *STAGES)}
    if name not in stages:
        raise InputError(f'There is no stage "{name}".{suggest(name, stages)} The stages are {", ".join(stages)}.')
    stage = stages[name]
    with outputs.replacing(root, stage.outputs(), say) as new:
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

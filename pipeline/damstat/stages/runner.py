"""Runs stages into an output folder."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import pandas as pd
import pyarrow as pa

from damstat import log, outputs
from damstat.audit import manifest
from damstat.errors import InputError, require_file, suggest
from damstat.params import Params, section
from damstat.report.painter import Painter, in_background
from damstat.stages import STAGES, Stage
from damstat.store import PROCESSED, REPORTS, Store

Say = Callable[[str], None]


def run_all(root: Path, params: Params, say: Say) -> None:
    for path in _own_files(params):
        require_file(path)
    with outputs.replacing(root, [PROCESSED, REPORTS], say) as new, in_background(Store(new)) as painter:
        for number, stage in enumerate(STAGES, 1):
            say(f"[{number}/{len(STAGES)}] {stage.doing}")
            if stage.name == "report":
                _run(stage, Store(new), params, painter)
            else:
                _run(stage, Store(new), params)
                painter.stage_finished(stage.name)
            # Arrow keeps what it has freed, and DuckDB cannot use that.
            pa.default_memory_pool().release_unused()
        outputs.keep_strangers(root, new, [PROCESSED, REPORTS], manifest.listed_outputs(root))


def run_one(name: str, root: Path, params: Params, say: Say) -> None:
    stages = {stage.name: stage for stage in STAGES}
    if name not in stages:
        raise InputError(f'There is no stage "{name}".{suggest(name, stages)} The stages are {", ".join(stages)}.')
    with outputs.replacing(root, stages[name].outputs(), say) as new:
        for warning in _run(stages[name], Store(new, root), params):
            log.warn(warning)
        if name == "report":
            outputs.keep_strangers(
                root, new, [f"{REPORTS}/tables", f"{REPORTS}/figures"], manifest.listed_outputs(root)
            )
    for path in _own_files(params) if "own" in stages[name].raw.split() else ():
        if not path.resolve().is_relative_to((root / "data/raw/own").resolve()):
            log.warn(f"{path} is outside data/raw/own, so `dvc repro` will not notice when it changes.")


def _own_files(params: Params) -> list[Path]:
    given = section(params, "files").values()
    return [path for value in given if value for path in (value if isinstance(value, list) else [value])]


def _run(stage: Stage, store: Store, params: Params, *more: Painter) -> list[str]:
    with log.recording(inputs=True) as recorded:
        getattr(import_module(f"damstat.stages.{stage.module}"), stage.name)(store, params, *more)
    rows: list[tuple[str, str, str | None]] = [("warning", message, None) for message in recorded.warnings]
    rows += [("input", path.name, checksum) for path, checksum in recorded.inputs.items()]
    if stage.writes:
        store.write(
            f"log/{stage.name}", pd.DataFrame(rows, columns=["kind", "message", "sha256"]).assign(stage=stage.name)
        )
    return recorded.warnings

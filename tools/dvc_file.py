"""dvc.yaml as the stages and their imports imply it. After changing a stage: make generated"""

from pathlib import Path
from typing import Any

import grimp
import yaml

from damstat.stages import STAGES, settings
from damstat.stages.declaration import Stage

ROOT = Path(__file__).parents[1]
CODE = "pipeline/damstat"
METRICS = "reports/metrics.json"
# Kept until the stage has succeeded, so that a failure leaves the previous outputs whole.
KEPT = {"cache": False, "persist": True}


def code_of(stage: Stage, imports: grimp.ImportGraph) -> list[str]:
    """The stage's module, and each folder that it imports from. Parameters reach it through `settings`."""
    module = stage.work.__module__
    found = {"stages/runner.py"}
    for name in {module} | imports.find_upstream_modules(module):
        match name.split(".")[1:]:
            case ["stages", file]:
                found.add(f"stages/{file}.py")
            case ["breach", room, *_]:
                found.add(f"breach/{room}")
            case [package, *_] if package not in ("params", "breach", "stages"):
                found.add(package)
    return [f"{CODE}/{name}" for name in sorted(found)]


def entry(stage: Stage, dependencies: list[str]) -> dict[str, Any]:
    described: dict[str, Any] = {
        "cmd": f"damstat stage {stage.name}",
        "deps": dependencies,
        "outs": [{path: dict(KEPT)} for path in stage.outputs() if path != METRICS],
    }
    if METRICS in stage.outputs():
        described["metrics"] = [{METRICS: dict(KEPT)}]
    return described


def expected() -> dict[str, Any]:
    imports = grimp.build_graph("damstat", exclude_type_checking_imports=True, cache_dir=None)
    stages = {settings.STAGE.name: entry(settings.STAGE, []) | {"always_changed": True}}
    for stage in STAGES:
        shipped = [f"data/raw/{name}" for name in stage.shipped]
        tables = [f"data/processed/{name}.parquet" for name in stage.reads]
        stages[stage.name] = entry(stage, [settings.file_of(stage), *shipped, *tables, *code_of(stage, imports)])
    return {"stages": stages}


if __name__ == "__main__":
    text = yaml.safe_dump(expected(), sort_keys=False, default_flow_style=None, width=118)
    header = "# Written by tools/dvc_file.py from the stages in pipeline/damstat/stages/.\n"
    (ROOT / "dvc.yaml").write_text(header + text, encoding="utf-8", newline="\n")

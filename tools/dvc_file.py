"""dvc.yaml as the list of stages implies it. After changing a stage: python tests/dvc_file.py"""

from pathlib import Path

import yaml

from damstat.stages import STAGES

ROOT = Path(__file__).parents[1]
CODE = "pipeline/damstat"
SHARED_CODE = ["ingest", "db.py", "dictionary.yaml", "log.py", "params.py", "store.py", "units.py"]
MORE_CODE = {"report": ["audit/manifest.py", "export.py"]}
METRICS = "reports/metrics.json"


def stage_entry(stage):
    code = [f"stages/{stage.module}.py", stage.module, *SHARED_CODE, *MORE_CODE.get(stage.module, [])]
    entry = {
        "cmd": f"damstat stage {stage.name}",
        "deps": [
            *(f"data/raw/{name}" for name in stage.raw.split()),
            *(f"data/processed/{name}.parquet" for name in stage.reads.split()),
            *(f"{CODE}/{name}" for name in code),
        ],
        "params": stage.params.split(),
        # Kept until the stage has succeeded, so that a failure leaves the previous outputs whole.
        "outs": [{path: {"cache": False, "persist": True}} for path in stage.outputs() if path != METRICS],
    }
    if METRICS in stage.outputs():
        entry["metrics"] = [{METRICS: {"cache": False, "persist": True}}]
    return entry


def expected():
    return {"stages": {stage.name: stage_entry(stage) for stage in STAGES}}


if __name__ == "__main__":
    text = yaml.safe_dump(expected(), sort_keys=False, default_flow_style=None, width=118)
    header = "# Written by tests/dvc_file.py from pipeline/damstat/stages/__init__.py.\n"
    (ROOT / "dvc.yaml").write_text(header + text, encoding="utf-8", newline="\n")

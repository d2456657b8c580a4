"""Running the stages."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from damstat.api import Location, Settings
from damstat.params import load_params
from damstat.params.loading import usual_file
from damstat.report.findings import Finding, findings
from damstat.report.results import Results
from damstat.stages import runner
from damstat.storage.store import Store


def run(
    out: Location = ".",
    params: Location | None = None,
    settings: Settings = None,
    *,
    stage: str | None = None,
    progress: Callable[[str], None] = lambda line: None,
) -> pd.DataFrame:
    """Run every stage, or one, into `out`. Returns the findings and warnings, as `kind` and `text`.

    The short table that `damstat run` prints is in `result`, `value`, `limits`, `fitness`, `remark` and `next_step`.
    Without `params`, a `params.yaml` in `out`, or else in the current folder, is used.
    """
    root = Path(out)
    file = Path(params) if params else usual_file(root, Path())
    loaded = load_params(file, settings)
    progress(f"Parameters: {file or 'the defaults'}")
    if stage:
        runner.run_one(stage, root, loaded, progress)
        return pd.DataFrame(columns=["kind", *Finding._fields])
    unlogged = runner.run_all(root, loaded, progress)
    found = findings(Results(Store(root), loaded))
    for warning in unlogged:
        if warning.text not in set(found.text):
            found.loc[len(found)] = ["warning", *Finding(warning.text)]
    return found

"""Writes a working folder for a user's own analysis."""

import os
from pathlib import Path

from damstat.core.errors import InputError, some
from damstat.params.template import template
from damstat.storage.rawdata import raw_file

# Headers only: a made-up row that was left in would end up in a result.
_TEMPLATES = {
    "breach_cases.csv": "name,failure_mode,dam_type,erodibility,dam_height_ft,water_depth_ft,water_volume_acft,"
    "storage_acft,breach_height_ft,breach_width_ft,eroded_volume_yd3,failure_time_h,peak_outflow_cfs",
    "inventory.csv": "dam_id,name,state,dam_type,height_ft,year_completed,hazard",
    "failures.csv": "dam_id,name,state,dam_type,height_ft,year_completed,year_failed,cause",
    "overrides.csv": "table,dam_id,name,year_failed,row,action,field,value,reason",
}
_EXAMPLES = ("jamestown", "failure_modes", "synthetic_grids", "synthetic_loading")
_EQUATIONS = """\
# Your own equations, in SI units and hours. This one repeats Froehlich's 1995 peak, to show the form.
- id: example_peak
  quantity: peak_outflow
  sql: 0.607 * Vw^0.295 * hw^1.24
  citation: Froehlich 1995
"""
_README = """\
Fill in the templates in data/raw/own/, name them under `files:` in params.yaml, and type `damstat run` here.
The files in examples/ show the formats that `damstat predict`, `risk` and `overtopping` read.
A column's unit is the end of its name, and you may change it: water_depth_ft or water_depth_m.
"""


def init(folder: str | os.PathLike[str]) -> list[Path]:
    """Write `params.yaml`, input templates and examples into `folder`. No file is overwritten."""
    contents = {"params.yaml": template(), "README.txt": _README}
    contents |= {f"data/raw/own/{name}": header + "\n" for name, header in _TEMPLATES.items()}
    contents |= {
        f"examples/{name}.csv": raw_file(f"examples/{name}.csv").read_text(encoding="utf-8") for name in _EXAMPLES
    }
    contents["examples/equations.yaml"] = _EQUATIONS
    files = {Path(folder) / name: text for name, text in contents.items()}
    if taken := [path for path in files if path.exists()]:
        raise InputError(f"{some(taken, 3)}: already there, so nothing was written. Choose a new folder.")
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {error.filename}: {error.strerror}. Choose another folder.") from None
    return list(files)

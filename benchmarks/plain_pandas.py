"""The script that an analyst would write: python plain_pandas.py INVENTORY FAILURES [--needed-columns]

It prints the same rates as damstat, overall and by type, vintage and height, for the benchmark's files. It does
not check cells or keep a status for each row, and it expects every failure to be in the inventory.
"""

import sys

import numpy as np
import pandas as pd
from scipy.stats import chi2

LAST_YEAR = 2018
NEEDED = ["nidid", "dam_name", "dam_type", "purposes", "year_completed", "nid_height"]

dams = pd.read_csv(sys.argv[1], usecols=NEEDED if "--needed-columns" in sys.argv else None, low_memory=False)
failures = pd.read_csv(sys.argv[2])
kinds = pd.DataFrame({codes: dams.dam_type.str.contains(codes) for codes in ("RE|ER", "PG|CN|RC|VA|MV|CB")})
dams["composite"] = kinds.groupby(dams.nidid, sort=False).transform("any").all(axis=1)
dams = dams.sort_values(["nid_height", "year_completed", "dam_type", "dam_name"], ascending=[False, True, True, True])
dams = dams.drop_duplicates("nidid")
dams = dams[dams.nid_height.between(40, 1100) & ~(dams.year_completed > LAST_YEAR)]
dams["dam_years"] = LAST_YEAR - dams.year_completed.fillna(1963)
dams["failures"] = dams.nidid.map(failures.dam_id.value_counts()).fillna(0)
types = {"RE": "earth", "PG": "gravity", "ER": "rockfill", "CN": "concrete", "RC": "concrete"}
first_types = dams.dam_type.str[:2].map(types).fillna("other")
tailings = dams.purposes.str.contains("T|^D$") | dams.dam_name.str.contains("tailing|slurry|refuse|debris", case=False)
cuts = {
    "all": pd.Series("all", dams.index),
    "type": first_types.mask(dams.composite, "composite").mask(tailings, "tailings"),
    "vintage": pd.cut(dams.year_completed, [0, 1900, 1920, 1940, 1960, 1980, 9999], right=False),
    "height": pd.cut(dams.nid_height, [40, 100, 200, 300, 400, np.inf], right=False),
}
rates = pd.concat({cut: dams.groupby(groups)[["failures", "dam_years"]].sum() for cut, groups in cuts.items()})
rates["rate"] = rates.failures / rates.dam_years
rates["lower"] = chi2.ppf(0.025, 2 * rates.failures) / 2 / rates.dam_years
rates["upper"] = chi2.ppf(0.975, 2 * rates.failures + 2) / 2 / rates.dam_years
print(rates.rename_axis(["cut", "group"]).to_csv())

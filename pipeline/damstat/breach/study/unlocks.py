"""Which missing input would let the most equations be tested on a database."""

import numpy as np
import pandas as pd

from damstat.breach.equations import evaluate
from damstat.breach.equations.record import Catalogue
from damstat.breach.equations.symbols import QUANTITIES
from damstat.breach.study.intervals import MIN_CASES
from damstat.params import Params


def unlocking_columns(cases: pd.DataFrame, catalogue: Catalogue, params: Params) -> pd.DataFrame:
    """For each database and column, what would be gained if that column alone were filled for every case."""
    absent = evaluate.absent_inputs(cases, params)
    absent |= {quantity.observed: cases[quantity.observed].isna().to_numpy() for quantity in QUANTITIES.values()}
    databases = cases.groupby("database", sort=False).indices
    rows = []
    for equation in catalogue.values():
        lacks = evaluate.lacking(equation, absent)
        observed = QUANTITIES[equation.quantity].observed
        lacks[observed] = absent[observed]
        gaps = np.sum(list(lacks.values()), axis=0)
        for database, positions in databases.items():
            tested = (gaps[positions] == 0).sum()
            for column, missing in lacks.items():
                if gained := (missing & (gaps == 1))[positions].sum():
                    rows.append((database, column, int(tested < MIN_CASES <= tested + gained), gained))
    table = pd.DataFrame(rows, columns=["database", "field", "equations", "tests"])
    table = table.groupby(["database", "field"], as_index=False).sum()
    return table.sort_values(["database", "equations", "tests", "field"], ascending=[True, False, False, True])

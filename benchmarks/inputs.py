"""Synthetic inputs for the benchmarks. No dam in them exists."""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

NATIONAL_ROWS = 91_457
STATES = ["TX", "KS", "MS", "MO", "GA", "OK", "IA", "MT", "NC", "NE"]


def national(seed: int = 1) -> pd.DataFrame:
    """As many rows and columns as the 2018 NID, in its layout, with about as many large dams."""
    random = np.random.default_rng(seed)

    def pick(*choices: object) -> np.ndarray:
        return random.choice(np.array(choices, object), NATIONAL_ROWS)

    def amounts(scale: float) -> np.ndarray:
        return (scale * random.lognormal(0, 1.5, NATIONAL_ROWS)).round().astype(int)

    numbers = np.arange(1, NATIONAL_ROWS + 1)
    states = np.array(STATES)[numbers * len(STATES) // (NATIONAL_ROWS + 1)]
    # About one row in a hundred is a saddle dam, which repeats the ID above it.
    ids = pd.Series(states) + pd.Series(numbers - (random.random(NATIONAL_ROWS) < 0.01)).astype(str).str.zfill(5)
    years = pd.Series(random.triangular(1850, 1965, 2019, NATIONAL_ROWS).astype(int), dtype="Int64")
    columns = {
        "recordid": numbers,
        "dam_name": "SYNTHETIC DAM " + pd.Series(numbers).astype(str),
        "nidid": ids,
        "longitude": random.uniform(-120, -70, NATIONAL_ROWS).round(5),
        "latitude": random.uniform(25, 49, NATIONAL_ROWS).round(5),
        "county": pick("FIRST", "SECOND", "ELEVENTH"),
        "owner_type": pick("P", "L", "S"),
        "dam_type": pick(*["RE"] * 16, "PGRE", "PG", "ER", "CNVA"),
        "purposes": pick(*"RRRRCCPOSI" * 5, "T", "RS", "CD"),
        "year_completed": years.mask(random.random(NATIONAL_ROWS) < 0.17),
        "nid_height": random.lognormal(3.15, 0.5, NATIONAL_ROWS).round(1),
        **{name: amounts(150) for name in ("max_storage", "normal_storage", "nid_storage")},
        "hazard": pick("L", "L", "H", "S"),
        **{name: pick("Y", "N") for name in ("eap", "inspection_frequency", "state_reg_dam")},
        **{
            name: amounts(1)
            for name in ("spillway_width", "volume", "number_of_locks", "length_of_locks", "width_of_locks")
        },
        "source_agency": states,
        "state": states,
        "submit_date": pick("05-AUG-18", "23-JUL-18"),
        **{name: pick("Y", "N") for name in ("party", "numseparatestructures", "permittingauthority")},
        **{name: pick("Y", "N") for name in ("inspectionauthority", "enforcementauthority", "jurisdictionaldam")},
    }
    return pd.DataFrame(columns)


def write_inventory(dams: pd.DataFrame, copies: int, path: Path) -> None:
    """`copies` of `dams`, with distinct IDs."""
    with duckdb.connect() as connection:
        connection.execute("SET enable_progress_bar = false").fetchall()
        connection.register("dams", dams)
        rows = f"""SELECT dams.* REPLACE (nidid || CASE WHEN copy > 0 THEN '-' || copy ELSE '' END AS nidid)
            FROM range({copies}) AS copies(copy), dams ORDER BY copy, recordid::INT"""
        connection.sql(rows).write_csv(str(path))


def write_irregular(clean: Path, path: Path) -> None:
    """The same dams with an empty row, a row that lacks its last cell and a line break in a name, far apart."""
    size = clean.stat().st_size
    with clean.open("rb") as source, path.open("wb") as target:

        def copy_to(position: int) -> None:
            while source.tell() < position:
                target.write(source.read(min(2**24, position - source.tell())) + source.readline())

        copy_to(size // 4)
        target.write(b"\n")
        copy_to(size // 2)
        target.write(source.readline().rpartition(b",")[0] + b"\n")
        copy_to(3 * size // 4)
        number, name, rest = source.readline().split(b",", 2)
        target.write(b",".join([number, b'"' + name.replace(b" ", b"\n", 1) + b'"', rest]))
        copy_to(size)


def write_failures(dams: pd.DataFrame, path: Path, seed: int = 1) -> None:
    """Failures of dams that are in the inventory, after their completion."""
    failed = dams.drop_duplicates("nidid", keep=False).sample(500, random_state=seed)
    built = pd.to_numeric(failed.year_completed).fillna(1963).astype(int).clip(upper=2018)
    years = np.random.default_rng(seed).integers(built, 2019)
    pd.DataFrame({"dam_id": failed.nidid, "year_failed": years}).to_csv(path, index=False)


def write_cases(count: int, path: Path, seed: int = 1) -> None:
    random = np.random.default_rng(seed)

    def scatter(spread: float) -> np.ndarray:
        return 10 ** random.normal(0, spread, count)

    depth = 11 * scatter(0.3)
    volume = 1500 * depth**3 * scatter(0.7)
    columns = {
        "name": [f"Synthetic case {number}" for number in range(count)],
        "failure_mode": random.choice(["overtopping", "piping"], count),
        "dam_type": random.choice(["homogeneous", "core_wall"], count),
        "erodibility": random.choice(["high", "medium", "low"], count),
        "water_depth_m": depth,
        "breach_height_m": 1.1 * depth * scatter(0.03),
        "dam_height_m": 1.2 * depth,
        "water_volume_m3": volume,
        "storage_m3": volume * scatter(0.05),
        "breach_width_m": 0.27 * volume**0.33 * scatter(0.2),
        "failure_time_h": 1.5 * scatter(0.35),
        "peak_outflow_m3s": 0.6 * volume**0.3 * depth**1.2 * scatter(0.3),
    }
    pd.DataFrame(columns).to_csv(path, index=False, float_format="%.5g")

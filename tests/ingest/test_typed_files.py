"""Parquet files, GeoPackages and DataFrames, as their specifications have them. Every dam is made up."""

import sqlite3
from contextlib import closing

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from damstat import InputError
from helpers import read, with_warnings

DAMS = pd.DataFrame({"dam_id": list("ABC"), "height_m": np.float32([15.24, 30.48, 15.23]), "year_completed": 1950})


@pytest.mark.parametrize("form", ["frame", "parquet", "csv", "gis"])
def test_a_single_precision_height_stays_on_its_bands_edge(tmp_path, form):
    path = tmp_path / "a"
    if form == "parquet":
        DAMS.to_parquet(path)
    else:
        DAMS.astype({"height_m": float}).to_csv(path, index=False, float_format="%.15g" if form == "gis" else None)
    heights = read(DAMS if form == "frame" else path, "inventory").height_ft
    assert list(heights[:2]) == [50, 100] and heights[2] < 50


def test_a_double_keeps_all_its_digits():
    assert read(DAMS.drop(columns="height_m").assign(height_ft=49.9999999999), "inventory").height_ft[0] < 50


def test_a_geopackage_is_refused_until_its_last_edits_are_in_it(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "a.gpkg")) as editor:
        DAMS.to_sql("dams", editor, index=False)
        editor.executescript("PRAGMA journal_mode = WAL; DELETE FROM dams WHERE dam_id = 'C'")
        with pytest.raises(InputError, match=r"a\.gpkg-wal\. Close it"):
            read(path, "inventory")
    assert len(read(path, "inventory")) == 2


@pytest.mark.parametrize("kind", ["DATE", "TIMESTAMP", "TIMESTAMP_NS", "TIMESTAMPTZ"])
@pytest.mark.parametrize("cell", ["infinity", "-infinity"])
def test_an_infinite_date_is_a_bad_cell(tmp_path, kind, cell):
    path = tmp_path / "a.parquet"
    duckdb.sql(f"SELECT 'A' AS dam_id, unnest(['2001-02-03', '{cell}'])::{kind} AS date").to_parquet(str(path))
    with pytest.raises(InputError, match='row 3, column "date": "infinity" is not a date'):
        read(path, "failures")


@pytest.mark.parametrize("options", [{}, {"use_dictionary": False, "column_encoding": {"name": "DELTA_BYTE_ARRAY"}}])
def test_every_encoding_of_parquet_text_is_read(tmp_path, options):
    DAMS.assign(name=["Ash", None, "Cob"], state=pd.Categorical(["CO"] * 3)).to_parquet(tmp_path / "a", **options)
    table, warnings = with_warnings(read, tmp_path / "a", "inventory")
    assert (list(table.name.dropna()), table.state[2], warnings) == (["Ash", "Cob"], "CO", "")


@pytest.mark.slow
def test_a_parquet_file_that_would_unpack_to_gigabytes_is_refused(tmp_path):
    names = pa.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["x" * 90_000])
    pq.write_table(pa.table({"name": names}), tmp_path / "a", store_schema=False, compression="zstd")
    with pytest.raises(InputError, match="unpacks to more than 64 MB"):
        read(tmp_path / "a", "inventory")

"""The erosion model against another model's runs, two field tests and the recorded peaks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from damstat.breach.outflow.erosion import Embankments, embankments
from damstat.breach.outflow.erosion_solver import ErodedBreaches, erode
from damstat.breach.outflow.reservoir import NO_INFLOW, Inflow, PowerLaw, StorageTable
from damstat.breach.prediction.dams import read_dams
from damstat.breach.study.intervals import folds
from damstat.core.units import FOOT
from damstat.params import Params
from damstat.params.sections.erosion import Erosion
from damstat.storage.rawdata import raw_file

STORAGE_EXPONENT = Params().outflow.storage_exponent
# BreachErrors between these are interpolated in log kd.
KD_GRID = np.geomspace(1, 256, 9)


def jamestown(params: Params, kd: float | None = None, exponent: float = STORAGE_EXPONENT) -> pd.DataFrame:
    """Wahl's eight NWS-BREACH runs, with ours beside them. With no kd, one is fitted on the four at the base."""
    his = pd.read_csv(raw_file("outflow/jamestown_nws_breach.csv"))
    pools = read_dams(raw_file("examples/jamestown.csv"), {}, params.for_shipped_files())
    dams = pools.set_index((pools.pool_elevation_m / FOOT).round(2)).loc[his.pool_ft]
    pipe_height = (his.pipe_elevation_ft.to_numpy() * FOOT - dams.floor_elevation_m.to_numpy(float)).round(6)
    at_base = pipe_height == 0
    if kd is None:
        peaks = his.peak_cfs.to_numpy()[at_base] * FOOT**3
        kd = _unbiased_kd(_errors_by_kd(dams[at_base], peaks, exponent, params.erosion))
    runs = _drain(dams, np.full(len(dams), kd), pipe_height, exponent, params.erosion)
    return his.assign(
        at_base=at_base,
        kd=kd,
        our_peak_cfs=runs.peak / FOOT**3,
        ratio=runs.peak / FOOT**3 / his.peak_cfs,
        our_time_to_peak_h=runs.time_to_peak / 3600,
        our_width_at_peak_ft=(runs.at_peak(runs.bottom_width) + runs.at_peak(runs.top_width)) / 2 / FOOT,
    )


def overtopping_test(soil: Erosion) -> ErodedBreaches:
    """ARS test E1S1 (Hanson and others 2005), from the moment that the pool reaches the floor of the notch."""
    table = pd.read_csv(raw_file("outflow/ars_e1s1_reservoir.csv"))
    depths, areas = np.append(0, table.height_m), np.append(table.area_m2[0], table.area_m2)
    volumes = np.append(0, np.cumsum(np.diff(depths) * (areas[1:] + areas[:-1]) / 2))
    notch_floor = 2.29 - 0.46
    dam = _test_dam(height=2.29, crest_width=1.84, crest_length=7.3, kd=10.3, piping=False, floors=[notch_floor])
    soil = replace(soil, critical_shear_pa=0.14, notch_width_m=1.83)
    return erode(dam, StorageTable(notch_floor, depths, volumes), Inflow.steady(1.0), soil)


def piping_test(soil: Erosion, pipe_heights: list[float]) -> ErodedBreaches:
    """The first hour of ARS test P1, whose pipe's height is not known. A boundless pool holds the level."""
    dam = _test_dam(height=1.3, crest_width=1.83, crest_length=np.inf, kd=150, piping=True, floors=pipe_heights)
    return erode(dam, PowerLaw(1.1, 1e9, 1.0), NO_INFLOW, replace(soil, pipe_size_m=0.04, longest_h=1.0))


def piping_record() -> pd.DataFrame:
    return pd.read_csv(raw_file("outflow/ars_p1_hydrograph.csv"))


def recorded_peaks(cases: pd.DataFrame, soil: Erosion, exponent: float = STORAGE_EXPONENT) -> pd.DataFrame:
    """Each case with a depth, a volume and a peak, predicted with the one kd that leaves the other dams unbiased."""
    cases = cases.dropna(subset=["water_depth_m", "water_volume_m3", "peak_outflow_m3s"]).reset_index(drop=True)
    observed = cases.peak_outflow_m3s.to_numpy(float)
    errors = _errors_by_kd(cases, observed, exponent, soil)
    kd = np.empty(len(cases))
    for held_out in folds(cases.name):
        kd[held_out] = _unbiased_kd(errors[~held_out])
    predicted = _drain(cases, kd, 0.0, exponent, soil).peak
    return cases[["name", "failure_mode"]].assign(
        kd=kd, observed=observed, predicted=predicted, log_error=np.log10(predicted / observed)
    )


def _errors_by_kd(dams: pd.DataFrame, peaks: np.ndarray, exponent: float, soil: Erosion) -> np.ndarray:
    """log10 of the model's peak over the given one: a row for each dam, and a column for each kd of the grid."""
    repeated = dams.iloc[np.repeat(np.arange(len(dams)), len(KD_GRID))]
    runs = _drain(repeated, np.tile(KD_GRID, len(dams)), 0.0, exponent, soil)
    return np.log10(runs.peak.reshape(len(dams), -1) / peaks[:, None])


def _unbiased_kd(errors: np.ndarray) -> float:
    """NaN if no kd within the grid makes the mean error zero."""
    return float(np.exp(np.interp(0, errors.mean(axis=0), np.log(KD_GRID), left=np.nan, right=np.nan)))


def _drain(
    dams: pd.DataFrame, kd: np.ndarray, pipe_height: np.ndarray | float, exponent: float, soil: Erosion
) -> ErodedBreaches:
    pools = PowerLaw(dams.water_depth_m.to_numpy(float), dams.water_volume_m3.to_numpy(float), exponent)
    return erode(embankments(dams, kd, pipe_height, soil), pools, NO_INFLOW, soil)


def _test_dam(
    height: float, crest_width: float, crest_length: float, kd: float, piping: bool, floors: list[float]
) -> Embankments:
    """Both test embankments had faces of 3 to 1."""
    one = np.ones(len(floors))
    return Embankments(
        height=height * one,
        crest_width=crest_width * one,
        crest_length=crest_length * one,
        upstream_slope=3 * one,
        downstream_slope=3 * one,
        kd=kd * one,
        piping=np.full(len(floors), piping),
        first_floor=np.array(floors),
    )

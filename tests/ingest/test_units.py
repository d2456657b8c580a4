"""The sizes of units, and powers of ten in them. The expected values follow from their definitions."""

import pandas as pd
import pytest

from damstat import InputError
from damstat.core.units import factor
from helpers import read


def volume(header, settings=None):
    return read(pd.DataFrame({header: [5000]}), "dams_to_predict", settings).water_volume_m3[0]


@pytest.mark.parametrize("unit", ["10^-3 m3", "10⁻³ m³", "1e-3 m3", "x 10^(-3) m3", "10**-3 m3", "1E-03 m3", "litres"])
def test_a_negative_power_is_no_positive_one(unit):
    assert volume(f"water volume ({unit})") == 5
    assert volume(f"Inhalt {unit} total", {"input.columns": {f"Inhalt {unit} total": "water volume"}}) == 5


@pytest.mark.parametrize("unit", ["10-3 m3", "m3 x 10^-6", "m^-3", "10^-4 m3"])
def test_a_power_that_could_mean_two_things_is_asked_about(unit):
    with pytest.raises(InputError, match="not a known unit"):
        volume(f"water volume ({unit})")


@pytest.mark.parametrize(("unit", "size"), [("m3 s-1", 1), ("m³·s⁻¹", 1), ("10^3 m3 s^-1", 1000), ("10^-3 m3/s", 1e-3)])
def test_a_flow_may_have_its_second_as_a_power(unit, size):
    assert factor(unit, "m3/s") == pytest.approx(size)


@pytest.mark.parametrize(
    ("unit", "si", "size"),
    [
        ("yd3", "m3", 0.7645549),
        ("acre-ft", "m3", 1233.482),
        ("acres", "m2", 4046.856),
        ("mi", "m", 1609.344),
        ("cfs", "m3/s", 0.02831685),
        ("psf", "Pa", 47.88026),
    ],
)
def test_customary_units_have_the_sizes_that_follow_from_the_international_foot(unit, si, size):
    assert factor(unit, si) == pytest.approx(size, rel=1e-6)


def test_a_power_as_excel_writes_it_is_read():
    assert volume("water volume (1E+06 m3)") == 5e9


def test_a_single_precision_height_stays_on_its_edge_however_it_was_rounded():
    heights = ["30.47999954", "30.4799995", "15.23999977", "30.4799900", "30.47999"]
    dams = pd.DataFrame({"dam_id": [*"ABCDE"], "height_m": heights, "year_completed": 1950})
    feet = list(read(dams, "inventory").height_ft)
    assert feet[:3] == [100, 100, 50] and max(feet[3:]) < 100


def test_whole_metres_that_were_stored_as_single_precision_feet_stay_on_their_edge():
    dams = pd.DataFrame({"dam_id": [*"ABC"], "height_ft": [15 / 0.3048, 49.21, 125], "year_completed": 1950})
    feet = read(dams.astype({"height_ft": "float32"}), "inventory").height_ft
    assert list(feet) == [pytest.approx(15 / 0.3048, rel=1e-11), 49.21, 125]

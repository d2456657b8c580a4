"""A synthetic inventory to count by hand, random ones whose lives are known, and a way to analyse them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from damstat.params import load_params
from damstat.rates import analysis, sources
from damstat.rates.inputs import read_inputs
from damstat.rates.population import open_population
from helpers import csv

# To 2000: A 50, B 30, C 37 (as of 1963), R 10 and T 20 dam-years.
INVENTORY = csv("""
    dam_id,name,state,dam_type,height_ft,year_completed
    A,Alder,CA,earth,50,1950
    A,Alder dike,CA,earth,45,1900
    B,Birch,CA,gravity,100,1970
    C,Cedar,NV,rockfill,40,
    D,Dogwood,CA,earth,39,1900
    E,Elm,CA,earth,,1900
    F,Fir,CA,earth,60,2005
    R,Rowan,CA,arch,300,1990
    T,Teak tailings,CA,earth,80,1980
    """)
# Counted: A at age 4, Gum at 20 (20 dam-years of its own), the old Rowan at 60 (60), and Hazel at no known age.
FAILURES = csv("""
    dam_id,name,state,dam_type,height_ft,year_completed,date,event,cause
    A,Alder,CA,,,,1954-03-01,failure,Piping
    A,Alder,CA,,,,1954-03-01,failure,Piping
    B,Birch,CA,,,,1980-01-01,non-failure,
    D,Dogwood,CA,earth,45,1900,1960-01-01,failure,
    CA00000,Gum,CA,earth,70,1910,1930-01-01,failure,Overtopping
    R,Rowan,CA,earth,55,1920,1980-01-01,failure,Overtopping
    CA00000,Hazel,CA,earth,70,,1975-01-01,failure,
    X,Ironwood,TX,earth,70,1910,1930-01-01,failure,
    B,Birch,CA,,,,2003-01-01,failure,
    ,Elm Dam,CA,,20,,1990-01-01,failure,
    """)


def parameters(**rates):
    return load_params(settings={"rates": {"last_year": 2000, **rates}})


def analyse(inventory=INVENTORY, failures=FAILURES, overrides=None, described=False, **rates):
    params = parameters(**rates)
    with open_population(read_inputs(inventory, failures, overrides, params), params.rates) as population:
        return analysis.analyse(population, described)


def counts(tables, cut):
    rows = tables["failure_rates"]
    return {row.group: (row.failures, row.dam_years) for row in rows[rows.cut == cut].itertuples()}


def beside_shipped(tables):
    """`failure_rates` as a run stores it."""
    return pd.concat([tables["failure_rates"], sources.shipped_rates()], ignore_index=True)


def yearly_list(failures_by_year, dams=1000):
    """Earth dams of 50 ft from 1900, and so many failures of them in each year."""
    inventory = pd.DataFrame({"dam_id": [f"D{number}" for number in range(dams)]})
    years = [year for year, count in failures_by_year.items() for _ in range(count)]
    failures = pd.DataFrame({"dam_id": [f"D{row % dams}" for row in range(len(years))], "year_failed": years})
    return inventory.assign(dam_type="earth", height_ft=50, year_completed=1900), failures


LAST_YEAR, ASSUMED_YEAR = 2000, 1963
CHOICES = {
    "dam_type": ["earth", "rockfill", "gravity", "arch", "masonry"],
    "height_ft": [20, 39, 40, 45, 60, 100, 150, 260],
    "hazard": ["high", "low"],
    "state": ["CA", "NV"],
    "owner": ["F", "P", "S"],
}


@dataclass
class Life:
    """What is true of one made-up dam."""

    dam_type: str | None
    height_ft: int | None
    hazard: str | None
    state: str
    owner: str | None
    year_completed: int | None
    in_inventory: bool
    year_removed: int | None = None
    failed: list[int] = field(default_factory=list)


def make_files(seed):
    """The true lives, an inventory, and a list whose cells for matched dams are missing or at odds at random."""
    random = np.random.default_rng(seed)

    def classes():
        drawn = {name: values[random.integers(len(values))] for name, values in CHOICES.items()}
        drawn["year_completed"] = int(random.integers(1890, 1996))
        return {name: None if name != "state" and random.random() < 0.2 else value for name, value in drawn.items()}

    lives, dams, failures = [], [], []
    for number in range(120):
        known, dam_id = classes(), f"D{number}"
        life = Life(**known, in_inventory=number < 100)
        start = life.year_completed or ASSUMED_YEAR
        if life.in_inventory:
            life.year_removed = int(random.integers(start, 2005)) if random.random() < 0.15 else None
            dams.append({"dam_id": dam_id, **known, "year_removed": life.year_removed})
        years = random.integers(
            start, (life.year_removed or 2004) + 1, random.integers(0 if life.in_inventory else 1, 3)
        )
        life.failed = sorted({int(year) for year in years})
        failures += [
            # A much earlier completion, beside a failure in the inventory's year, would be that of another dam.
            {"dam_id": dam_id, **(classes() if life.in_inventory and year > start else known), "year_failed": year}
            for year in life.failed
        ]
        lives.append(life)
        if life.in_inventory and life.year_completed and random.random() < 0.1:
            # An earlier dam on the same site, which only the list describes.
            earlier = classes() | {"state": life.state, "year_completed": start - 30}
            lives.append(Life(**earlier, in_inventory=False, failed=[start - 10]))
            failures.append({"dam_id": dam_id, **earlier, "year_failed": start - 10})
    return lives, pd.DataFrame(dams), pd.DataFrame(failures)

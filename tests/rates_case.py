"""A synthetic inventory that is small enough to count by hand, and a way to analyse it."""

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


def analyse(inventory=INVENTORY, failures=FAILURES, overrides=None, **rates):
    params = parameters(**rates)
    with open_population(read_inputs(inventory, failures, overrides, params), params.rates) as population:
        return analysis.analyse(population, described=True)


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

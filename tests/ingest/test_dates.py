"""Dates, and the times of an inflow. Every value is made up."""

import datetime

import openpyxl
import pandas as pd
import pytest

from damstat import InputError
from helpers import csv, read, write

HOURS = [0, 6, 24, 30.5]
MOMENTS = pd.Timestamp("2000-01-31") + pd.to_timedelta(HOURS, "h")


def hours(columns, settings=None):
    return list(read(pd.DataFrame(columns).assign(inflow_cfs=1), "inflow", settings).time_h)


@pytest.mark.parametrize(
    "columns",
    [
        {"time": ["0:00", "6:00", "24:00", "30:30"]},
        {"Time (hh:mm)": ["00:00:00", "06:00:00", "24:00:00", "30:30:00"]},
        {"time": pd.to_timedelta(HOURS, "h")},
        *({header: MOMENTS} for header in ("time", "date", "Date/Time")),
        {"time": MOMENTS.tz_localize(datetime.timezone(datetime.timedelta(hours=-5)))},
        {"time": MOMENTS.strftime("%m/%d/%Y %I:%M %p")},
        {"time": MOMENTS.strftime("%Y-%m-%dT%H:%M:%SZ")},
        {"date": MOMENTS.strftime("%d%b%Y %H%M")},
        {"date": [36556 + hour / 24 for hour in HOURS]},
        {"Date": ["31Jan2000"] * 3 + ["01Feb2000"], "Time": ["00:00", "06:00", "24:00", "06:30"]},
        {"Date": ["31.1.2000"] * 3 + ["1.2.2000"], "Time": [0, 600, 2400, 630]},
        {"Date": MOMENTS.date, "Time (h)": [0, 6, 0, 6.5]},
        {"Date": MOMENTS.date, "Time (h)": HOURS},
    ],
)
def test_times_in_any_form_give_the_hours_since_the_start(columns):
    assert hours(columns) == pytest.approx(HOURS)


def test_dated_hours_count_from_the_first_row_and_a_change_of_clocks_costs_no_hour():
    assert hours({"time": ["2021-03-14 01:00-05:00", "2021-03-14 04:00-04:00"]}) == [0, 2]
    assert hours({"time": ["1:00", "2:00"]}) == [1, 2]
    table = read(csv("date,inflow_cfs\n2000-02-28,1\n2000-03-01,2"), "inflow")
    assert (list(table.time_h), table.date[0]) == ([0, 48], "2000-02-28")


@pytest.mark.parametrize("style", ["h:mm", "[h]:mm"])
def test_a_workbooks_times_run_on_past_midnight(tmp_path, style):
    book = openpyxl.Workbook()
    book.active.append(["time", "inflow_cfs"])
    for row, hour in enumerate([*HOURS, 54], 2):
        book.active.append([hour / 24, 1])
        book.active.cell(row, 1).number_format = style
    book.save(tmp_path / "a.xlsx")
    assert list(read(tmp_path / "a.xlsx", "inflow").time_h) == pytest.approx([*HOURS, 54])


def test_the_order_of_day_and_month_is_asked_where_hours_depend_on_it():
    dates = {"date": ["01/02/2001", "02/02/2001"]}
    with pytest.raises(InputError, match="input.inflow.date_order=day_first"):
        hours(dates)
    assert hours(dates, {"input.date_order": "day_first"}) == [0, 24]
    assert hours(dates, {"input.date_order": "month_first"}) == [0, 31 * 24]


@pytest.mark.parametrize(
    "columns", [{"time": ["6:75"]}, {"time (min)": ["1:30"]}, {"date": ["2000"]}, {"time": ["2000-01-01 25:00"]}]
)
def test_what_is_no_time_is_a_bad_cell(columns):
    with pytest.raises(InputError, match="row 2, column"):
        hours(columns)


@pytest.mark.parametrize(
    ("settings", "dates"),
    [
        ({"input.century": 1800}, ["1821-05-06", "1874-07-08"]),
        ({"input.pivot": 2021, "input.failures.century": 1800}, ["1821-05-06", "1874-07-08"]),
        ({"input.pivot": 2021}, ["2021-05-06", "1974-07-08"]),
        ({"input.pivot": 2020, "input.date_order": "day_first"}, ["1921-06-05", "1974-08-07"]),
    ],
)
def test_the_settings_for_dates_give_the_century_and_the_order(tmp_path, settings, dates):
    path = write(tmp_path / "a.csv", "dam_id,date\nA,5/6/21\nB,7/8/74\n")
    assert list(read(path, "failures", settings).date) == dates


def test_excels_day_numbers_under_a_header_of_times_are_offered_as_dates():
    with pytest.raises(InputError, match="input.inflow.columns.time=date"):
        hours({"time": [36556, 36556.25]})
    assert hours({"time": [36556, 36556.25]}, {"input.columns.time": "date"}) == [0, 6]


def test_a_year_may_have_an_exponent():
    assert read(pd.DataFrame({"dam_id": ["A"], "failed": ["1.950E+03"]}), "failures").year_failed[0] == 1950

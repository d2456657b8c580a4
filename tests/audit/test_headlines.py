"""Two editions of a synthetic register, whose dam-years are worked by hand."""

import shutil
from pathlib import Path

import pytest

import damstat
from helpers import csv

pytestmark = pytest.mark.slow
HEADER = "dam_id,name,dam_type,height_ft,year_completed"
OLD_DAMS = f"""{HEADER}
    A,Ash,earth,50,1950
    B,Birch,earth,50,1950
    C,Cedar,earth,30,1950
    D,Damson,earth,50,1950
    E,Elm,earth,50,1950
    F,Fir,earth,50,1950
    H,Holly,earth,50,1950"""
OLD_FAILURES = f"""{HEADER},year_failed
    A,Ash,earth,50,1950,2002
    B,Birch,earth,50,1950,2004
    C,Cedar,earth,30,1950,2006
    D,Damson,earth,50,1950,2008"""
# Cedar and Damson are measured again, Ash is of another type, Fir goes and Gum comes.
NEW_DAMS = f"""{HEADER}
    G,Gum,earth,50,2004
    H,Holly,earth,50,1950
    E,Elm,earth,50,1950
    D,Damson,earth,30,1950
    C,Cedar,earth,50,1950
    B,Birch,earth,50,1950
    A,Ash,rockfill,50,1950"""
# Birch did not fail after all, Ash failed a year later, and Elm and Ivy are new. The inventory lacks Ivy.
NEW_FAILURES = f"""{HEADER},year_failed
    I,Ivy,earth,50,1950,2005
    E,Elm,earth,50,1950,2011
    D,Damson,earth,30,1950,2008
    C,Cedar,earth,50,1950,2006
    A,Ash,rockfill,50,1950,2003"""
ADDED = "name,water_depth_m,breach_width_m\nSynthetic dam,10,30\n"


@pytest.fixture(scope="module")
def editions(tmp_path_factory):
    folders = []
    for dams, failures, last_year in ((OLD_DAMS, OLD_FAILURES, 2010), (NEW_DAMS, NEW_FAILURES, 2012)):
        folders.append(folder := tmp_path_factory.mktemp("edition"))
        settings = {"rates.first_year": 2001, "rates.last_year": last_year}
        for role, text in (("inventory", dams), ("failures", failures)):
            csv(text).to_csv(folder / f"{role}.csv", index=False)
            settings[f"files.{role}"] = folder / f"{role}.csv"
        if last_year == 2012:
            (folder / "more.csv").write_text(ADDED)
            settings["files.add"] = [folder / "more.csv"]
        damstat.run(folder, settings=settings)
    return folders


def test_diff_says_first_how_the_rate_and_the_table_moved_and_why(cli, editions):
    first, cells = " ".join(cli("diff", *editions)[1].split()).split("What changed, cell by cell")
    # A failed dam that the inventory still lists stands on. Old: 6 * 10. New: 5 * 12, and Gum 8 and Ivy 5.
    assert first.startswith("The headline rate went from 5.0e-2 to 5.5e-2 per dam-year (+9.6%): 3 failures in 60 dam-")
    for reason in (
        "now 4 failures in 73 dam-years",
        "rates.last_year from 2010 to 2012",
        "2 failures added to the list: I Ivy (2005); E Elm (2011).",
        "1 failure dropped from the list: B Birch (2004).",
        "1 failure reclassed, and now counted: C Cedar (2006; was: ",
        "1 failure reclassed, and no longer counted: D Damson (2008; ",
        "1 failure counted as before, but with another type, height, year built or hazard: A Ash (2003).",
        "13 dam-years gained: +8 from 1 dam added to the inventory; -10 from 1 dam dropped from it; +12 from 1 dam "
        "newly counted; -10 from 1 dam no longer counted; +8 from 4 dams counted in both runs; +5 from failed dams",
        "The failures alone would move it by +33.3%, and the dam-years alone by -17.8%.",
        "The uncertainty table of wahl1998+more, method published, moved in",
        "1 case added to wahl1998: Synthetic dam.",
    ):
        assert reason in first, reason
    assert first.count("Ash") == 1 and "dams: " in cells


def test_with_csv_the_words_go_to_standard_error(cli, editions):
    _, out, err = cli("diff", *editions, "--format", "csv")
    assert out.startswith("section,change,") and err.startswith("The headline rate went from")


def test_all_lists_every_change(cli, editions):
    assert "more; --all" in cli("diff", *editions)[1]
    assert cli("diff", *editions, "--all")[1].count("\n") > len(damstat.diff(*editions))


def test_a_synthetic_rate_is_not_compared_with_a_users(cli, default_run, editions):
    assert cli("diff", default_run, editions[0])[1].startswith("The headline rates cannot be compared. Old: SYNTHETIC")


def test_a_shipped_rate_that_lost_its_fitness_since_a_release_is_named_first(cli, default_run, tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "release_2/outputs.zip", tmp_path / "old")
    words = cli("diff", tmp_path / "old", default_run)[1].partition("cell by cell")[0]
    assert "The shipped rate ferrante_2011 had the fitness good, and now has caution." in words

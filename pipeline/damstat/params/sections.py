"""The sections of params.yaml, in its order. A line declares a parameter with its type, default, comment and range."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal

from damstat.core.errors import InputError
from damstat.params.setting import SEEDS, YEARS, Range, Section, setting


@dataclass(frozen=True)
class Files(Section):
    """Your own files; paths are relative to this file. With none, the shipped examples run."""

    NAME = "files"

    breach: tuple[Path, ...] = setting((), "breach databases, analysed beside the shipped ones")
    add: tuple[Path, ...] = setting((), "cases to join to each of those databases, or with none to Wahl's")
    equations: tuple[Path, ...] = setting((), "files of extra equations")
    inventory: Path | None = setting(None, "a dam inventory")
    failures: Path | None = setting(None, "a list of failures or incidents")
    overrides: Path | None = setting(None, "your decisions on rows of those two")
    dams: Path | None = setting(None, "dams or pool levels to predict")
    failure_modes: Path | None = setting(None, "failure modes for the risk matrix")
    grids: Path | None = setting(None, "overtopping breach grids")
    loading: Path | None = setting(None, "overtopping depth against annual exceedance probability")

    def by_role(self) -> list[tuple[str, Path]]:
        """Each file that is given, with its key."""
        listed = {role: value if isinstance(value, tuple) else [value] for role, value in vars(self).items()}
        return [(role, path) for role, paths in listed.items() for path in paths if path]


# What a file is for: the keys of `files`, and the tables that only a command's flag takes.
ROLES = (*(one.name for one in fields(Files)), "stage_storage", "inflow", "spillway")


@dataclass(frozen=True)
class Input(Section):
    """Says what a file leaves open; `damstat inspect FILE` prints the lines to start from. A key here holds for
    all your files. For one file, put it under that file's key in `files`, as in failures: {where: {Country: USA}}.
    """

    NAME = "input"

    decimal: Literal["point", "comma"] | None = setting(
        None, "point or comma; null takes it from the file's other numbers"
    )
    date_order: Literal["month_first", "day_first"] | None = setting(
        None, "month_first or day_first; null takes it from the file's other dates"
    )
    century: int | None = setting(None, "for two-digit years that all lie in one century, such as 1900", (1000, 2100))
    pivot: int | None = setting(None, "the latest year that two digits can mean, such as 2025", (1100, 2200))
    encoding: str | None = setting(None, "such as cp1250; null reads UTF-8, UTF-16 and cp1252")
    sheet: str | None = setting(None, "name of the worksheet, where several hold a table")
    columns: Mapping[str, str] = setting({}, "what a header means, such as {Height: height (ft), Old height: ignore}")
    missing: tuple[str, ...] = setting((), "codes for a missing value, such as [-99, BLANK]")
    values: Mapping[str, Mapping[str, str]] = setting({}, "your names for classes, such as {dam_type: {Erd: earth}}")
    where: Mapping[str, tuple[str, ...]] = setting({}, "keeps only the rows with these cells, such as {Country: USA}")
    state: str | None = setting(None, "the state of an inventory that names none, such as CO")
    no_ids: bool = setting(False, "true for an inventory that has no dam IDs")

    # The keys that are set for one file only, by its role.
    by_role: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # True while one of damstat's own files is read.
    shipped: bool = False

    def of(self, role: str) -> "Input":
        """The settings for the file that has this role. Its own add to those for all files, or replace them."""
        shared = replace(self, by_role={})
        if role != "inventory":
            # A national failure list must not become one state's because the inventory is.
            shared = replace(shared, state=None, no_ids=False)
        own = dict(self.by_role.get(role, {}))
        if own.keys() & {"century", "pivot"}:
            shared = replace(shared, century=None, pivot=None)
        for name in own.keys() & {"columns", "values", "where"}:
            own[name] = merged(getattr(shared, name), own[name])
        own["missing"] = (*shared.missing, *own.get("missing", ()))
        return replace(shared, **own)

    def nested(self) -> dict[str, Any]:
        """The keys that are set for one file only, by their dotted names."""
        return {
            f"{self.NAME}.{role}.{name}": value
            for role, own in sorted(self.by_role.items())
            for name, value in sorted(own.items())
        }


def merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `old` with the entries of `new`, at every depth."""
    both = dict(old)
    for name, value in new.items():
        both[name] = merged(both.get(name, {}), value) if isinstance(value, Mapping) else value
    return both


@dataclass(frozen=True)
class Breach(Section):
    """The study of past failures."""

    NAME = "breach"

    z_limit: float = setting(2.5, "an error whose robust |z| is above this is an outlier", (0.1, float("inf")))
    min_cases: int = setting(5, "with fewer cases the outlier rule is not applied", (3, 1000))
    use_bounds: bool = setting(True, "a bound such as >11.0 counts as its number; false makes it missing")
    outlier_passes: int = setting(1, "how many times the outlier rule is applied", (1, 10))
    sample_sd: bool = setting(True, "divide by n - 1; false divides by n")
    observed_time: Literal["midpoint", "shortest", "longest"] = setting(
        "midpoint", "of tf1, tf2 and tf3: midpoint, shortest or longest"
    )
    observed_geometry: bool = setting(True, "time equations take the observed width or volume where there is one")
    assume_classes: bool = setting(True, "a case with no mode is not overtopping, with no class is erodible earthfill")
    resistant_words: tuple[str, ...] = setting(
        ("rock", "wall", "facing", "masonry"), "construction text that means resistant non-earthfill"
    )
    earthfill_words: tuple[str, ...] = setting(
        ("clay corewall",), "text that means earthfill even so: a clay core is earth"
    )
    incidental_words: tuple[str, ...] = setting(
        (
            *("abutment", "armor", "armour", "bedrock", "blanket", "cut-off", "cutoff", "drain", "filter"),
            *("foundation", "grass", "headwall", "lined", "outlet", "parapet", "protect", "retaining", "rip rap"),
            *("rip-rap", "riprap", "rock facing", "rocky", "slope protect", "slurry", "spillway", "stone facing"),
            *("toe", "training", "wave", "wing"),
        ),
        "text that is not about the dam's body: it is passed over, with a material before it or a wall or facing after",
    )
    volume_needs_construction: bool = setting(True, "published method: eroded volume leaves out cases of unknown make")
    set_aside: bool = setting(True, "published method: Froehlich's peak leaves out the 1998 report's five cases")
    walder_small_limit: float = setting(1.0, "published method: a reservoir is small where eta is below this")
    erosion_rate_m_h: float = setting(
        32.0, "Walder and O'Connor's downcutting rate where none is given or observed", (0.001, 10_000)
    )
    z_limit_sweep: tuple[float, ...] = setting(
        (2.0, 2.5, 3.0, 3.5), "limits at which the ranking is repeated", (0.1, 1000)
    )
    bootstrap: int = setting(
        1000, "samples of the cases, for the limits of the table, the leaderboard and compare", (20, 100_000)
    )
    seed: int = setting(1, "of those samples", SEEDS)


@dataclass(frozen=True)
class Predict(Section):
    """Predicting a dam."""

    NAME = "predict"

    units: Literal["si", "us"] = setting("us", "of the report's predictions: si or us")
    intervals: Literal["calibrated", "regenerated", "published"] = setting(
        "calibrated", "calibrated, regenerated or published"
    )
    tolerance: float = setting(
        0.2, "inputs contradict each other where one, such as depth, exceeds its bound by more than this share", (0, 10)
    )
    size_factor: float = setting(
        2.0, "an equation whose error depends on size is flagged where it is off by more than this factor", (1, 100)
    )
    disputed_share: float = setting(
        0.15, "a fit is flagged where one disputed cell of the record moves it by more than this share", (0, 10)
    )


DRAWS = (20, 100_000)
OF_ONE_DAM = (
    "stage_storage",
    "inflow",
    "trigger",
    "initial_depth",
    "spillway",
    "spillway_width",
    "spillway_height",
    "interval",
)


@dataclass(frozen=True)
class Outflow(Section):
    """Routing a breach through a level pool. The keys down to `interval` describe the dam of files.dams."""

    NAME = "outflow"

    stage_storage: Path | None = setting(None, "the stage-storage table of your dam")
    inflow: Path | None = setting(None, "the flow into its reservoir while it fails")
    trigger: str | None = setting(None, "what starts the breach: a time (16 h), a pool level (31 ft), peak or none")
    initial_depth: str | None = setting(None, "of the pool at hour 0, such as 25 ft; null is the dam's water depth")
    spillway: Path | None = setting(None, "the spillway's rating table: elevation, depth or head against flow")
    spillway_width: str | None = setting(None, "in place of a rating table, such as 150 ft")
    spillway_height: str | None = setting(None, "of the spillway's crest above the breach floor, such as 25 ft")
    interval: str | None = setting(None, "even time steps for a river model, such as 5 min")
    memo_date: str | None = setting(None, "the date that the memo bears, as you write it; null prints none")
    storage_exponent: float = setting(2.5, "m of V = V0 (h/h0)^m, with no storage table or surface area", (1, 6))
    growth: Literal["linear", "sine"] = setting("linear", "how the breach grows with time: linear or sine")
    weir_coefficient: float = setting(1.705, "of the open breach, in SI: a US coefficient times 0.552", (0.5, 2.2))
    spillway_coefficient: float = setting(1.656, "C in the spillway's C W H^1.5, in SI: 3.0 in US units", (0.5, 2.4))
    crest_coefficient: float = setting(1.435, "C in the crest's C L H^1.5, in SI: 2.6 in US units", (0.5, 2.2))
    pipe_coefficient: float = setting(0.5, "discharge coefficient of a full pipe", (0.3, 1))
    pipe_height_share: float = setting(0.5, "a pipe starts at this share of the water depth", (0, 1))
    unknown_mode: Literal["overtopping", "piping"] = setting(
        "overtopping", "how a dam with no failure mode is routed: overtopping or piping"
    )
    steps: int = setting(40, "time steps while the breach forms, at least; twice as many halves every step", (20, 5000))
    undrained_share: float = setting(0.0003, "routing ends with about this share of the water to come", (1e-6, 0.05))
    routing_error: bool = setting(True, "the draws also allow for the error of routing itself")
    draws: int = setting(1000, "breaches drawn for the band of the memo and of the leaderboard", DRAWS)
    seed: int = setting(1, "of the draws", SEEDS)

    def for_any_dam(self) -> "Outflow":
        """These parameters without those that describe the user's own reservoir and storm."""
        unset: dict[str, Any] = dict.fromkeys(OF_ONE_DAM)
        return replace(self, **unset)


KD_RANGE: Range = (0.001, 10_000)


@dataclass(frozen=True)
class Erosion(Section):
    """The erosion model, a cross-check on the regressions. Its sizes are in SI units."""

    NAME = "erosion"

    kd: float = setting(40.0, "erodibility in cm3/(N s) where none is given, from the recorded peaks", KD_RANGE)
    kd_low: float = setting(2.5, "the lower end of its range", KD_RANGE)
    kd_high: float = setting(150.0, "the upper end of its range", KD_RANGE)
    pipe_kd: float | None = setting(None, "a pipe's own kd in cm3/(N s), from a hole erosion test", KD_RANGE)
    pipe_kd_share: float = setting(0.1, "with no pipe_kd, a pipe erodes at this share of kd", (0.0001, 1))
    critical_shear_pa: float = setting(0.15, "soil erodes only above this shear stress", (0, 1000))
    manning_n: float = setting(0.016, "roughness of the eroding soil", (0.005, 0.2))
    cohesion_kpa: float = setting(20.0, "with the friction angle, sets how steep the sides stand", (0, 1000))
    friction_angle_deg: float = setting(30.0, "of the soil", (5, 60))
    undrained_strength_kpa: float = setting(50.0, "sets how wide a pipe's roof can span", (1, 10_000))
    unit_weight_kn_m3: float = setting(19.0, "of the soil", (5, 30))
    crest_width_m: float = setting(6.0, "for a dam that gives none", (0, 1000))
    upstream_slope: float = setting(3.0, "horizontal over vertical, for a dam that gives none", (0.1, 50))
    downstream_slope: float = setting(2.5, "horizontal over vertical, for a dam that gives none", (0.1, 50))
    pipe_size_m: float = setting(0.2, "width and height of the pipe at the start", (0.001, 10))
    pipe_height_share: float = setting(0.0, "a pipe starts at this share of the water depth", (0, 0.9))
    pipe_loss: float = setting(1.05, "velocity heads lost at the pipe's two ends", (1, 10))
    roof_ratio: float = setting(1.0, "the roof falls once the pipe is this many times the soil above", (0.01, 100))
    notch_depth_m: float = setting(0.3, "of the notch in the crest at the start", (0.01, 100))
    notch_width_m: float = setting(3.0, "of the notch in the crest at the start", (0.01, 1000))
    headcut_coefficient: float = setting(0.0049, "C in the headcut's speed, C q^(1/3) H^(1/2)", (1e-6, 100))
    headcut_kd: float | None = setting(
        10.3, "C holds at this kd, and follows kd in proportion; null keeps C for every soil", KD_RANGE
    )
    step: float = setting(0.02, "the share by which the breach or the pool may change in one step", (0.001, 0.1))
    longest_h: float = setting(2400.0, "the run stops here at the latest", (0.01, 1e6))

    def check(self) -> None:
        """Raises an InputError if the range of kd is upside down."""
        if self.kd_low > self.kd_high:
            raise InputError("erosion.kd_low is above erosion.kd_high. Exchange them.")


@dataclass(frozen=True)
class Hecras(Section):
    """Copies of a HEC-RAS plan."""

    NAME = "hecras"

    outer_weight: float | None = setting(
        None, "of the low and of the high breach; null keeps the variance of the errors", (0, 0.5)
    )
    depth_tolerance: float = setting(
        0.25,
        "plan and dam may differ by this share: of the water depth before a warning, of the height at all",
        (0, 100),
    )


@dataclass(frozen=True)
class Rates(Section):
    """Failure rates. A preset chooses the values that are commented out; remove the # to set one yourself."""

    NAME = "rates"

    preset: Literal["ferrante_2011", "ferrante_followup"] | None = setting(None, "ferrante_2011 or ferrante_followup")
    type: tuple[str, ...] = setting((), "a question, as for `damstat rates`: types of dam, such as [earth, rockfill]")
    height: str | None = setting(None, 'LOW:HIGH in feet or with a unit, such as "50:" or "15m:30m", in quotes')
    built: str | None = setting(None, 'years of completion, such as "1960:" or "1920:1959"')
    age: str | None = setting(None, 'ages in years, such as "6:" or "0:5"')
    years: str | None = setting(None, 'the window, such as "2010:2018", in place of first_year and last_year')
    state: tuple[str, ...] = setting((), "states, such as [CA, NV]")
    hazard: tuple[str, ...] = setting((), "hazard classes, such as [high]")
    where: Mapping[str, tuple[str, ...]] = setting({}, "cells of any column of the inventory, such as {owner_type: F}")
    by: str | None = setting(None, "one cut, or two to cross, such as type,height")
    dam: str | None = setting(None, "the ID of a dam whose ladder of ever narrower classes is wanted")
    first_year: int | None = setting(None, "null counts from each dam's completion", YEARS)
    last_year: int | None = setting(None, "null is the last year that both files cover", YEARS)
    min_height_ft: float = setting(40.0, "a large dam is at least this tall")
    built_since: int | None = setting(None, "leave out dams completed before this year", YEARS)
    undated_dams: Literal["assumed", "mean_life", "exclude"] = setting(
        "assumed", "assumed (completed in undated_year), mean_life or exclude"
    )
    undated_year: int = setting(1963, "the year that an undated dam is taken as completed in", YEARS)
    undated_vintage: Literal["apart", "assumed"] = setting(
        "apart", 'apart (as "unknown") or assumed (under their assumed year)'
    )
    undated_failures: Literal["keep", "assumed", "exclude"] = setting(
        "keep", "keep (counted, at no age), assumed (at undated_failure_age) or exclude"
    )
    undated_failure_age: float = setting(19.5, "years")
    removed_dam_years: bool = setting(True, "a failed dam that is not in the inventory adds its own dam-years")
    infant_cutoffs: tuple[int, ...] = setting((2, 4, 6, 8, 10), "ages up to which a failure is an infant one")
    infant_method: Literal["exact", "fixed_years", "keep_years"] = setting(
        "exact", "exact, fixed_years (K years for every dam) or keep_years (survivors keep all)"
    )
    vintage_breaks: tuple[int, ...] = setting((1900, 1920, 1940, 1960, 1980), "first years of the vintages", YEARS)
    era_split: int = setting(1960, "first year of the later era", YEARS)
    height_breaks_ft: tuple[float, ...] = setting((100.0, 200.0, 300.0, 400.0), "lower bounds of the height bands")
    height_sweep_ft: tuple[float, ...] = setting(
        (40.0, 50.0, 100.0, 200.0, 250.0), "least heights at which the overall rate is repeated"
    )
    age_breaks: tuple[int, ...] = setting(
        (3, 6, 11, 21, 41, 61, 81, 101), "lower bounds of the age bands after the first", (2, 1000)
    )
    tailings_words: tuple[str, ...] = setting(
        ("tailing", "slurry", "refuse", "debris"), "in a name, these mark a tailings or debris dam"
    )
    max_height_ft: float = setting(1100.0, "a greater height is impossible, and counts as missing")
    reporting_ratio: float = setting(
        3.0, "a step this large in failures per dam-year is a change in reporting,", (1, 1000)
    )
    reporting_p: float = setting(0.01, "if it is also this unlikely by chance", (0, 1))
    prior_p05: float = setting(1e-5, "the informative prior's 5th percentile, per dam-year", (1e-12, 1))
    prior_p95: float = setting(1e-3, "and its 95th", (1e-12, 1))
    censoring_year: int = setting(1900, "an undated failed dam is taken as built no earlier", YEARS)
    regression_age: int = setting(8, "the regression compares dams up to this age with older ones", (1, 1000))
    seed: int = setting(1, "of the synthetic example", SEEDS)
    mixed_types: Literal["composite", "first"] = setting(
        "composite", "a dam with embankment and concrete parts is composite, or of the first type listed"
    )
    half_completion_year: bool = setting(False, "the year of completion counts as half a dam-year, not as none")
    construction_years: int = setting(
        5, "a failure at most this long before the list's year of completion was during construction", (0, 100)
    )
    reporting_stop_ratio: float = setting(
        30.0, "a fall this steep in events per dam-year is not taken as real", (1, 1e6)
    )
    reporting_state_incidents: int = setting(2, "a state reports if it has this many incidents in the window", (1, 1e6))
    few_failures: int = setting(5, "a rate from fewer failures gets a caution")
    caution_share: float = setting(0.1, "a gap in this share of the failures or dam-years gets a caution,", (0, 1))
    unfit_share: float = setting(0.25, "and one in this share makes a rate unfit", (0, 1))
    prior_factor: float = setting(10.0, "the other priors that are tried are shifted or stretched by this", (1, 1000))
    period_breaks: tuple[int, ...] = setting((1931, 1977, 2000, 2010, 2020), "first years of the periods", YEARS)
    ladder_age: int = setting(5, "a ladder tells dams up to this age from older ones", (0, 1000))
    unmatched_failures: Literal["check", "keep", "exclude"] = setting(
        "check", "failures whose dam the inventory lacks: check (count, but doubt if many have IDs), keep or exclude"
    )
    survival_dams: int = setting(5, "the survival curve crosses no age with fewer dams at risk", (1, 1e6))

    def check(self) -> None:
        """Raises an InputError if the prior's percentiles are out of order."""
        if self.prior_p05 >= self.prior_p95:
            raise InputError("rates.prior_p05 must be below rates.prior_p95.")


# A preset chooses each value in which it differs from the defaults, unless the user has set that value.
PRESETS = {
    "ferrante_2011": Rates(last_year=2006, undated_dams="mean_life", infant_method="fixed_years", mixed_types="first"),
    "ferrante_followup": Rates(
        last_year=2006,
        built_since=1900,
        undated_vintage="assumed",
        undated_failures="assumed",
        undated_failure_age=0.0,
        removed_dam_years=False,
        infant_method="keep_years",
        mixed_types="first",
    ),
}


Source = Literal["inventory", "example", "ferrante_2011", "ferrante_followup", "us_2010_2018", "us_to_1988"]


@dataclass(frozen=True)
class Risk(Section):
    """The risk matrix."""

    NAME = "risk"

    probability_guideline: float = setting(1e-4, "annual probability of failure", (1e-12, 1))
    life_loss_guideline: float = setting(1e-3, "lives a year", (1e-12, 1000))
    anchor_cut: str = setting("type_group", "the historical rate drawn on the matrix: a cut of failure_rates,")
    anchor_group: str = setting("embankment", "and a group of that cut")
    anchor_source: Source | None = setting(
        None, "a source of failure_rates; null takes your inventory's rate if it is fit, else a shipped one"
    )


@dataclass(frozen=True)
class Overtopping(Section):
    """The response of an embankment to overtopping."""

    NAME = "overtopping"

    kd: str | None = setting(
        None, "MIN,MODE,MAX or a scipy distribution, then a unit if not (ft/h)/psf; null suits the example"
    )
    su: str | None = setting(None, "the same, in psf unless it names a unit")
    iterations: int = setting(1000, "draws of kd and su", (2, 1_000_000))
    correlation: float = setting(-1.0, "rank correlation of kd and su", (-1, 1))
    log_kd: bool = setting(False, "interpolate in log kd")
    crest_elevation: str | None = setting(None, "such as 1000 ft, for a loading that gives elevations")
    seed: int = setting(1, "of the draws", SEEDS)

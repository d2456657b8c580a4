"""The section `breach`."""

from dataclasses import dataclass
from typing import Literal

from damstat.params.setting import SEEDS, Section, setting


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

"""The rates that ship with damstat: the two papers' counts, and the totals of two runs on real US files."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from damstat.core.db import TEXT
from damstat.core.yaml_files import read_yaml
from damstat.params.sections.rates import Rates
from damstat.rates import synthetic
from damstat.rates.doubts import doubts_of_counts
from damstat.rates.fitness import FIGURES, Caution, Doubt, judged
from damstat.rates.inputs import EXAMPLE, Coverage
from damstat.rates.limits import with_limits
from damstat.storage.rawdata import raw_file

PAPER_COUNTS, US_TOTALS, US_PROFILE = (
    f"published/{name}.csv" for name in ("ferrante_counts", "us_totals", "us_profile")
)


@cache
def shipped_sources() -> dict[str, dict[str, Any]]:
    """The records of sources.yaml, by name."""
    return dict(read_yaml(Path(__file__).parent / "sources.yaml"))


def shipped_rates() -> pd.DataFrame:
    """The rows of `failure_rates` for every shipped source."""
    return pd.concat([paper_rates(), us_rates()], ignore_index=True).assign(synthetic=False)


def paper_counts() -> pd.DataFrame:
    """The papers' printed counts. An edited copy of the file of version 0.1 lacks the last two columns."""
    counts = pd.read_csv(raw_file(PAPER_COUNTS), dtype={"group": TEXT, "caution": TEXT})
    counts = counts.reindex(columns=["source", "cut", "group", "failures", "dam_years", "place", "inferred", "caution"])
    return counts.assign(inferred=counts.inferred == "yes")


def paper_rates() -> pd.DataFrame:
    """The rates from the papers' printed counts, with limits and a fitness."""
    rates = with_limits(paper_counts())
    cautions = [
        Doubt(Caution.OF_THE_SOURCE, rates.caution == text, caveat=text) for text in rates.caution.dropna().unique()
    ]
    return judged(rates, [*cautions, *doubts_of_counts(rates, Rates())])


def us_rates() -> pd.DataFrame:
    """The rates of the real US records. Each keeps the verdict of its run, and gains its source's caution."""
    rates = with_limits(pd.read_csv(raw_file(US_TOTALS), dtype={"group": TEXT}))
    rates.loc[~rates.has_rate, FIGURES] = np.nan
    caution = rates.source.map({name: source.get("caution") for name, source in shipped_sources().items()})
    return rates.assign(
        fitness=rates.fitness.replace("good", "caution"),
        note=(rates.note + "; ").fillna("") + caution,
        note_codes=(rates.note_codes + "; ").fillna("") + Caution.OF_THE_SOURCE.code,
    )


def us_profile() -> pd.DataFrame:
    """The rows of `rate_profile` for the real US records."""
    return pd.read_csv(raw_file(US_PROFILE)).assign(synthetic=False)


def sources_table(coverage: Coverage, rules: Rates) -> pd.DataFrame:
    """The table `rate_sources`. The user's own files come first, and the synthetic example last."""
    shipped = [
        source | {"source": name, "synthetic": False, "command": _command(source)}
        for name, source in shipped_sources().items()
    ]
    years = (
        f"{rules.first_year}-{rules.last_year}" if rules.first_year else f"from their completion to {rules.last_year}"
    )
    scope = f"dams of {rules.min_height_ft:g} ft or more, {years}"
    if coverage.source == EXAMPLE:
        example = {"source": EXAMPLE, "synthetic": True, "label": "Synthetic example", "kind": "synthetic"}
        described = {"scope": f"made-up {scope}", "caveats": "It describes no real dams."}
        return pd.DataFrame([*shipped, example | described | {"provenance": synthetic.DESCRIPTION}])
    own = {"source": coverage.source, "synthetic": False, "label": "Your files", "kind": "own", "scope": scope}
    files = " and ".join(filter(None, (coverage.inventory_file, coverage.failures_file)))
    return pd.DataFrame([own | {"provenance": files}, *shipped])


def _command(source: dict[str, Any]) -> str | None:
    if "files" not in source:
        return None
    files = " ".join(f"--{role} {name}" for role, name in source["files"].items())
    settings = " ".join(f'--set "{key}={value}"' for key, value in source["settings"].items())
    return f"damstat run {files} {settings}"

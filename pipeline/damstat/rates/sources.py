"""The rates that ship with damstat: the two papers' counts, and the banded totals of two runs on real US files."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from damstat.core import notices
from damstat.core.db import TEXT
from damstat.core.errors import InputError, suggest
from damstat.core.yaml_files import read_yaml
from damstat.params import flat, load_params
from damstat.params.sections import Rates
from damstat.rates import cells, synthetic
from damstat.rates.cuts import CUTS
from damstat.rates.fitness import FIGURES, Caution, judge_quoted
from damstat.rates.inputs import EXAMPLE, OWN, Coverage
from damstat.rates.limits import with_limits
from damstat.rates.messages import Warn
from damstat.rates.question import KEYS, as_flags, question_in, scope, within_question, without_question
from damstat.storage.rawdata import raw_file

PAPER_COUNTS, US_CELLS, US_DOUBTS, US_TOTALS, US_PROFILE = (
    f"published/{name}.csv" for name in ("ferrante_counts", "us_cells", "us_doubts", "us_totals", "us_profile")
)
NAMED_FAILURES = "published/named_failures.csv"


@cache
def shipped_sources() -> dict[str, dict[str, Any]]:
    """The records of sources.yaml, by name."""
    return dict(read_yaml(Path(__file__).parent / "sources.yaml"))


def real_sources() -> list[str]:
    """The names of the sources that are counted from real files."""
    return [name for name, source in shipped_sources().items() if "files" in source]


def shipped_rates() -> pd.DataFrame:
    """The rows of `failure_rates` for every shipped source."""
    totals = us_cells(), us_doubts()
    real = [_real_rates(name, Rates(), *totals) for name in real_sources()]
    return pd.concat([paper_rates(), *real], ignore_index=True).assign(synthetic=False)


def answer_from_shipped(source: str | None, rules: Rates) -> pd.DataFrame:
    """The answer to the question of `rules` from one shipped source, or from each real one that can give it."""
    known = [*shipped_sources(), EXAMPLE, OWN]
    if source and source not in known:
        raise InputError(f'There is no source "{source}". Choose from {", ".join(known)}.{suggest(source, known)}')
    own, defaults = flat(without_question(rules)), flat(Rates())
    if keys := [key for key in own if own[key] != defaults[key]]:
        notices.warn(Warn.RULES_NOT_APPLIED, keys=", ".join(keys))
    if source and source not in real_sources():
        return _answer_from_paper(source, rules)
    answers, refusals = _real_answers([source] if source else real_sources(), rules)
    if not answers:
        raise InputError("\n".join(refusals))
    for refusal in refusals:
        notices.warn(Warn.NOT_ANSWERED, reason=refusal)
    return pd.concat(answers, ignore_index=True).assign(synthetic=False)


def answers_for_a_run(rules: Rates) -> pd.DataFrame:
    """The rows of the cut `question`: the answer to a run's conditions from each real record that can give it."""
    if not question_in(rules).conditions():
        return pd.DataFrame()
    answers = _real_answers(real_sources(), replace(rules, by=None, dam=None))[0]
    return pd.concat([pd.DataFrame(), *(one.head(1).assign(cut="question", synthetic=False) for one in answers)])


def _real_answers(names: list[str], rules: Rates) -> tuple[list[pd.DataFrame], list[str]]:
    answers, refusals, totals = [], [], (us_cells(), us_doubts())
    for name in names:
        try:
            answers.append(_real_rates(name, rules, *totals))
        except cells.BeyondTheCells as refusal:
            refusals.append(f"{refusal} From its two files: {_command('rates', name)} {as_flags(rules)}")
        except InputError as refusal:
            refusals.append(str(refusal))
    return answers, refusals


def _real_rates(name: str, asked: Rates, every_cell: pd.DataFrame, doubts: pd.DataFrame) -> pd.DataFrame:
    """Only the question is taken from `asked`. The other rules are those of the source's own run."""
    rules = load_params(settings=shipped_sources()[name]["settings"]).rates
    rules_asked, question = replace(rules, **{key: getattr(asked, key) for key in KEYS}), question_in(asked)
    parts = []
    if not question.conditions() and len(question.by) < 2:
        parts = [_other_totals(name)]
        if set(question.by) <= set(parts[0].cut):
            question = replace(question, by=())
    summed = cells.rates_from(
        every_cell[every_cell.source == name], doubts[doubts.source == name], rules, question, name
    )
    rates, order = pd.concat([summed, *parts], ignore_index=True), {cut.name: place for place, cut in enumerate(CUTS)}
    rates = rates.sort_values("cut", key=lambda cuts: cuts.map(order), kind="stable", ignore_index=True)
    return rates.assign(source=name, scope=scope(within_question(rules_asked), "US"))


def _other_totals(name: str) -> pd.DataFrame:
    """The cuts that are no sums of cells, such as the states, with their run's verdicts and the source's caution."""
    rates = with_limits(pd.read_csv(raw_file(US_TOTALS), dtype={"group": TEXT}).query("source == @name"))
    rates.loc[~rates.has_rate, FIGURES] = np.nan
    caution = shipped_sources()[name]["caution"]
    added = {"note": caution, "record_note": caution, "note_codes": Caution.OF_THE_SOURCE.code}
    notes = {column: (rates[column].astype(TEXT) + "; ").fillna("") + text for column, text in added.items()}
    return rates.assign(fitness=rates.fitness.replace("good", "caution"), **notes)


def _answer_from_paper(name: str, rules: Rates) -> pd.DataFrame:
    rates, question = paper_rates().query("source == @name"), question_in(rules)
    if question.conditions() or question.dam or len(question.by) > 1 or not set(question.by) <= set(rates.cut):
        raise InputError(
            f"{name} has only the counts that its paper prints, by {', '.join(rates.cut.unique())}, one cut at a time. "
            f"Put other questions to {' or '.join(real_sources())}."
        )
    return rates.assign(synthetic=False)


def paper_counts() -> pd.DataFrame:
    """The papers' printed counts. An edited copy of the file of version 0.1 lacks the last two columns."""
    counts = pd.read_csv(raw_file(PAPER_COUNTS), dtype={"group": TEXT, "caution": TEXT})
    counts = counts.reindex(columns=["source", "cut", "group", "failures", "dam_years", "place", "inferred", "caution"])
    return counts.assign(inferred=counts.inferred == "yes")


def paper_rates() -> pd.DataFrame:
    """The rates from the papers' printed counts, with limits and a fitness."""
    rates = judge_quoted(with_limits(paper_counts()), shipped_sources())
    return rates.assign(scope=rates.source.map({name: source["scope"] for name, source in shipped_sources().items()}))


def us_cells() -> pd.DataFrame:
    """The rows of `rate_cells` for the real US records."""
    return pd.read_csv(raw_file(US_CELLS), dtype={"storms": TEXT, "failed_dams": TEXT}).assign(synthetic=False)


def us_doubts() -> pd.DataFrame:
    """The rows of `rate_doubts` for the real US records."""
    return pd.read_csv(raw_file(US_DOUBTS), dtype={"types": TEXT}).assign(synthetic=False)


def us_profile() -> pd.DataFrame:
    """The rows of `rate_profile` for the real US records."""
    return pd.read_csv(raw_file(US_PROFILE)).assign(synthetic=False)


def named_failures() -> pd.DataFrame:
    """The table `named_failures`."""
    named = pd.read_csv(raw_file(NAMED_FAILURES))
    return named.assign(credit=[shipped_sources()[name]["credit"] for name in named.source], synthetic=False)


def own_source(coverage: Coverage) -> dict[str, Any]:
    """The user's files, or the synthetic example, described like a record of sources.yaml."""
    if coverage.source == EXAMPLE:
        about = {"provenance": synthetic.DESCRIPTION, "caveats": "It describes no real dams."}
        return {"label": "Synthetic example", "kind": "synthetic", **about}
    files = " and ".join(filter(None, (coverage.inventory_file, coverage.failures_file)))
    return {"label": "Your files", "kind": "own", "provenance": files}


def sources_table(coverage: Coverage, own_scope: str) -> pd.DataFrame:
    """The table `rate_sources`. The user's own files come first, and the synthetic example last."""
    shipped = [
        source | {"source": name, "synthetic": False, "command": _command("run", name) if "files" in source else None}
        for name, source in shipped_sources().items()
    ]
    is_example = coverage.source == EXAMPLE
    own = own_source(coverage) | {"source": coverage.source, "synthetic": is_example}
    own["scope"] = own_scope[0].lower() + own_scope[1:]
    return pd.DataFrame([*shipped, own] if is_example else [own, *shipped])


def _command(command: str, name: str) -> str:
    source = shipped_sources()[name]
    files = [f"--{role} {file}" if command == "run" else file for role, file in source["files"].items()]
    settings = [f'--set "{key}={value}"' for key, value in source["settings"].items()]
    return " ".join(["damstat", command, *files, *settings])

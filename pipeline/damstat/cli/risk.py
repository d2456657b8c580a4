"""The command that places failure modes on the risk matrix."""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pandas as pd

import damstat
from damstat.cli.arguments import add_shared, with_params_file
from damstat.cli.printing import show
from damstat.cli.streams import say
from damstat.report import words
from damstat.storage.export import rate_text, readable

_EXCLUSION = ["excluded", "exclusion_reason"]
_INTERVENTION = [
    "likelihood_with_intervention",
    "position_with_intervention",
    "likelihood_without_intervention",
    "position_without_intervention",
]


def add_risk(command: ArgumentParser) -> None:
    """Declares the arguments of `damstat risk`."""
    add_shared(command, "set", "format", "figure")
    command.add_argument("file", metavar="FILE")
    command.add_argument("--out", metavar="DIR", help="the run that gives the anchor (default: this folder's, if any)")


def run_risk(arguments: Namespace) -> None:
    """Prints the failure modes with their positions, their totals and the anchor."""
    out = arguments.out or ("." if Path("data/processed/failure_rates.parquet").exists() else None)
    modes = damstat.assess_risk(arguments.file, out=out, figure=arguments.figure, settings=with_params_file(arguments))
    if arguments.format == "table":
        _show_for_reading(modes)
    else:
        show(modes[[*modes.loc[:, :"rationale"], *_EXCLUSION, *_INTERVENTION]], arguments.format)
    for name in modes.name[modes.highlight]:
        say(f"Highlighted: {name} is remote, but would cost more than 1,000 lives. Consider it with care.")
    for total in modes.attrs["total"]:
        _say_total(total)
    _say_anchor(modes.attrs["anchor"][0])


def _show_for_reading(modes: pd.DataFrame) -> None:
    placed, excluded = modes[modes.excluded.isna()], modes[modes.excluded.notna()]
    show(placed.loc[:, :"next_step"], "table")
    with_both = placed.dropna(subset=_INTERVENTION, how="all")
    if len(with_both):
        print("\nWith and without intervention:")
        show(with_both[["name", "position", *_INTERVENTION]].dropna(axis="columns", how="all"), "table")
    if len(excluded):
        print("\nExcluded from the matrix and the totals:")
        show(excluded[["name", *_EXCLUSION]], "table")


def _say_total(record: dict[str, Any]) -> None:

    total = {key: readable(value) for key, value in record.items()}
    total |= {key: rate_text(record[key]) for key in ("probability_low", "probability_high")}
    loss = "{annual_loss_low} to {annual_loss_high}"
    if record["annual_loss_high"] == math.inf:
        loss = "at least {annual_loss_low}"
    sums = "Total, {kind}: annual probability {probability_low} to {probability_high}; " + loss + " {unit}."
    sentences = [sums.format(**total)]
    for column in ("position", "position_with_intervention", "position_without_intervention"):
        if total[column]:
            sentences.append(f"{column.replace('_', ' ').capitalize()}: {total[column]}.")
    say(" ".join(sentences))


def _say_anchor(record: dict[str, Any]) -> None:

    anchor = {key: readable(value) for key, value in record.items()}
    if anchor["source"] == "example":
        anchor["source"] = "example, synthetic"
    say(f"Anchor: {anchor['group']} ({anchor['source']}), {words.anchor_figures(record)}")
    # A folder of version 0.1 has a caveat and no verdict.
    caution = anchor["note"] if anchor.get("fitness") == "caution" else anchor["caveat"]
    if caution:
        say(f"Use the anchor with caution: {caution.removesuffix('.')}.")

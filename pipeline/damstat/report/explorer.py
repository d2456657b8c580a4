"""What the explorer needs of each record: its banded totals, the rules of its fitness, and its command."""

import re
import shlex
from typing import Any

import pandas as pd
import yaml

from damstat.params import Params
from damstat.report import rate_results
from damstat.report.results import Results

_CONDITIONS = ("type", "height", "built", "age", "hazard", "state")


def records(results: Results) -> list[dict[str, Any]]:
    """For the page's script, each source that has cells, with the user's own first and the synthetic one last."""
    found, asked = [], results.params.rates
    scopes = results.read("failure_rates", cut="all").set_index("source").scope
    for kind in ("own", "real", "synthetic"):
        for source in rate_results.sources(results, kind).itertuples():
            cells, doubts = (results.read(table, source=source.source) for table in ("rate_cells", "rate_doubts"))
            if cells.empty or source.source not in scopes:
                continue
            is_shipped = kind == "real"
            found.append(
                {
                    "source": source.source,
                    "label": source.label,
                    "synthetic": bool(source.synthetic),
                    "scope": scopes[source.source],
                    "command": f"damstat rates --source {source.source}" if is_shipped else _command(results.params),
                    # The cells hold only what the run selected, and a flag would replace its condition.
                    "fixed": [] if is_shipped else [name for name in _CONDITIONS if getattr(asked, name)],
                    "isShipped": is_shipped,
                    "hasFailures": is_shipped or bool(results.read("record_coverage").failures_file.notna().any()),
                    "cells": _by_column(cells.drop(columns=["source", "synthetic"])),
                    "doubts": _by_column(doubts.sort_values("rank")),
                }
            )
    return found


def _by_column(table: pd.DataFrame) -> dict[str, Any]:
    """Each column as its distinct values, and each row's place among them, which is -1 for a missing value."""
    packed = {name: pd.factorize(table[name]) for name in table}
    return {name: [values.tolist(), places.tolist()] for name, (places, values) in packed.items()}


def _command(params: Params) -> str:
    """`damstat rates` on the run's files with the run's settings. A path would tie the page to a folder."""
    files = params.files
    parts = [file.name for file in (files.inventory, files.failures) if file] or ["--source", "example"]
    if files.overrides:
        parts += ["--overrides", files.overrides.name]
    usual = Params().flat()
    for key, value in params.flat().items():
        is_of_the_rates = key.startswith(("rates.", "input.inventory.", "input.failures.", "input.overrides."))
        if is_of_the_rates and key not in ("rates.by", "rates.dam") and value != usual.get(key):
            written = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=10**6)
            parts += ["--set", f"{key}={written.strip()[1:-1]}"]
    return " ".join(["damstat rates", *map(_quoted, parts)])


def _quoted(word: str) -> str:
    """Double quotes mean the same in every shell, unless the word has a sign that is special within them."""
    if re.fullmatch(r"[\w.=:-]+", word):
        return word
    return shlex.quote(word) if re.search(r'[$`"\\!]', word) else f'"{word}"'

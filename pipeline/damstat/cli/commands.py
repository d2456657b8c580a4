"""Each command calls one public function and prints what it returns."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from damstat import api, log
from damstat.cli.arguments import DAM_FLAGS
from damstat.cli.printing import progress_bar, say, show, show_steps
from damstat.errors import InputError
from damstat.export import readable
from damstat.params import changed_in

_FILE_FLAGS = ("breach", "equations", "inventory", "failures", "overrides")
_OVERTOPPING_FLAGS = ("iterations", "correlation", "seed", "log_kd")
_DIFF_ROWS = 30


def dispatch(arguments: Namespace) -> int:
    problem, status = None, 2
    with log.recording() as recorded:
        try:
            status = _COMMANDS[arguments.command](arguments) or 0
        except InputError as error:
            problem = error
    for warning in recorded.warnings:
        say(f"Warning: {warning}")
    if problem:
        say(f"Error: {problem}")
    return status


def _settings(arguments: Namespace) -> dict[str, Any]:
    given = vars(arguments)
    settings = {}
    for setting in arguments.set:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting} has no value. Write KEY=VALUE, such as rates.last_year=2006.")
        settings[key.strip()] = value.strip()
    for section, flags in (("files", _FILE_FLAGS), ("overtopping", _OVERTOPPING_FLAGS)):
        settings |= {f"{section}.{flag}": given[flag] for flag in flags if given.get(flag) is not None}
    return settings


def _with_params_file(arguments: Namespace) -> dict[str, Any]:
    """For the commands that take one file. The section `predict` is the report's; here flags stand for it."""
    file = Path(arguments.params or "params.yaml")
    changed = changed_in(file) if arguments.params or file.is_file() else {}
    if changed:
        say(f"Parameters: {file}")
    return {key: value for key, value in changed.items() if not key.startswith("predict.")} | _settings(arguments)


def _run(arguments: Namespace) -> None:
    stage = vars(arguments).get("stage")
    found = api.run(arguments.out, arguments.params, _settings(arguments), stage=stage, progress=say)
    for text in found.text[found.kind == "warning"]:
        say(f"Warning: {text}")
    if not stage:
        print("", *found.text[found.kind == "finding"], sep="\n")
        print(f"\nReport: {Path(arguments.out, 'reports', 'index.html').resolve()}")


def _init(arguments: Namespace) -> None:
    from damstat.scaffold import init

    print(*init(arguments.folder), sep="\n")


def _fetch(arguments: Namespace) -> None:
    from damstat.fetch import NID_URL, fetch_nid

    try:
        path = fetch_nid(
            arguments.out,
            url=arguments.url or NID_URL,
            timeout=arguments.timeout,
            retries=arguments.retries,
            progress=progress_bar,
        )
    finally:
        say("")
    print(path)


def _predict(arguments: Namespace) -> None:
    given = vars(arguments)
    options = {name: given[name] for name in ("units", "intervals", "only", "locked", "cases", "figure")}
    values = {name: given[name] for name in DAM_FLAGS if given[name] is not None}
    show(api.predict(arguments.file, settings=_with_params_file(arguments), **options, **values), arguments.format)


def _risk(arguments: Namespace) -> None:
    out = arguments.out or ("." if Path("data/processed/failure_rates.parquet").exists() else None)
    modes = api.assess_risk(arguments.file, out=out, figure=arguments.figure, settings=_with_params_file(arguments))
    show(modes.loc[:, : "next_step" if arguments.format == "table" else "rationale"], arguments.format)
    for name in modes.name[modes.highlight]:
        say(f"Highlighted: {name} is remote, but would cost more than 1,000 lives. Consider it with care.")
    for total in modes.attrs["total"]:
        text = {key: readable(value) for key, value in total.items()}
        say(
            "Total, {kind}: annual probability {probability_low} to {probability_high}; {annual_loss_low} to "
            "{annual_loss_high} {unit}.".format(**text)
            + f" Position: {text['position']}." * bool(text["position"])
        )
    anchor = {key: readable(value) for key, value in modes.attrs["anchor"][0].items()}
    synthetic = ", synthetic" * (anchor["source"] == "example")
    say(
        "Anchor: {group} ({source}{}), {rate} a year, 95% limits {lower} to {upper}. {caveat}".format(
            synthetic, **anchor
        ).strip()
    )


def _overtopping(arguments: Namespace) -> None:
    settings = _with_params_file(arguments)
    curve = api.overtopping_response(
        arguments.file, arguments.kd, arguments.su, draws=arguments.draws, figure=arguments.figure, settings=settings
    )
    if arguments.loading:
        curve["annual_probability"] = annual = api.annual_breach_probability(curve, arguments.loading, settings)
        say(f"Annual breach probability, which `damstat risk` takes as a likelihood: {annual:.3e}")
    show(curve, arguments.format)


def _explain(arguments: Namespace) -> None:
    from damstat.audit.explain import explain

    show_steps(explain(arguments.subject, arguments.out, arguments.database, arguments.method), arguments.format)


def _sql(arguments: Namespace) -> None:
    from damstat.audit.query import query

    show(query(arguments.query, arguments.out), arguments.format)


def _dictionary(arguments: Namespace) -> None:
    from damstat.store import data_dictionary

    show(data_dictionary(arguments.table), arguments.format)


def _verify(arguments: Namespace) -> int:
    from damstat.audit.manifest import verify

    files = verify(arguments.folder or arguments.out)
    wrong = files.status.isin(["changed", "missing"]).sum()
    if arguments.format != "table" or (files.status != "ok").any():
        show(files[(files.status != "ok") | (arguments.format != "table")], arguments.format)
    say(f"{wrong} outputs do not match the manifest." if wrong else "Every output matches the manifest.")
    return 1 if wrong else 0


def _diff(arguments: Namespace) -> None:
    from damstat.audit.diff import diff

    changes = diff(arguments.old, arguments.new)
    if arguments.format != "table":
        return show(changes, arguments.format)
    for section, rows in changes.groupby("section", sort=False):
        counts = rows.groupby("change").item.nunique()
        print(f"{section}: " + ", ".join(f"{count:,} {change}" for change, count in counts.items()) + "\n")
        show(_largest(rows).drop(columns="section").dropna(axis="columns", how="all"), "table")
        print(f"... {len(rows) - _DIFF_ROWS:,} more; --format csv lists them all.\n" * (len(rows) > _DIFF_ROWS))
    if changes.empty:
        print("No differences.")


def _largest(changes: pd.DataFrame) -> pd.DataFrame:
    """The first rows, or of statistics those that moved most; counts move by whole cases and would crowd them out."""
    moved = changes.difference.abs().where(changes.field.isin(["mean_error", "band_2se", "rate"]))
    return changes.loc[moved.sort_values(ascending=False, kind="stable").index[:_DIFF_ROWS]].sort_index()


_COMMANDS: dict[str, Callable[[Namespace], int | None]] = {
    "run": _run,
    "stage": _run,
    "init": _init,
    "fetch": _fetch,
    "predict": _predict,
    "risk": _risk,
    "overtopping": _overtopping,
    "explain": _explain,
    "sql": _sql,
    "dictionary": _dictionary,
    "verify": _verify,
    "diff": _diff,
}

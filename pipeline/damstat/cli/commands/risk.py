"""The commands about risk."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import damstat
from damstat.cli.arguments import Add, with_params_file
from damstat.cli.printing import say, show


def register(add: Add) -> None:
    risk = add("risk", _risk, "place failure modes on the risk matrix", "set", "format", "figure")
    risk.add_argument("file", metavar="FILE")
    risk.add_argument("--out", metavar="DIR", help="the run that gives the anchor (default: this folder's, if any)")
    curve = add("overtopping", _overtopping, "turn breach grids into a response curve", "set", "format", "figure")
    curve.add_argument("file", metavar="FILE")
    for name, unit in (("kd", "(ft/h)/psf"), ("su", "psf")):
        summary = f'in {unit}; or a scipy distribution, such as "uniform(loc=1, scale=2)"'
        curve.add_argument(f"--{name}", required=True, metavar="MIN,MODE,MAX", help=summary)
    curve.add_argument("--iterations", metavar="N", help="default: 1000")
    curve.add_argument("--correlation", metavar="R", help="rank correlation of kd and su (default: -1)")
    curve.add_argument("--seed", metavar="N")
    curve.add_argument("--log-kd", action="store_const", const=True, help="interpolate in log kd")
    curve.add_argument("--draws", metavar="FILE", help="write every draw to this CSV file")
    curve.add_argument("--loading", metavar="FILE", help="depth_ft against aep, for the annual breach probability")


def _risk(arguments: Namespace) -> None:
    from damstat.storage.export import readable

    out = arguments.out or ("." if Path("data/processed/failure_rates.parquet").exists() else None)
    modes = damstat.assess_risk(arguments.file, out=out, figure=arguments.figure, settings=with_params_file(arguments))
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
    _say_anchor(modes.attrs["anchor"][0])


def _say_anchor(record: dict[str, Any]) -> None:
    from damstat.storage.export import readable

    anchor = {key: readable(value) for key, value in record.items()}
    if anchor["source"] == "example":
        anchor["source"] = "example, synthetic"
    say("Anchor: {group} ({source}), {rate} a year, 95% limits {lower} to {upper}.".format(**anchor))
    # A folder of version 0.1 has a caveat and no verdict.
    caution = anchor["note"] if anchor.get("fitness") == "caution" else anchor["caveat"]
    if caution:
        say(f"Use the anchor with caution: {caution}")


def _overtopping(arguments: Namespace) -> None:
    settings = with_params_file(arguments)
    curve = damstat.overtopping_response(
        arguments.file, arguments.kd, arguments.su, draws=arguments.draws, figure=arguments.figure, settings=settings
    )
    if arguments.loading:
        curve["annual_probability"] = annual = damstat.annual_breach_probability(curve, arguments.loading, settings)
        say(f"Annual breach probability, which `damstat risk` takes as a likelihood: {annual:.3e}")
    show(curve, arguments.format)

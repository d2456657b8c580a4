"""Findings about particular dams: their predicted breach, their risk and their overtopping."""

import pandas as pd

from damstat.report import dam_results, words
from damstat.report.results import Results

_MOST_DAMS = 4


def own(results: Results) -> list[str]:
    files = results.params.files
    return [
        *(recommended(results, _MOST_DAMS) if files.dams else []),
        *(risk(results) if files.failure_modes else []),
        *(overtopping(results) if files.grids else []),
    ]


def recommended(results: Results, most: int) -> list[str]:
    dams, texts = dam_results.recommended(results), []
    for dam in dams.head(most).to_dict("records"):
        values = [
            f"{words.plain(quantity).lower()} {words.significant(dam[quantity])} {unit} "
            f"({words.significant(dam[f'{quantity}_lower'], 2)} to {words.significant(dam[f'{quantity}_upper'], 2)})"
            for quantity, unit in dam_results.units(results).items()
            if quantity in ("breach_width", "failure_time", "peak_outflow") and pd.notna(dam[quantity])
        ]
        if values:
            texts.append(f"Recommended for {dam['name']}, with 95% limits: {words.listed(values)}.")
        else:
            texts.append(f"There are no recommended values for {dam['name']}. {words.sentence(dam['flags'])}".strip())
    if results.params.files.dams and (more := dam_results.count(results) - most) > 0:
        texts.append(f"The table predictions_by_method has {words.counted(more, 'more dam')}.")
    return texts


def risk(results: Results) -> list[str]:
    modes = results.read("risk_modes")
    above, on_line = ((modes.position == position).sum() for position in ("above", "line"))
    return [
        f"Of your {words.counted(len(modes), 'failure mode')}, the risk matrix has {above} above the guidelines "
        f"and {on_line} on the line."
    ]


def overtopping(results: Results) -> list[str]:
    curve = results.read("overtopping_curve")
    first, last = curve.iloc[0], curve.iloc[-1]
    grids = "Your SYNTHETIC grids" if first.synthetic else "Your grids"
    text = (
        f"{grids} give a probability of a breach of {first.srp:.2f} at {first.depth_ft:g} ft of overtopping, "
        f"and {last.srp:.2f} at {last.depth_ft:g} ft."
    )
    annual = results.read("overtopping_annual").annual_probability
    return [text + "".join(f" With the loading, that is {probability:.2e} a year." for probability in annual)]

"""docs/equations.md as the catalogue implies it. After changing an equation: make generated"""

from pathlib import Path

from damstat.breach.equations.catalogue import FIT_PREFIX, load_catalogue
from damstat.breach.equations.symbols import QUANTITIES, SYMBOLS
from damstat.breach.study.describe import describe
from damstat.params import load_params
from damstat.report.formulas import printed_formulas

PAGE = Path(__file__).parents[1] / "docs/equations.md"
MARK = "<!-- The rest is written by tools/equations_page.py. -->\n"


def expected():
    lines = ["", "## Symbols", "", "| Symbol | Meaning |", "|---|---|"]
    lines += [f"| `{name}` | {symbol.meaning} |" for name, symbol in SYMBOLS.items()]
    table = describe(load_catalogue(load_params()))
    table = table.assign(printed=printed_formulas(table))
    for name, quantity in QUANTITIES.items():
        lines += ["", f"## {name.replace('_', ' ').capitalize()}, {quantity.si}", ""]
        lines += ["| Equation | Formula | Standing | Calibration range |", "|---|---|---|---|"]
        for row in table[(table.quantity == name) & ~table.equation.str.startswith(FIT_PREFIX)].itertuples():
            formula = "<br>".join(f"`{part}`" if " = " in part else part for part in row.printed.split("; "))
            standing = f"{row.citation}: {row.standing}; {row.verified}"
            lines.append(f"| `{row.equation}` | {formula} | {standing} | {row.calibration_range} |")
    return PAGE.read_text(encoding="utf-8").split(MARK)[0] + MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(expected(), encoding="utf-8", newline="\n")

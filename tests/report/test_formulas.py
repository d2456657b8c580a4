import math
import re

import pytest

from damstat.breach.equations.catalogue import load_catalogue
from damstat.breach.study.describe import describe
from damstat.params import load_params
from damstat.report.formulas import formulas, printed_formulas
from helpers import write

OWN = """
- {id: own_same, quantity: breach_width, sql: usbr1988_width}
- {id: own_known, quantity: breach_width, sql: "coalesce(B, usbr1988_width)"}
- {id: own_stand_ins, quantity: breach_width, sql: hdam * (Vr / Vw)^0.5 * X / 3600, let: {X: hw / hb}}
- {id: own_scaled, quantity: bottom_width, sql: 0.8 * froehlich2008_width, citation: Froehlich 2008}
- {id: own_alias, quantity: breach_width, sql: 2 * X * Y, let: {X: hw, Y: X}}
- {id: own_brackets, quantity: breach_width, sql: (hw + 1) / (hb * 2) / (hd / 3) * (hw / 4)^(hb - 1) - (hd - hw) / 5}
- {id: own_powers, quantity: breach_width, sql: (hw^2)^0.3 + hb / 1.5e2 * hd + -((hw - hd)^2)}
"""


@pytest.fixture(scope="module")
def equations(tmp_path_factory):
    own = write(tmp_path_factory.mktemp("formulas") / "own.yaml", OWN)
    return describe(load_catalogue(load_params(settings={"files.equations": [own]})))


@pytest.mark.parametrize(
    ("equation", "text"),
    [
        ("macdonald1984_time", "tf = 0.0179·Ver^0.364"),
        ("usbr1988_time", "tf = 0.011·B"),
        ("froehlich2008_time", "tf = 63.2·√(Vw/(g·hb^2)), in seconds"),
        (
            "xu2009_width",
            "B = 0.787·hb·(hd/15)^0.133·(Vw^(1/3)/hw)^0.652·exp(b3 + b4 + b5); "
            "with b3, b4, b5 as in the list of equations",
        ),
        ("washington_bottom_width", "Bbot = (Ver − hb^2·(C·Z + hb·Z·Z3/3))/(hb·(C + hb·Z3/2)); Z3 = Zu + Zd"),
        ("own_stand_ins", "B = hdam·(Vr/Vw)^0.5·X/3600; X = hw/hb"),
        ("own_scaled", "Bbot = 0.8·B [Froehlich 2008]"),
        ("own_same", "B = B [Reclamation 1988]"),
        ("own_known", "B = (B if known, else B [Reclamation 1988])"),
        ("own_alias", "B = 2·hw·hw"),
    ],
)
def test_a_formula_reads_as_its_authors_wrote_it(equations, equation, text):
    assert formulas(equations)[equation].text() == text


def test_no_internal_form_shows(equations):
    shipped = equations[~equations.own]
    assert not re.search(r"[a-z]\d{4}_|recommended_|\*", " ".join(printed_formulas(shipped)))
    for name, formula in formulas(shipped, whole=True).items():
        for text in (formula.text(), re.sub("<[^>]*>", "", formula.html)):
            assert not re.search(r"coalesce|CASE|Vcap|Vr\b|hdam|Qbig|rating|3600|_|\b(\w+) = \1(;|$)", text), name


def test_the_whole_formula_says_in_words_what_damstat_adds(equations):
    printed = dict(zip(equations.equation, printed_formulas(equations), strict=True))
    assert printed["macdonald1984_time"].split("; ")[1:] == [
        "Ver is as observed, else by MacDonald 1984",
        "Ver is at most the embankment's volume",
    ]
    assert printed["recommended_peak"].startswith("the peak outflow by Froehlich 1995")
    assert "Ver is by MacDonald 1984" in printed["washington_bottom_width"]
    assert "1.94·√(g)·hw^2.5·(hd/hw)^0.75 if η > 5" in printed["walder1997_peak"]
    assert "η = k·Vw/(√(g)·hw^3.5), with k in m/s" in printed["walder1997_peak"]


def test_the_text_has_every_bracket_that_its_value_needs(equations):
    values = {"hw": 7.0, "hb": 3.0, "hd": 11.0, "Vw": 2e6, "S": 3e6, "g": 9.81, "sqrt": math.sqrt}
    checked = 0
    for row in equations[equations.mathml != ""].itertuples():
        ours = row.formula.partition(" = ")[2].replace("^", "**")
        if set(re.findall(r"\b[A-Za-z]\w*", ours)) <= set(values) and "3600" not in ours:
            shown = formulas(equations[equations.equation == row.equation])[row.equation].text().partition(" = ")[2]
            shown = shown.translate(str.maketrans({"·": "*", "×": "*", "−": "-", "^": "**", "√": "sqrt"}))
            assert eval(shown, dict(values)) == pytest.approx(eval(ours, dict(values))), row.equation
            checked += 1
    assert checked > 20


def test_word_gets_subscripts_and_powers(equations):
    assert formulas(equations)["evans1986_peak"].runs() == [
        ("Q", ""),
        ("p", "sub"),
        (" = 0.72·V", ""),
        ("w", "sub"),
        ("0.53", "sup"),
    ]

"""An equation, as the rest of the code sees it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from damstat.breach.equations.expression import Node


class Condition(NamedTuple):
    """A flag or a reason that belongs to one equation."""

    code: str
    text: str
    # SQL.
    when: str


@dataclass
class Equation:
    id: str
    quantity: str
    # What runs: the expression with its `let` terms written out.
    sql: str
    citation: str = ""
    # The source in a few words, and what tells this equation from its others for the same quantity.
    author: str = ""
    variant: str = ""
    standing: str = ""
    # The expression as written, then each `let` term.
    trees: dict[str, Node] = field(default_factory=dict)
    # Symbols without which it gives nothing, and those it needs through the equations that it uses.
    required: list[str] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)
    # Its inputs, and the symbols that it can do without.
    symbols: list[str] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    range: dict[str, tuple[float, float]] = field(default_factory=dict)
    reference: list[dict[str, Any]] = field(default_factory=list)
    unverified: str = ""
    # A remark on every prediction, and those on some.
    caution: str = ""
    flags: list[Condition] = field(default_factory=list)
    # The published method's own value and exclusions.
    published_sql: str = ""
    set_aside: Condition | None = None
    interval_of: str = ""
    # Another author's method, whose breach this equation gives the bottom width of.
    completes: str = ""
    shipped: bool = True

    @property
    def method(self) -> str:
        return self.id.partition("_")[0]

    @property
    def label(self) -> str:
        return f"{self.author} ({self.variant})" if self.variant else self.author


Catalogue = dict[str, Equation]

"""Numbers the reasons and flags of a table or a figure, so that each is written out once."""

from collections.abc import Iterable


class Footnotes:
    def __init__(self, cells: Iterable[object]) -> None:
        """Each of `cells` is missing, or has reasons that are joined with "; "."""
        self.reasons = list(dict.fromkeys(reason for cell in cells for reason in _split(cell)))

    def of(self, cell: object) -> dict[int, str]:
        """A cell's reasons by their numbers, which start at 1."""
        return dict(sorted((self.reasons.index(reason) + 1, reason) for reason in _split(cell)))


def _split(cell: object) -> list[str]:
    return [reason.removesuffix(".") for reason in cell.split("; ") if reason] if isinstance(cell, str) else []

"""How large an input may be. Each limit is far above real use; docs/own-data.md lists them."""

from damstat.core.errors import InputError

FILE_BYTES = 4 * 2**30
UNPACKED_BYTES = 4 * 2**30
# Workbooks, and anything else that has to be held in memory whole.
WORKBOOK_BYTES = 2**30
# A sheet takes memory for every cell from A1 to its last, filled or not.
SHEET_CELLS = 30_000_000
# Real tables pack about 5 to 1; a file made to exhaust memory packs about 1,000 to 1.
PACKING_RATIO = 200
PACKING_ALLOWANCE_BYTES = 64 * 2**20
COLUMNS = 2_000
CELL_CHARACTERS = 100_000
LINE_BYTES = 4 * 2**20


def most_unpacked(packed: int, limit: int) -> int:
    """The bytes that a file of `packed` bytes may unpack to, `limit` being the most for any of its format."""
    return min(limit, max(PACKING_ALLOWANCE_BYTES, PACKING_RATIO * packed))


def check_unpacked(name: str, unpacked: int, packed: int, limit: int) -> None:
    """Raises if a file of `packed` bytes unpacks to more than it may."""
    allowed = most_unpacked(packed, limit)
    if unpacked > allowed:
        raise InputError(
            f"{name} unpacks to more than {allowed / 2**20:,.0f} MB, the limit for a file of its size. "
            "Save only the columns that are needed, as plain CSV."
        )


def check_columns(name: str, count: int) -> None:
    """Raises if a table has too many columns."""
    if count > COLUMNS:
        raise InputError(f"{name} has {count:,} columns; the limit is {COLUMNS:,}. Remove those not needed.")


def long_cell(name: str, row: int) -> InputError:
    """The error for a cell of too many characters in this row."""
    return InputError(
        f"{name}, row {row}: a cell is longer than the limit of {CELL_CHARACTERS:,} characters. "
        "Shorten it, or look for a quote that is never closed."
    )

"""Names that the page and the figures share."""

import re

SHIPPED_DATABASES = ("wahl1998", "xu_zhang2009", "merged")
MAIN_QUANTITIES = ["peak_outflow", "breach_width", "failure_time"]


def figure_name(database: str, position: int) -> str:
    """A user's name may hold what a file name cannot."""
    plain = re.sub(r"[^A-Za-z0-9]+", "_", database)[:40]
    return f"errors_{plain}" if database in SHIPPED_DATABASES else f"errors_{position}_{plain}"

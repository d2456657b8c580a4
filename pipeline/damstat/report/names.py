"""Names that the page and the figures share."""

SHIPPED_DATABASES = ("wahl1998", "xu_zhang2009", "merged", "froehlich2016")
MAIN_QUANTITIES = ["peak_outflow", "breach_width", "failure_time"]
RECOMMENDED = [f"recommended_{part}" for part in ("width", "bottom_width", "slope", "time", "peak")]

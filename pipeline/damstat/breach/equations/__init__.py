"""The equations: their records, their small language, and the SQL that applies them."""

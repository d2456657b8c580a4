"""Former names of what is in sheet.py."""

from damstat.ingest.sheet import STORED_NUMBER, Sheet, ValueSheet, clean, is_missing

Grid = Sheet
ValueGrid = ValueSheet
__all__ = ["STORED_NUMBER", "Grid", "ValueGrid", "clean", "is_missing"]

"""Failure rates per dam-year, from an inventory and a list of failures."""

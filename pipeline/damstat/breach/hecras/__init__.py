"""Copies of a HEC-RAS plan file with another breach in them."""

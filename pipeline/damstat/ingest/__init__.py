"""Turns any user's table into typed columns. `table.read_table` is the one way in."""

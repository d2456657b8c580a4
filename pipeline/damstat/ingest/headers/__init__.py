"""From the first rows of a sheet to the field and unit of each column."""

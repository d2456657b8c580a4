"""The one reader. `table.read_table` is the way in, and `reading.examine` lists its steps.

`opening/` makes sheets of text from a file, and `headers/` finds which column holds which field. `rows.py` chooses
the records, `values.py` types their cells, and `faults.py` decides what a bad cell costs. `account.py` and
`starter.py` say how it went. What a table holds, and how others spell it, is data in `layouts/`.
"""

"""The one reader. `table.read_table` is the way in, and `reading.read_sheets` lists its steps.

1. `sources` makes sheets of text from a file, through `files` and `text_files`, `workbooks` or `typed_files`.
2. `find_header` finds the header row, and `columns` the field and unit of each column.
3. `values` types the cells, through `numbers`, `dates` and `classes`, and `faults` decides what a bad one costs.
4. `inspection` says how it went.

What a table holds, and how others spell it, is data in `layouts/`.
"""

# The tables about the user's files.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  stage: [text, "", the stage that read the file]
  file: [text, "", name of the input file]
  role: [text, "", the file's key under files in params.yaml]
  header: [text, "", the column's header as the file spells it]
  field: [text, "", the field that it was read as; empty if it was not read]
  unit: [text, "", the unit that its numbers were taken to be in]
  filled: [int, cells, "cells that hold something, bad ones included; not counted in the unread columns of a large file"]
  bad: [int, cells, cells that could not be read]
  examples: [text, "", a few of its cells]
  note: [text, "", what a reader should know about the column]
  attention: [bool, "", "the column has bad cells, or was not read though it looks like a field"]

tables:
  input_columns:
    about: How each column of each of your files was read.
    columns: stage file role header field unit filled bad examples note attention

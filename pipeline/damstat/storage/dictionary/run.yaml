# The tables about the run itself.
# A column is [type, unit, description]; a table may redefine one under `own`.
columns:
  stage: [text, "", the stage]
  kind: [text, "", warning or input]
  message: [text, "", "the warning, or the name of the input file"]
  sha256: [text, "", checksum of the input file]
  code: [text, "", "which warning it is; unlike its wording, this stays the same"]

tables:
  log:
    about: The warnings and the input files of each stage.
    columns: stage kind message sha256 code

"""The warnings about parameters."""

from damstat.core.notices import Message


class Warn(Message):
    KEY_REPEATED = "{file}: {key} is set on line {first} and again on line {last}. The later value is used; delete one."
    MISNAMED_FILE = "{file} was not read. Rename it to params.yaml, or give it with --params."
    SET_REPEATED = "--set {key} is given twice, and only the later value, {value}, is used."

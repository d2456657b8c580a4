"""What the reader says about a file, and the settings that it offers as remedies.

Each remedy is for one file only, so that it cannot spoil another.
"""

import re

from damstat.core.notices import Message
from damstat.core.units import find_unit
from damstat.ingest.schema import Field


class Warn(Message):
    """What a user should know about a file that was read."""

    NOT_UTF8 = (
        "{file} is not UTF-8, and was read as cp1252. If its names look wrong, set input.encoding, such as for "
        "Central European text: {remedy}."
    )
    LAYOUT_CAVEAT = "{file}: {caveat}"
    UNKNOWN_COLUMNS = "{file}: unknown columns were ignored: {headers}."
    LOOKS_LIKE_FIELD = (
        '{file}, column "{header}" was not read, but looks like {field}. If it is, say so: {remedy}. If not: {ignore}.'
    )
    LOOKS_LIKE_NATIONAL_ID = (
        '{file}, column "{header}" was not read, but holds national IDs such as {cell}, and "{other}" does not. If '
        "your other file knows a dam by these, read them: {remedy}."
    )
    COLUMN_OF_UNITS = (
        '{file}, column "{header}" holds units ({units}), and is not read. If they are those of "{other}", write each '
        'in the cell with its number, as in "12 {unit}": one unit for the whole column would give wrong numbers. '
        "If they are not: {ignore}."
    )
    LOOKS_LIKE_EVENTS = (
        '{file}, column "{header}" was not read as the event, so rows of "{cell}" count as failures. '
        "To leave them out: {remedy}. If all are failures: {ignore}."
    )
    LOOKS_LIKE_STATUS = (
        '{file}, column "{header}" was not read, so rows of "{cell}" count as standing dams. To read it: {remedy}. '
        "If all stand: {ignore}."
    )
    PLACEHOLDER_ID = (
        '{place}: {rows:,} rows of unlike dams share the ID "{id}", so it was taken for a placeholder. Each row is a '
        "dam of its own, and matches nothing. If some are structures of one dam, give those an ID of their own."
    )
    SHARED_ID = (
        '{place}: {rows:,} rows share the ID "{id}", and count as one dam. If they are different dams: {remedy}. If '
        'they are one, mark all but the main structure with "yes" in a column named associated.'
    )
    METRIC_TITLE = (
        "{place} was read in feet, but the text above or below the table speaks of metres. If it is in metres, say "
        "so: {remedy}. If it is in feet: {as_read}."
    )
    SHEET_NOT_READ = (
        '{file}: sheet "{tab}" was not read. If it holds more rows of the same table, put them all on one sheet. If '
        "not, name the sheet that you mean: {remedies}."
    )
    FULL_CELL = (
        "{file}, row {rows}: a cell has 32,767 characters, the most that Excel holds, so its end may have been cut "
        "off. Where the whole text matters, use the CSV file that it came from."
    )
    TWO_UNITS = '{file}: {field} comes from column "{header}", and from "{other}" only where that is empty.'
    UNITS_DISAGREE = '{place} was read, and disagrees with "{other}" in row {rows}. Correct one of the two.'
    NID_CODES_ASSUMED = (
        "{place}: its letters were taken for the NID's codes, so {pairs}. If your register means something else by "
        "one, say what: {remedy}."
    )
    ROWS_IN_A_CELL = (
        "{file}, row {row}: one quoted cell runs over {lines:,} lines that look like rows, and they count as one. "
        "If a quote there is a slip, delete it and the one that closes it."
    )
    SEVERAL_CLASSES = (
        '{place}: "{text}" names several classes, and the first, {first}, was taken. Keep the one you mean.'
    )
    MAPPED_TO_NO_FIELD = (
        '{file}, column "{header}" was not read: input.columns calls it "{meaning}", which is no field of this kind '
        "of table.{hint}"
    )
    UNCLEAR_UNIT = (
        '{place}: "{words}" is no known unit, so the numbers were taken as {unit}. If that is wrong, '
        "give the unit in brackets in input.columns."
    )
    COLUMN_NOT_READ = "{place} was not read: {problem}"
    TWIN_NOT_READ = '{file}, column "{header}" was not read, because column "{other}" gives {field}.{remedy}'
    OWN_COLUMN_FIRST = '{file}: {field} comes from your column "{header}", and from "{other}" only where that is empty.'
    NUMBERS_NOT_CLASSES = '{file}, column "{header}" was not read: it holds numbers, and {field} is a class.'
    UNKNOWN_CLASS = (
        "{place}: unknown class {texts}, taken as missing. Known: {known}. To name the class of one: {remedy}."
    )
    DATE_ORDER_ASSUMED = (
        "{place}: no date shows whether day or month comes first. Month first was taken, which changes no year; "
        "input.date_order settles it: {remedies}."
    )
    CENTURY_IN_DOUBT = "{place}: input.century made {old} of a two-digit year. If that is {recent}, use {remedy}."
    DATE_IN_OTHER_YEAR = "{place}: a date is not in its row's year of failure: {cells}. The year is used; check both."
    BAD_CELLS = "{file}: {cells:,} bad cells mark {marked:,} of {rows:,} rows. The first: {first}"
    BAD_OPTIONAL_CELLS = "{problem} Taken as missing; the row is kept."
    TOTAL_ROW = "{file}, row {row} is a row of totals, and was left out."
    SHORT_ROWS = (
        "{file}, row {rows}: fewer cells than headers. The last ones were taken as missing; check that no separator "
        "is lost."
    )
    CUT_SHORT = (
        "{file} looks cut short: it ends in the middle of row {row}, so rows may be lost and that row's last cell "
        "is not to be trusted. Download or save it again. If the row is whole, end it with a line break."
    )
    UNUSUAL_MEDIAN = (
        "{place}: the median is {median:,.4g} {unit}, where {low:,g} to {high:,g} is usual. Check the unit; "
        "to confirm it, state it in input.columns."
    )
    FILTER_MATCHES_NO_ROW = '{place}: input.where asks for "{value}", which matches no row. The column has {cells}.'
    SETTING_MATCHES_NOTHING = "{setting} matches nothing in {files}, and has no effect.{hint}"


class Fault(Message):
    """What is wrong with a cell. Each completes the sentence that starts with the cell's text."""

    NOT_A_NUMBER = "is not a number. Write one such as 12.5, or leave the cell empty."
    UNIT_ALONE = (
        "is a unit with no number. A column has one unit, so if the rows under it are in another, write the unit in "
        "each of their cells before you delete this row."
    )
    UNKNOWN_UNIT = "is not a number, or has a unit that is not known for {field}. Write the number."
    NO_UNIT = (
        "has no unit, and none is guessed. Write the unit with the number or in the header, or give it in "
        "input.columns: {remedies}."
    )
    AMBIGUOUS_DECIMAL = (
        "is ambiguous: {point:g} with a decimal point, {comma:g} with a decimal comma. Say which with input.decimal: "
        "{remedies}."
    )
    OTHER_DECIMAL_MARK = (
        "is not a number with a decimal {mark}, which this file's other numbers or input.decimal call for. "
        "Use one decimal mark throughout."
    )
    WRONG_SIGN = "must be {sign}. Correct it, or leave the cell empty if it is not known."
    TOO_LARGE = "is impossibly large. Correct it, or leave the cell empty."
    BOUND = "is a bound. Write a number, without {bound}."
    NOT_A_DATE = "is not a date. Write one such as 1976-06-05 or 1976, or leave the cell empty."
    NO_SUCH_DAY = (
        "is not a date. Write one such as 1976-06-05 or 1976, or leave the cell empty. input.date_order sets the "
        "order of day and month."
    )
    YEAR_OR_EXCEL_DAY = "could be a year or, like others here, an Excel day. Write it as 1976-06-05."
    TWO_DIGIT_YEAR = (
        "has a two-digit year. Write all four digits, or say how to read them. If no year is before {earliest}, "
        "{pivot} reads this one as {recent}. Only if all are before 2000, use input.century: {century} reads it "
        "as {old}."
    )
    SPREADSHEET_ERROR = "is a spreadsheet's error. Mend the formula, or leave the cell empty."
    NO_STORED_VALUE = "is a formula with no stored value. Open the workbook in a spreadsheet program, and save it."
    UNKNOWN_CLASS = "is an unknown class. Known: {known}."
    MINUS_ONE = "means true in an Access database, and unknown in many coded tables. Say which: {remedies}."
    PURPOSE_LETTER = (
        "may not mean here what it does in the NID, where {letter} is {meaning}. Say what {letter} means: {remedies}."
    )
    PURPOSE_NUMBER = (
        "is a code number, and purposes are read only as words, so no dam is known by its purpose to hold tailings. "
        "Use the NID's CSV download, which has the words, or give the number for tailings: {remedy}."
    )
    NOT_A_TIME = "is not a time. Write one such as 6:30, or a date with its time, such as 2000-01-31 06:30."
    DATE_ORDER = (
        "could have the day or the month first, and the hours between rows depend on it. Say which: {remedies}."
    )


# These are no slips in a cell, but questions about the file that a setting answers.
QUESTIONS = (Fault.NO_UNIT, Fault.AMBIGUOUS_DECIMAL, Fault.TWO_DIGIT_YEAR, Fault.DATE_ORDER)
# Cells that could mean two things. Even one is an error, in any column that is used.
TWO_MEANINGS = (Fault.MINUS_ONE, Fault.PURPOSE_LETTER)

# Rows that are set aside or merged, and so accounted for, are a doubt only from this share of a file on.
NOTABLE_SHARE = 0.05
# The warnings that put a count of dams or failures in doubt, each with the clause that a rate's note gives for it.
DOUBTS = {
    Warn.LOOKS_LIKE_EVENTS: 'rows of "{cell}" in column "{header}" of {file} count as failures',
    Warn.LOOKS_LIKE_STATUS: 'rows of "{cell}" in the unread column "{header}" of {file} count as standing dams',
    Warn.LOOKS_LIKE_FIELD: 'column "{header}" of {file} looks like {field}, and was not read',
    Warn.MAPPED_TO_NO_FIELD: 'column "{header}" of {file} is mapped to no field, and was not read',
    Warn.COLUMN_NOT_READ: "{place} could not be read",
    Warn.UNKNOWN_CLASS: "{place} has classes that were not understood",
    Warn.METRIC_TITLE: "{place} was read in feet, under a title or note that speaks of metres",
    Warn.UNITS_DISAGREE: '{place} disagrees with "{other}"',
    Warn.COLUMN_OF_UNITS: 'the units in column "{header}" of {file} were not applied',
    Warn.UNCLEAR_UNIT: "the unit of {place} was not understood",
    Warn.UNUSUAL_MEDIAN: "{place} may be in another unit",
    Warn.SHEET_NOT_READ: 'sheet "{tab}" may hold more rows than were read from {file}',
    Warn.ROWS_IN_A_CELL: "stray quotes may have joined {lines:,} rows of {file} into row {row}",
    Warn.BAD_CELLS: "{marked:,} of the {rows:,} rows of {file} have cells that could not be read",
    Warn.BAD_OPTIONAL_CELLS: "{place} has {rows:,} cells that could not be read",
    Warn.SHARED_ID: '{rows:,} rows share the ID "{id}" in {place}, and count as one dam',
    Warn.CENTURY_IN_DOUBT: "two-digit years in {place} may have been given the wrong century",
    Warn.DATE_IN_OTHER_YEAR: "dates in {place} disagree with the years beside them",
    Warn.FILTER_MATCHES_NO_ROW: 'the filter asks for "{value}", which {place} does not have',
    Warn.SETTING_MATCHES_NOTHING: "the filter {setting} matches no column of {files}, and was not applied",
}


PERCENT = "%"
# Both are always offered, since the reader cannot know which is meant.
_CUSTOMARY = {
    "length": ("ft", "m"),
    "area": ("acres", "m2"),
    "volume": ("acre-ft", "m3"),
    "time": ("h", "min"),
    "flow": ("cfs", "m3/s"),
    "speed": ("ft/h", "m/h"),
}


def set_flag(role: str, key: str, value: object) -> str:
    """The --set flag that gives a key of `input` for the file in this role, quoted for a shell."""
    # Headers are matched without their punctuation, so what a shell or --set would misread can go.
    key = re.sub(r'["$`!=\\%]', "", key)
    setting = f"input.{role}.{key}={value}" if role else f"input.{key}={value}"
    return f"--set {setting}" if re.fullmatch(r"[\w.=-]+", setting, re.ASCII) else f'--set "{setting}"'


def column_meanings(wanted: Field, unit: str = "") -> list[str]:
    """What a column that holds this field can be mapped to, given the unit in its header if it has one."""
    if unit == PERCENT:
        return [f"{wanted.name} (percent)", f"{wanted.name} (fraction)"]
    if not (own := find_unit(wanted.unit)):
        return [wanted.name]
    units = [unit.lower() if unit.isalpha() else unit] if unit else _CUSTOMARY.get(own.dimension, [wanted.unit])
    return [f"{wanted.stem} ({one})" for one in units]


def mapping_flags(role: str, header: str, wanted: Field, unit: str = "") -> str:
    """The --set flags, joined by "or", that would read this header as the field."""
    return " or ".join(set_flag(role, f"columns.{header}", meaning) for meaning in column_meanings(wanted, unit))

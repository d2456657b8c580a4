"""Reads dates and years as ISO text: `1976-06-05`, or `1976` where that is all the cell says; and times of day."""

import datetime
import re
import unicodedata
from collections.abc import Iterable

from damstat.ingest.messages import Fault, set_flag
from damstat.ingest.numbers import BadCell
from damstat.ingest.sheet import clean

_MONTHS = "january february march april may june july august september october november december"
_TIME = re.compile(r"[t ]+\d{1,2}:\d\d.*")
_DAY_AND_MONTH = re.compile(r"(\d{1,2})([-/.\\]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_NUMBER = re.compile(r"(\d{1,8})(?:[.,]\d+)?")
# ArcGIS counts milliseconds from 1970. With fewer digits, before 2001, it could be a date and its hour run together.
_MILLISECONDS = re.compile(r"[12]\d{9}000")
_CLOCK = re.compile(
    r"(?:(?P<day>.*?\d)[t ,:]+)??(?P<hours>\d{1,4}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?:z|utc|(?P<sign>[+-])(?P<ahead>\d\d):?(?P<more>\d\d)?)?"
)
# The Corps' programs write 6:00 as 0600.
_DAY_AND_HHMM = re.compile(r"(\d\d? ?[a-z]{3,} ?\d{4}[ ,:]+)([012]\d)([0-5]\d)")
_EXCEL_EPOCH, _UNIX_EPOCH = datetime.date(1899, 12, 30), datetime.date(1970, 1, 1)
_LAST_YEAR, _LAST_SERIAL = 2200, 80_000


def _plain(cell: str) -> str:
    return _TIME.sub("", unicodedata.normalize("NFKC", clean(cell)).lower())


def _latest(two_digits: int, pivot: int) -> int:
    """The latest year up to `pivot` that ends in these digits."""
    return pivot - (pivot - two_digits) % 100


def split_clock(cell: str) -> tuple[str, float | None]:
    """A cell's text without its time, and that time in hours if it has one: ("5/6/1976", 18.5) for 5/6/1976 6:30 PM."""
    text = unicodedata.normalize("NFKC", clean(cell)).lower()
    if packed := _DAY_AND_HHMM.fullmatch(text):
        text = f"{packed[1]}{packed[2]}:{packed[3]}"
    if not (found := _CLOCK.fullmatch(text)):
        return text, None
    hours = int(found["hours"])
    if (found["half"] and hours > 12) or (found["day"] and hours > 24):
        return text, None
    if found["half"]:
        hours = hours % 12 + (12 if found["half"] == "p" else 0)
    # With the offset from UTC taken off, a change to summer time costs no hour.
    ahead = int(found["ahead"] or 0) + int(found["more"] or 0) / 60
    time = hours + int(found["minutes"]) / 60 + float(found["seconds"] or 0) / 3600
    return found["day"] or "", time + (ahead if found["sign"] == "-" else -ahead)


class DateReader:
    """Reads one column, taking the order of day and month from the dates that leave no doubt."""

    def __init__(self, cells: Iterable[str], order: str | None, pivot: int | None, serials: bool, role: str) -> None:
        """`pivot` is the latest year that two digits can mean. With `serials`, a number may be an Excel day."""
        texts = [_plain(cell) for cell in cells]
        pairs = [(int(found[1]), int(found[3])) for text in texts if (found := _DAY_AND_MONTH.fullmatch(text))]
        day_first = sum(first > 12 for first, _ in pairs)
        month_first = sum(second > 12 for _, second in pairs)
        self._day_first = order == "day_first" if order else day_first > month_first
        self.order_assumed = not (order or day_first or month_first) and any(a != b for a, b in pairs)
        self._pivot, self._role = pivot, role
        # The years that the pivot settled.
        self.pivoted: set[int] = set()
        numbers = {int(found[1]) for text in texts if (found := _NUMBER.fullmatch(text))} - {9999}
        days = sum(_LAST_YEAR < number < _LAST_SERIAL for number in numbers)
        self._serials = serials and days > 0
        self._mostly_days = days > sum(1000 <= number <= _LAST_YEAR for number in numbers)
        self._years_only = not serials
        self._stated_year: int | None = None

    def read(self, cell: str, stated_year: int | None = None) -> str:
        """The cell's date as ISO text. `stated_year` is what another cell of the row gives as the year."""
        self._stated_year = stated_year
        text = _plain(cell)
        if self._years_only:
            text = re.sub(r"^([12])[,. ](\d{3})$", r"\1\2", text)
            text = f"{float(text):g}" if re.fullmatch(r"[12]\.\d+e\+?0*3", text) else text
        if _MILLISECONDS.fullmatch(text):
            return (_UNIX_EPOCH + datetime.timedelta(milliseconds=int(text))).isoformat()
        if found := _NUMBER.fullmatch(text):
            return self._from_number(found[1], whole=not text.removeprefix(found[1]).strip(".,0"))
        if found := re.fullmatch(r"(\d{4})([-/.])(\d{1,2})(?:\2(\d{1,2}))?", text):
            return self._iso(found[1], found[3], found[4])
        if found := _DAY_AND_MONTH.fullmatch(text):
            month, day = (found[3], found[1]) if self._day_first else (found[1], found[3])
            return self._iso(found[4], month, day)
        if found := re.fullmatch(r"(\d{1,2})/(\d{4})", text):
            return self._iso(found[2], found[1], None)
        return self._with_month_name(text)

    def _from_number(self, digits: str, whole: bool) -> str:
        number = int(digits)
        if len(digits) == 8:
            return self._iso(digits[:4], digits[4:6], digits[6:])
        if self._serials and 60 < number < _LAST_SERIAL:
            day = _EXCEL_EPOCH + datetime.timedelta(number)
            if not 1000 <= number <= _LAST_YEAR or day.year == self._stated_year:
                return day.isoformat()
            if self._mostly_days and number != self._stated_year:
                raise BadCell(Fault.YEAR_OR_EXCEL_DAY)
        if number > 9999 or not whole:
            raise BadCell(Fault.NOT_A_DATE)
        return f"{self._year(digits) if number else 0:04}"

    def _with_month_name(self, text: str) -> str:
        words = re.findall("[a-z]{3,}", text)
        months = [
            str(number)
            for number, name in enumerate(_MONTHS.split(), 1)
            if any(name.startswith(word) for word in words)
        ]
        numbers = sorted(re.findall("[0-9]+", text), key=len)
        # A spreadsheet shows a day with no year as 21-Nov.
        lacks_year = re.fullmatch(r"([012]?\d|3[01])\W*[a-z]+", text)
        if lacks_year or len(months) != 1 or len(numbers) not in (1, 2) or len(numbers[-1]) not in (2, 4):
            raise BadCell(Fault.NOT_A_DATE)
        return self._iso(numbers[-1], months[0], numbers[0] if len(numbers) == 2 else None)

    def _year(self, digits: str) -> int:
        if len(digits) > 2:
            return int(digits)
        if self._stated_year:
            return _latest(int(digits), self._stated_year + 50)
        if self._pivot is None:
            raise self._which_century(int(digits))
        self.pivoted.add(year := _latest(int(digits), self._pivot))
        return year

    def _which_century(self, digits: int) -> BadCell:
        now = datetime.date.today().year
        return BadCell(
            Fault.TWO_DIGIT_YEAR,
            earliest=now - 99,
            recent=_latest(digits, now),
            pivot=set_flag(self._role, "pivot", now),
            old=1900 + digits,
            century=set_flag(self._role, "century", 1900),
        )

    def _iso(self, year: str, month: str, day: str | None) -> str:
        full_year = self._year(year)
        try:
            date = datetime.date(full_year, int(month), int(day or 1))
        except ValueError:
            raise BadCell(Fault.NO_SUCH_DAY if day else Fault.NOT_A_DATE) from None
        return date.isoformat() if day else date.isoformat()[:7]

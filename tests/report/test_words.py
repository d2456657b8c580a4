"""People's words for numbers and reasons."""

import pytest

from damstat.report import words
from damstat.report.words import Footnotes


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (words.one_in(13 / 109_704), "1 in 8,400"),
        (words.one_in(0.4), "1 in 2.5"),
        (words.significant(2.5e-5), "2.50e-5"),
        (words.shortened("板桥水库大坝", 8), "板桥水…"),
        (words.shortened("two\nlines", 9), "two lines"),
        (words.significant(2_865_961.0), "2,870,000"),
        (words.significant(9.996), "10.0"),
        (words.significant(float("nan")), ""),
        (words.signed(-0.004), "0.00"),
        (words.bias(-0.09), "19% low"),
        (words.bias(0.1), "26% high"),
        (words.bias(-1), "10 times too low"),
    ],
)
def test_numbers_read_as_people_write_them(written, expected):
    assert written == expected


def test_each_reason_has_one_number_in_the_order_of_first_use():
    footnotes = Footnotes(["thin; few", None, "old; few; thin."])
    assert footnotes.reasons == ["thin", "few", "old"]
    assert list(footnotes.of("old; thin").items()) == [(1, "thin"), (3, "old")] and footnotes.of(None) == {}

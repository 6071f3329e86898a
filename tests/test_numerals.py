from decimal import Decimal

import pytest

from baliza.numerals import read_number, with_brazilian_marks


@pytest.mark.parametrize(
    ("text", "in_portuguese", "in_english", "with_no_language"),
    [
        ("2.495", "2495", "2.495", "2.495"),
        ("2,495", "2.495", "2495", None),
        ("0,495", "0.495", "0.495", "0.495"),
        (" 2495,50 ", "2495.50", "2495.50", "2495.50"),
        ("-2495.50", "-2495.50", "-2495.50", "-2495.50"),
        ("2.495,50", "2495.50", "2495.50", None),
        ("\u22125", "-5", "-5", None),
        ("1e3", None, None, None),
        ("24.95,5", None, None, None),
    ],
)
def test_the_language_settles_what_a_typed_number_means(text, in_portuguese, in_english, with_no_language):
    for language, expected in (("pt", in_portuguese), ("en", in_english), (None, with_no_language)):
        assert read_number(text, language) == (expected and Decimal(expected))


def test_a_brazilian_number_swaps_both_marks():
    assert with_brazilian_marks("-1,234,567.50") == "-1.234.567,50"

"""Rewrites the numbers and dates in an English text as Brazil writes them."""

import re

from baliza.numerals import with_brazilian_marks

NUMBER = r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:[eE][-+]\d+)?"
_ANY_NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?:[eE][-+]\d+)?(?!\w|\.\w)")
_ISO_DAY = re.compile(r"\b(\d{4})-(\d\d)-(\d\d)(?:\b|T(?=\d))")
_ISO_MONTH = re.compile(r"\b(\d{4})-(0\d|1[0-2])\b")
_PAIR = re.compile(r"(?<=\d) and (?=\d)")
_SPAN = re.compile(r"(?<=\d) to (?=\d)")


def with_decimal_commas(text: str) -> str:
    return _PAIR.sub(" e ", _ANY_NUMBER.sub(lambda number: with_brazilian_marks(number[0]), text))


def with_days_first(text: str) -> str:
    return _SPAN.sub(" a ", _ISO_MONTH.sub(r"\2/\1", _ISO_DAY.sub(_day_first, text)))


def _day_first(found: re.Match[str]) -> str:
    year, month, day = found.groups()
    before_time = " " if found[0].endswith("T") else ""
    return f"{day}/{month}/{year}{before_time}"

"""A desk's own Great Expectations checks, validated without importing that library."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from baliza.catalog.entries.common import Entry, entry_error
from baliza.errors import BadValueError, CatalogError
from baliza.messages import Reason, Text, joined, message
from baliza.names import unknown

Scalar = str | int | bool  # the catalog keeps a decimal or a date as text
CheckArgument = Scalar | tuple[Scalar, ...]

PRICE_COLUMNS = ("day", "series", "period", "field", "unit", "value", "before", "status", "method", "flags")
LIMITS = ("min_value", "max_value")
_NAME = re.compile(r"\w[\w ,.%()/+-]*")
_SWITCHES = ("strict_min", "strict_max", "or_equal")
_LISTS = ("value_set", "column_list")
_RANGE = (*LIMITS, "strict_min", "strict_max")
_PAIR = ("column_A", "column_B")
_BAD_NAME = Reason("check-name-invalid", "a check's name has only letters, digits, spaces and ,.%()/+-")
_BAD_REGEX = Reason("check-regex-invalid", "the regular expression is not valid: {cause}")
_NEEDS_ARGUMENT = Reason("check-needs-argument", "{expectation} needs the argument {name}")
_NEEDS_LIMIT = Reason("check-needs-limit", "{expectation} needs min_value or max_value")
_UNKNOWN_COLUMN = Reason("check-column-unknown", "{cause} (columns: {columns})")


class _Signature(NamedTuple):
    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()


# Only these may be named, and only with these arguments, so that no check can run code or a query.
EXPECTATIONS = {
    "ExpectColumnValuesToBeBetween": _Signature(("column",), (*_RANGE, "mostly")),
    "ExpectColumnValuesToBeInSet": _Signature(("column", "value_set"), ("mostly",)),
    "ExpectColumnValuesToNotBeInSet": _Signature(("column", "value_set"), ("mostly",)),
    "ExpectColumnValuesToBeNull": _Signature(("column",), ("mostly",)),
    "ExpectColumnValuesToNotBeNull": _Signature(("column",), ("mostly",)),
    "ExpectColumnValuesToBeUnique": _Signature(("column",), ("mostly",)),
    "ExpectColumnValuesToMatchRegex": _Signature(("column", "regex"), ("mostly",)),
    "ExpectColumnValuesToNotMatchRegex": _Signature(("column", "regex"), ("mostly",)),
    "ExpectColumnValueLengthsToBeBetween": _Signature(("column",), (*LIMITS, "mostly")),
    "ExpectColumnPairValuesAToBeGreaterThanB": _Signature(_PAIR, ("or_equal", "mostly")),
    "ExpectColumnPairValuesToBeEqual": _Signature(_PAIR, ("mostly",)),
    "ExpectCompoundColumnsToBeUnique": _Signature(("column_list",), ("mostly",)),
    "ExpectColumnDistinctValuesToContainSet": _Signature(("column", "value_set")),
    "ExpectColumnUniqueValueCountToBeBetween": _Signature(("column",), _RANGE),
    "ExpectColumnMinToBeBetween": _Signature(("column",), _RANGE),
    "ExpectColumnMaxToBeBetween": _Signature(("column",), _RANGE),
    "ExpectColumnMeanToBeBetween": _Signature(("column",), _RANGE),
    "ExpectColumnMedianToBeBetween": _Signature(("column",), _RANGE),
    "ExpectColumnStdevToBeBetween": _Signature(("column",), _RANGE),
    "ExpectColumnSumToBeBetween": _Signature(("column",), _RANGE),
    "ExpectTableRowCountToBeBetween": _Signature((), LIMITS),
}


def number_in(value: CheckArgument) -> Decimal | None:
    """Returns the argument as a finite number, or None."""
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None


def _check_argument(name: str, value: CheckArgument) -> None:
    if name in _LISTS and not (isinstance(value, tuple) and value):
        raise BadValueError(message("check-argument-not-a-list", "{name} must be a list of values", name=name))
    if name not in _LISTS and isinstance(value, tuple):
        raise BadValueError(message("check-argument-is-a-list", "{name} must be a single value", name=name))
    if name in _SWITCHES and not isinstance(value, bool):
        raise BadValueError(message("check-argument-not-a-switch", "{name} must be true or false", name=name))
    if name == "mostly" and not 0 < (number_in(value) or 0) <= 1:
        raise BadValueError(message("check-mostly-out-of-range", "mostly must be above 0 and at most 1"))
    if name == "regex":
        try:
            re.compile(str(value))
        except re.error as error:
            raise BadValueError(_BAD_REGEX(cause=str(error))) from error


class OwnCheck(Entry, frozen=True, kw_only=True):
    """One expectation, at the gate of a kind of file or at that of a report's prices."""

    kind: str = ""
    report: str = ""
    expectation: str
    arguments: dict[str, CheckArgument] = {}
    where: dict[str, str | int] = {}  # only the rows whose columns fit these patterns
    blocks: bool = True

    def __post_init__(self) -> None:
        if bool(self.kind) == bool(self.report):
            raise BadValueError(message("check-needs-one-gate", "a check names either a kind of file or a report"))
        if self.expectation not in EXPECTATIONS:
            raise BadValueError(unknown("expectation", self.expectation, EXPECTATIONS))
        needs, takes = EXPECTATIONS[self.expectation]
        for name, value in self.arguments.items():
            if name not in (*needs, *takes):
                raise BadValueError(unknown("argument", name, (*needs, *takes)))
            _check_argument(name, value)
        if lacking := [name for name in needs if name not in self.arguments]:
            raise BadValueError(_NEEDS_ARGUMENT(expectation=self.expectation, name=lacking[0]))
        if "min_value" in takes and self.arguments.keys().isdisjoint(LIMITS):
            raise BadValueError(_NEEDS_LIMIT(expectation=self.expectation))

    @property
    def columns(self) -> list[str]:
        """Names the columns that the expectation reads."""
        listed = self.arguments.get("column_list")
        if isinstance(listed, tuple):
            return [str(column) for column in listed]
        return [str(self.arguments[name]) for name in ("column", *_PAIR) if name in self.arguments]


def refusal(name: str, cause: Text) -> CatalogError:
    return entry_error(joined(["checks", name], ": "), cause)


def require_columns(name: str, check: OwnCheck, known: Collection[str]) -> None:
    for column in (*check.columns, *check.where):
        if column not in known:
            raise refusal(name, _UNKNOWN_COLUMN(cause=unknown("column", column, known), columns=joined(known)))


def verify_checks(checks: Mapping[str, OwnCheck], reports: Collection[str]) -> None:
    """Refuses a check with a bad name, report or price column. The columns of a file are checked at the gate."""
    for name, check in checks.items():
        if not _NAME.fullmatch(name):
            raise refusal(name, _BAD_NAME())
        if check.report and check.report not in reports:
            raise refusal(name, unknown("report", check.report, reports))
        if check.report:
            require_columns(name, check, PRICE_COLUMNS)

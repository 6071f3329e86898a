"""Runs the checks that a desk has added to a gate, and joins their results to the gate's own."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from baliza.catalog.entries.checks import LIMITS, CheckArgument, OwnCheck, number_in, refusal, require_columns
from baliza.catalog.model import Catalog
from baliza.errors import CatalogError
from baliza.messages import Text, counted_message, joined, message
from baliza.names import unknown
from baliza.quality.gate import Check, Suite, cell_text, cells_text, outcome_of, run_suite
from baliza.records.fact import Fact
from baliza.store.journal import Finding, GateResult

CheckedColumns = Mapping[str, Sequence[Any]]  # the cells of each column
_NOT_COLUMNS = ("write_id", "row", "sheet")
_CAN_RUN = message("check-own-checks-run", "the desk's own checks can run")
_CANNOT_RUN = message("found-own-check-cannot-run", "one of the desk's own checks cannot run")
# These expectations limit the column's values. The others limit lengths, counts or statistics.
_LIMITED_BY_VALUES = ("ExpectColumnValuesToBeBetween", "ExpectColumnMinToBeBetween", "ExpectColumnMaxToBeBetween")


class Gated(NamedTuple):
    result: GateResult
    blocking: list[int]  # the positions of the rows that block


def _cell(value: Any) -> Any:
    """Converts a value for a check: a number to a float, a date to ISO text, and a blank to None."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal | int):
        return float(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, tuple):
        value = ", ".join(map(str, value))
    return str(value) if value else None


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def _number(name: str, value: CheckArgument) -> int | float:
    number = number_in(value)
    if number is None:
        raise refusal(name, message("own-check-needs-number", "{value!r} should be a number", value=str(value)))
    return int(number) if number == number.to_integral_value() else float(number)


def _moment(name: str, value: CheckArgument) -> datetime:
    try:
        return datetime.fromisoformat(str(value))
    except ValueError:
        cause = message("own-check-needs-date", "{value!r} should be a date, as 2024-03-25", value=str(value))
        raise refusal(name, cause) from None


def _example(check: OwnCheck, table: CheckedColumns) -> Any:
    """Returns the first filled cell of the check's columns, which shows their type."""
    return next((cell for column in check.columns for cell in table[column] if cell is not None), "")


def _limits_dates(check: OwnCheck, table: CheckedColumns) -> bool:
    return check.expectation in _LIMITED_BY_VALUES and isinstance(_example(check, table), date)


def _arguments(name: str, check: OwnCheck, table: CheckedColumns) -> dict[str, Any]:
    """Converts the check's arguments to the type of its column."""
    is_numeric = isinstance(_cell(_example(check, table)), float)
    arguments: dict[str, Any] = dict(check.arguments)
    for key, value in check.arguments.items():
        if key == "value_set" and isinstance(value, tuple):
            arguments[key] = [_number(name, each) if is_numeric else _text(each) for each in value]
        elif key in LIMITS and _limits_dates(check, table):
            arguments[key] = _moment(name, value)
        elif key in (*LIMITS, "mostly"):
            arguments[key] = _number(name, value)
        elif key == "column_list":
            arguments[key] = check.columns
        elif key == "regex":
            arguments[key] = str(value)
    if "column_A" in arguments:
        arguments["ignore_row_if"] = "either_value_is_missing"
    return arguments


def _chosen(check: OwnCheck, table: CheckedColumns, count: int) -> list[int]:
    """The positions of the rows that the check is about."""
    positions = list(range(count))
    for column, pattern in check.where.items():
        cells = table[column]
        positions = [at for at in positions if fnmatchcase(_text(cells[at]), str(pattern))]
    return positions


def _run(name: str, check: OwnCheck, table: CheckedColumns, gate: Suite) -> Gated | None:
    """Runs one of the desk's checks. Returns None if its `where` matches no row."""
    import pandas as pd

    require_columns(name, check, table.keys())
    arguments = _arguments(name, check, table)
    positions = _chosen(check, table, len(gate.frame))
    if not positions:
        return None
    columns = {column: [_cell(table[column][at]) for at in positions] for column in ("day", *check.columns)}
    if _limits_dates(check, table):
        (column,) = check.columns
        columns[column] = [cell and datetime.fromisoformat(cell) for cell in columns[column]]

    def label(at: int) -> Text:
        cells = {column: table[column][positions[at]] for column in check.columns}
        return joined([gate.label(positions[at]), cells_text(cells)], ": ")

    found = message("found-own-check-not-met", "the desk's check {name!r} was not met", name=name)
    suite = gate._replace(
        frame=pd.DataFrame(columns, dtype=object).infer_objects(),
        checks=[Check(name, check.expectation, arguments, says="", blocks=check.blocks, found=found)],
        label=label,
    )
    try:
        result, failing = run_suite(suite)
    except (RuntimeError, ValueError, TypeError) as error:
        cause = message(
            "own-check-cannot-run",
            "{expectation} cannot run with these arguments on these columns",
            expectation=check.expectation,
        )
        raise refusal(name, cause) from error
    blocking = [positions[at] for at in failing]
    if result.findings and not result.findings[0].count:
        # A check on all rows together, such as a mean, names no row, so it stops them all.
        (outcome,) = json.loads(result.validation)["results"]
        observed = counted_message(
            "own-check-observed",
            "over {count} row, it finds {observed}",
            "over {count} rows, it finds {observed}",
            count=len(positions),
            observed=cell_text(outcome["result"].get("observed_value")),
        )
        result.findings[0].rows = [observed]
        blocking = positions if check.blocks else []
    return Gated(result, blocking)


def _joined(gated: Gated, more: Gated) -> Gated:
    document = json.loads(gated.result.validation)
    document["results"] += json.loads(more.result.validation)["results"]
    evaluated = len(document["results"])
    successful = sum(outcome["success"] for outcome in document["results"])
    document["success"] = successful == evaluated
    document["statistics"] = {
        "evaluated_expectations": evaluated,
        "successful_expectations": successful,
        "unsuccessful_expectations": evaluated - successful,
        "success_percent": 100 * successful / evaluated,
    }
    findings = [*gated.result.findings, *more.result.findings]
    result = gated.result._replace(outcome=outcome_of(findings), findings=findings, validation=json.dumps(document))
    return Gated(result, sorted({*gated.blocking, *more.blocking}))


def run_with_own_checks(
    suite: Suite, checks: Mapping[str, OwnCheck], make_table: Callable[[], CheckedColumns]
) -> Gated:
    """Runs the suite, then each of the desk's checks on the same rows. Raises CatalogError if one cannot run."""
    gated = Gated(*run_suite(suite))
    table = make_table() if checks else {}
    for name, check in checks.items():
        if more := _run(name, check, table, suite):
            gated = _joined(gated, more)
    return gated


def require_kinds(catalog: Catalog, kinds: Collection[str]) -> None:
    """Raises CatalogError if a check names an unknown kind, since that check would never run."""
    for name, check in catalog.data.checks.items():
        if check.kind and check.kind not in kinds:
            raise refusal(name, unknown("kind", check.kind, kinds))


def _table_of(rows: Sequence[Fact]) -> CheckedColumns:
    """A column for each field of the rows, as they are stored."""
    examples = {type(row): row for row in rows}.values()
    names = dict.fromkeys(
        name
        for row in examples
        for name in row.__struct_fields__
        if name not in _NOT_COLUMNS and not isinstance(getattr(row, name), dict)
    )
    return {name: [getattr(row, name, None) for row in rows] for name in names}


def gate_file(suite: Suite, catalog: Catalog, rows: Sequence[Fact]) -> Gated:
    """Runs a file's suite and the desk's checks for its kind. A check that cannot run blocks the whole file."""
    checks = {name: check for name, check in catalog.data.checks.items() if check.kind == suite.name}
    try:
        return run_with_own_checks(suite, checks, lambda: _table_of(rows))
    except CatalogError as error:
        result, blocking = run_suite(suite)
        findings = [*result.findings, Finding(_CAN_RUN, blocks=True, count=0, rows=[error.reason], found=_CANNOT_RUN)]
        return Gated(result._replace(outcome="blocked", findings=findings), blocking)

"""All calls to Great Expectations: running a suite of checks on a table, and rendering a result as a page.

The library takes seconds to import, so it is imported at first use.
"""

import gc
import json
import logging
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from baliza.memory import collector_paused
from baliza.messages import Argument, Reason, Text, as_text, column_name, joined, message
from baliza.store import texts
from baliza.store.journal import Finding, GateOutcome, GateResult

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS_NAMED = 500
_ONE_AT_A_TIME = threading.Lock()  # Great Expectations keeps its context in a global
# Great Expectations files a result, and then its page, under SUITE/RUN NAME/RUN TIME/BATCH.
_RESULT_FILE = "uncommitted/validations/suite/run/20000101T000000.000000Z/batch.json"
_PAGE_FILE = "uncommitted/data_docs/local_site/validations/suite/run/20000101T000000.000000Z/batch.html"
_BLANK_CELL = message("gate-blank-cell", "(blank)")


class Check(NamedTuple):
    """One Great Expectations expectation, and the words for its failure."""

    name: Text  # what should hold, as "no large jump"
    expectation: str
    arguments: dict[str, Any]
    # Describes a failing row, or the whole table if the check names no rows. The row's cells fill the holes of a
    # `Reason`, or of a plug-in's string such as "{value:g} is too high".
    says: Text | Reason
    blocks: bool = True
    found: Text = ""  # what a failure means, as "a large jump"


class Suite(NamedTuple):
    """A table, and the checks to run on it."""

    name: str
    frame: "pd.DataFrame"
    checks: list[Check]
    label: Callable[[int], Text]  # names the row at a position
    first_day: date
    last_day: date


def at_least(
    name: Text, larger: str, smaller: str, *, says: Text | Reason, blocks: bool = True, found: Text = ""
) -> Check:
    """Checks that `larger` is never below `smaller`, in the rows that have both."""
    arguments = {"column_A": larger, "column_B": smaller, "or_equal": True, "ignore_row_if": "either_value_is_missing"}
    return Check(name, "ExpectColumnPairValuesAToBeGreaterThanB", arguments, says=says, blocks=blocks, found=found)


def within(
    name: Text,
    column: str,
    *,
    low: float | None = None,
    high: float | None = None,
    says: Text | Reason,
    blocks: bool = True,
    found: Text = "",
) -> Check:
    """Checks that a column stays between two limits, inclusive."""
    arguments = {"column": column, "min_value": low, "max_value": high}
    return Check(name, "ExpectColumnValuesToBeBetween", arguments, says=says, blocks=blocks, found=found)


def one_of(
    name: Text, column: str, values: list[Any], *, says: Text | Reason, blocks: bool = True, found: Text = ""
) -> Check:
    """Checks that a column holds only the given values."""
    arguments = {"column": column, "value_set": values}
    return Check(name, "ExpectColumnValuesToBeInSet", arguments, says=says, blocks=blocks, found=found)


@cache
def great_expectations() -> Any:
    """Imports the library, with its logging and warnings quietened, and returns it."""
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore"), collector_paused():
        import great_expectations

        gc.freeze()  # its objects live as long as the process, so no collection need look at them
    return great_expectations


@contextmanager
def _new_context(folder: str | None = None) -> Iterator[Any]:
    """Yields a context that keeps its stores in `folder`, or else in memory. Other threads wait meanwhile."""
    gx = great_expectations()
    from great_expectations.data_context.types import base

    stores = base.FilesystemStoreBackendDefaults(folder) if folder else base.InMemoryStoreBackendDefaults()
    config = base.DataContextConfig(
        store_backend_defaults=stores, progress_bars={"globally": False}, analytics_enabled=False
    )
    with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
        yield gx.get_context(config, mode="ephemeral")


def library_page(validation: dict[str, Any]) -> str:
    """Returns the HTML that Great Expectations' own Data Docs give for one validation result."""
    with tempfile.TemporaryDirectory() as folder, _new_context(folder) as context:
        result_file = Path(folder, _RESULT_FILE)
        result_file.parent.mkdir(parents=True)
        result_file.write_text(json.dumps(validation))
        context.build_data_docs(build_index=False)
        return Path(folder, _PAGE_FILE).read_bytes().decode()


def _validate(suite: Suite) -> Any:
    gx = great_expectations()
    # Each suite gets a new data source: validators that share one have checked the wrong batch.
    with _new_context() as context:
        batch = context.data_sources.add_pandas("baliza").read_dataframe(suite.frame, asset_name="batch")
        expectations = [
            getattr(gx.expectations, check.expectation)(
                **check.arguments,
                description=str(check.name),
                severity="critical" if check.blocks else "warning",
                meta={"check": number, "name": texts.encoded(check.name)},
            )
            for number, check in enumerate(suite.checks)
        ]
        result_format = {"result_format": "COMPLETE", "return_unexpected_index_query": False}
        return batch.validate(
            gx.ExpectationSuite(name=suite.name, expectations=expectations), result_format=result_format
        )


def outcome_of(findings: list[Finding]) -> GateOutcome:
    if any(finding.blocks for finding in findings):
        return "blocked"
    return "warned" if findings else "passed"


def _is_same_finding(stored: Finding, found: Finding) -> bool:
    if stored.found or not all(isinstance(row, str) for row in stored.rows):
        return stored == found
    # An earlier release stored only English, which today's codes cannot be compared with.
    return stored.count == found.count


def blocks_alike(stored: GateResult, result: GateResult) -> bool:
    """Whether a new result of a file blocks it for the same causes as its stored result."""
    before = [finding for finding in stored.findings if finding.blocks]
    now = [finding for finding in result.findings if finding.blocks]
    return stored.outcome == result.outcome and len(before) == len(now) and all(map(_is_same_finding, before, now))


def check_name(outcome: Mapping[str, Any]) -> Text:
    """Returns the name of the check that has this outcome in a validation result."""
    config = outcome["expectation_config"]
    return texts.decoded(config["description"], config["meta"].get("name", ""))


def cell_text(cell: Any) -> Text:
    """Turns a table's cell into a text. A float keeps ten digits, which hides its binary noise."""
    if cell is None or cell == "":
        return _BLANK_CELL
    if isinstance(cell, float):
        return as_text(Decimal(f"{cell:.10g}"))
    if isinstance(cell, list | tuple):
        return joined(map(cell_text, cell))
    return as_text(cell) if isinstance(cell, Argument) else str(cell)


def cells_text(cells: Mapping[str, Any]) -> Text:
    """Writes cells with their columns, as "value = 20; floor = 50.1"."""
    return joined((joined([column_name(column), cell_text(cell)], " = ") for column, cell in cells.items()), "; ")


def _argument(column: str, cell: Any) -> Argument:
    if column == "day" and isinstance(cell, str):  # checks read days as ISO text
        return date.fromisoformat(cell)
    return int(cell) if column == "count" else cell_text(cell)


def _said_of(says: Text | Reason, row: dict[Any, Any]) -> Text:
    if isinstance(says, Reason):
        return says(**{name: _argument(name, row[name]) for name in says.holes})
    return says.format_map(row) if isinstance(says, str) and row else says


def run_suite(suite: Suite) -> tuple[GateResult, list[int]]:
    """Returns the result, and the positions of the rows that block."""
    validation = _validate(suite)
    failures = {}
    for outcome in validation.results:
        # These two lists can be as long as the table, so they are not stored.
        positions = outcome.result.pop("unexpected_index_list", None) or []
        outcome.result.pop("unexpected_list", None)
        if not outcome.success:
            failures[outcome.expectation.meta["check"]] = (outcome, positions)
    findings = []
    blocking: set[int] = set()
    for number in sorted(failures):
        check = suite.checks[number]
        outcome, positions = failures[number]
        if not outcome.result:
            raise RuntimeError(f"the check {check.name!r} could not run: {outcome.exception_info}")
        named = suite.frame.iloc[positions[:MAX_ROWS_NAMED]].to_dict("index")
        rows = [joined([suite.label(int(at)), _said_of(check.says, row)], ": ") for at, row in named.items()]  # type: ignore[call-overload]
        rows = rows or [_said_of(check.says, {})]
        findings.append(Finding(check.name, check.blocks, len(positions), rows, found=check.found))
        blocking.update(positions if check.blocks else ())
    document = validation.to_json_dict()
    document["meta"] = {"great_expectations_version": document["meta"].get("great_expectations_version")}
    result = GateResult(
        outcome=outcome_of(findings),
        findings=findings,
        row_count=len(suite.frame),
        first_day=suite.first_day,
        last_day=suite.last_day,
        validation=json.dumps(document),
    )
    return result, sorted(blocking)

"""Runs one suite with Great Expectations, which is imported only here and only when a gate runs."""

import gc
import json
import logging
import os
import threading
import warnings
from collections.abc import Callable
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from baliza.memory import collector_paused
from baliza.quality.configurations import configurations_kept
from baliza.quality.deferred import deferring
from baliza.store.journal import Finding, GateOutcome, GateResult

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS_NAMED = 500
_ONE_AT_A_TIME = threading.Lock()  # Great Expectations keeps its context in a global


class Check(NamedTuple):
    """One Great Expectations expectation, and the words for its failure."""

    name: str
    expectation: str
    arguments: dict[str, Any]
    says: str  # of a failing row, filled from its columns; of the whole table if the check has no rows
    blocks: bool = True


class Suite(NamedTuple):
    """A table, and the checks to run on it."""

    name: str
    frame: "pd.DataFrame"
    checks: list[Check]
    label: Callable[[int], str]  # names the row at a position
    first_day: date
    last_day: date


def at_least(name: str, larger: str, smaller: str, *, says: str, blocks: bool = True) -> Check:
    """One column is never below another, in rows that have both."""
    arguments = {"column_A": larger, "column_B": smaller, "or_equal": True, "ignore_row_if": "either_value_is_missing"}
    return Check(name, "ExpectColumnPairValuesAToBeGreaterThanB", arguments, says=says, blocks=blocks)


def within(
    name: str, column: str, *, low: float | None = None, high: float | None = None, says: str, blocks: bool = True
) -> Check:
    """A column stays between two limits, which are allowed themselves."""
    arguments = {"column": column, "min_value": low, "max_value": high}
    return Check(name, "ExpectColumnValuesToBeBetween", arguments, says=says, blocks=blocks)


def one_of(name: str, column: str, values: list[Any], *, says: str, blocks: bool = True) -> Check:
    """A column holds only these values."""
    return Check(name, "ExpectColumnValuesToBeInSet", {"column": column, "value_set": values}, says=says, blocks=blocks)


@cache
def great_expectations() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    # Only its tests of distributions use these two, which are a third of its time and memory.
    with warnings.catch_warnings(action="ignore"), collector_paused(), deferring("scipy.stats", "altair"):
        import great_expectations

        gc.freeze()  # its objects live as long as the process, so no collection need look at them
    return great_expectations


def _batch_of(frame: "pd.DataFrame") -> Any:
    """In a fresh context each time: validators that share a data source have checked the wrong batch."""
    gx = great_expectations()
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    # The source is made whole before it is added, since a context writes out its settings at each change.
    source = gx.datasource.fluent.PandasDatasource(name="baliza")
    asset = source.add_dataframe_asset("batch")
    context.data_sources.add_pandas(source)
    return asset.get_batch(asset.build_batch_request({"dataframe": frame}))


def _validate(suite: Suite) -> Any:
    gx = great_expectations()
    with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"), configurations_kept(gx.expectations.Expectation):
        batch = _batch_of(suite.frame)
        expectations = [
            getattr(gx.expectations, check.expectation)(
                **check.arguments,
                description=check.name,
                severity="critical" if check.blocks else "warning",
                meta={"check": position},
            )
            for position, check in enumerate(suite.checks)
        ]
        result_format = {"result_format": "COMPLETE", "return_unexpected_index_query": False}
        return batch.validate(
            gx.ExpectationSuite(name=suite.name, expectations=expectations), result_format=result_format
        )


def outcome_of(findings: list[Finding]) -> GateOutcome:
    if any(finding.blocks for finding in findings):
        return "blocked"
    return "warned" if findings else "passed"


def run_suite(suite: Suite) -> tuple[GateResult, list[int]]:
    """The result, and the positions of the rows that block."""
    validation = _validate(suite)
    findings = []
    blocking: set[int] = set()
    for outcome in sorted(validation.results, key=lambda outcome: outcome.expectation_config.meta["check"]):
        check = suite.checks[outcome.expectation_config.meta["check"]]
        positions = outcome.result.pop("unexpected_index_list", None) or []
        outcome.result.pop("unexpected_list", None)
        if outcome.success:
            continue
        if not outcome.result:
            raise RuntimeError(f"the check {check.name!r} could not run: {outcome.exception_info}")
        named = suite.frame.iloc[positions[:MAX_ROWS_NAMED]].to_dict("index")
        rows = [f"{suite.label(int(at))}: {check.says.format_map(row)}" for at, row in named.items()]  # type: ignore[call-overload]
        findings.append(Finding(check.name, check.blocks, len(positions), rows or [check.says]))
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

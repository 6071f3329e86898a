"""Checks a publisher's file against what the publisher said before."""

from datetime import date
from typing import Any

from baliza.messages import Reason, counted_message, grouped, message
from baliza.quality.batch import Batch, Columns, GateRules, PublisherFile
from baliza.quality.gate import Check, within
from baliza.records.fact import Fact

HISTORY_CHECK = message("check-history-unchanged", "history is as it was")
_CHANGED = Reason("publisher-changed-day", "the publisher has changed {day}")


def _figures(fact: Fact) -> Any:
    return getattr(fact, "hours", None) or getattr(fact, "value", None)


def _history_check(batch: Batch, rules: GateRules, columns: Columns) -> Check:
    """A few revised figures warn. A wholesale revision blocks."""
    compared = [change for change in batch.changes if change.earlier and not change.earlier.is_stand_in]
    revised = [
        change.fact for change in compared if change.earlier and _figures(change.earlier) != _figures(change.fact)
    ]
    revised_day_by_row = {fact.row: fact.day for fact in revised}
    columns["revised"] = [int(revised_day_by_row.get(row.row) == row.day) for row in batch.rows]
    in_file = len({row.key for row in batch.rows}) // rules.rows_per_fact
    main_sort = type(batch.rows[0]) if rules.rows_per_fact == 1 else Fact
    new = sum(isinstance(change.fact, main_sort) for change in batch.changes) - len(compared)
    known = max(1, in_file - new)
    are_many = len(revised) >= batch.catalog.number("gate.revised-rows-block", batch.today)
    are_most = len(revised) * 100 > known * batch.catalog.number("gate.revised-share-blocks", batch.today)
    return within(
        HISTORY_CHECK,
        "revised",
        low=0,
        high=0,
        says=_CHANGED,
        blocks=are_many and are_most,
        found=message("found-history-changed", "past figures have changed"),
    )


def _length_check(batch: Batch, file: PublisherFile, rules: GateRules) -> Check:
    says = counted_message(
        "file-has-fewer-rows",
        "it has {count} row, and the last file of this name had {before}",
        "it has {count} rows, and the last file of this name had {before}",
        count=len(batch.rows),
        before=grouped(file.rows_last_time),
    )
    return Check(
        name=message("check-file-no-shorter", "it is no shorter than last time"),
        expectation="ExpectTableRowCountToBeBetween",
        arguments={"min_value": int(file.rows_last_time * rules.least_share_kept)},
        says=says,
        found=message("found-file-shorter", "the file is shorter than last time"),
        blocks=file.fetched,
    )


def _freshness_check(batch: Batch, fresh_through: date) -> Check:
    newest = max(row.day for row in batch.rows)
    return Check(
        name=message("check-file-fresh", "it is fresh"),
        expectation="ExpectColumnMaxToBeBetween",
        arguments={"column": "day_number", "min_value": fresh_through.toordinal()},
        says=message(
            "file-ends-early", "it ends on {newest}, and should reach {due}", newest=newest, due=fresh_through
        ),
        found=message("found-file-stale", "the file is out of date"),
        blocks=False,
    )


def publisher_checks(batch: Batch, rules: GateRules, columns: Columns) -> list[Check]:
    """Returns the checks of a publisher's file. A desk table gets none, since it may revise anything."""
    file = batch.edition
    if file is None:
        return []
    checks = [_history_check(batch, rules, columns)]
    if file.rows_last_time:
        checks.append(_length_check(batch, file, rules))
    if file.fresh_through:
        checks.append(_freshness_check(batch, file.fresh_through))
    return checks

"""Enters a deal, bid or offer heard on a call. It is loaded as a one-row file, so it meets the same checks."""

import csv
import hashlib
import io
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza import clock
from baliza.calendars.days import DAY
from baliza.editing.provisional import provisional_assessment
from baliza.errors import FileError, Problem
from baliza.ingest.loading import load_bytes
from baliza.messages import Joined, Message, Text, joined, marked, message
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.model.snapshot import Assessed, Verdict
from baliza.records.submissions import Deal
from baliza.runs.owed_files import after_storing
from baliza.runs.restate import restate_after_load
from baliza.store import facts
from baliza.workspace import Workspace

_KIND = "deals"


class Entered(NamedTuple):
    key: str
    is_new: bool


class MarketVerdict(NamedTuple):
    """What one market makes of a deal."""

    assessment: Assessed  # from the submissions in hand
    verdict: Verdict
    is_published: bool  # if it is, the deal can no longer move it


def _cell(value: str | Decimal) -> str:
    """Writes a value for the file. 1.250 becomes 1.2500, so that the reader cannot take it for 1250."""
    if isinstance(value, str):
        return " ".join(value.split())
    text = format(value, "f")
    _, _, decimals = text.partition(".")
    return f"{text}0" if len(decimals) == 3 else text


def _as_file(cells: Mapping[str, str]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows([cells.keys(), cells.values()])
    return stream.getvalue().encode()


def _without_row(found: Text) -> Text:
    """Drops the row's number from what a gate found, since the editor filled in a form and saw no file."""
    match found:
        case Message(arguments={"row": _, "cause": cause}):
            return cause
        case Joined(parts=(Message(arguments={"row": _}), *causes)):
            return joined(causes, found.separator)
    return found


def enter(workspace: Workspace, columns: Mapping[str, str | Decimal], author: str) -> Entered:
    """Loads one deal, given the columns of the deals table but for its id. A refused deal is not quarantined.

    The id comes from what was entered, so a form that is sent twice makes one deal.
    """
    cells = {name: _cell(value) for name, value in columns.items() if value != "" or name == "volume"}
    key = f"call-{hashlib.sha256(_as_file(cells)).hexdigest()[:10]}"
    if facts.by_key(workspace.database, Deal, key):
        return Entered(key, is_new=False)
    content = _as_file({"id": key, "received_at": clock.now().isoformat(timespec="seconds"), **cells})
    for dry_run in (True, False):
        loaded = load_bytes(
            workspace,
            _KIND,
            f"{key}.csv",
            content,
            origin=marked("entered on the desk"),
            author=author,
            date_order="day-first",
            dry_run=dry_run,
        )
        if loaded.stopped and loaded.result:
            rows = [row for finding in loaded.result.findings if finding.blocks for row in finding.rows]
            raise FileError(Problem(0, _without_row(row)) for row in rows)
    with after_storing(message("entered-deal-is-stored", "The report is entered and stored.")):
        restate_after_load(workspace, _KIND)
    return Entered(key, is_new=True)


def _assessment_days(calculator: Calculator, deal: Deal, is_continuous: bool) -> list[date]:
    """The days on which a deal could count. A market with no break counts a deal after the close on its next day."""
    first = calculator.schedule.on_or_after(deal.day)
    if is_continuous:
        return [first, calculator.schedule.on_or_after(first + DAY)]
    return [first]


def bearings(workspace: Workspace, deal: Deal) -> list[MarketVerdict]:
    """The verdict of each market that the deal could belong to, those that use it first."""
    found = []
    for series, market in workspace.catalog.data.markets.items():
        if market.product != deal.product or not workspace.plan.calculators_of(series):
            continue
        calculator = workspace.plan.lead_calculator(series)
        for day in _assessment_days(calculator, deal, market.continuous):
            snapshot = workspace.snapshot(day, day)
            stored = snapshot.assessed(calculator.report, day)
            for period in calculator.periods(day):
                assessment = provisional_assessment(workspace, series, period=period, day=day, snapshot=snapshot)
                is_published = (series, period) in stored and stored[series, period].state == "published"
                found += [
                    MarketVerdict(assessment, verdict, is_published)
                    for verdict in assessment.verdicts
                    if verdict.submission_id == deal.key
                ]
    return sorted(found, key=lambda each: ("used", "held", "excluded").index(each.verdict.outcome))

"""Enters, amends or cancels a deal on the desk. Each is loaded as a one-row file, so it meets the same checks."""

import csv
import hashlib
import io
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza import clock
from baliza.calendars.days import DAY
from baliza.editing.acts import check_not_amended
from baliza.editing.provisional import provisional_assessment
from baliza.editing.store_acts import Signature, store
from baliza.errors import BalizaError, ConflictError, FileError, NotFoundError, Problem
from baliza.ingest.loading import AMENDED_ON_DESK, ENTERED, load_bytes
from baliza.messages import Joined, Message, Text, joined, message
from baliza.names import slug
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.model.snapshot import Assessed, Verdict
from baliza.records.acts import Amendment
from baliza.records.submissions import AMENDED, CANCELLED, Deal
from baliza.runs.restate import restate, restate_after_load
from baliza.store import facts
from baliza.workspace import Workspace

_KIND = "deals"
_TEXT_COLUMNS = (
    "type", "unit", "volume_unit", "tax_basis", "price_type", "basis", "origin", "mill", "period", "basis_month",
    "buyer", "seller", "linked_to", "specification", "note",
)  # fmt: skip


class Entered(NamedTuple):
    key: str
    is_new: bool


class MarketVerdict(NamedTuple):
    """What one market makes of a deal."""

    assessment: Assessed  # from the submissions in hand
    verdict: Verdict
    is_published: bool  # if it is, the deal can no longer move it
    is_too_late: bool  # the published price was made without the deal, or with other terms of it


def cell_of(value: str | Decimal) -> str:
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


def _load(workspace: Workspace, name: str, cells: Mapping[str, str], *, origin: str, author: str) -> None:
    """Loads a one-row file. It is tried first, so that a slip in a form leaves nothing in quarantine."""
    for dry_run in (True, False):
        loaded = load_bytes(
            workspace,
            _KIND,
            f"{name}.csv",
            _as_file(cells),
            origin=origin,
            author=author,
            again=True,  # a deal may be amended back to what it was
            date_order="day-first",
            dry_run=dry_run,
        )
        if loaded.stopped and loaded.result:
            rows = [row for finding in loaded.result.findings if finding.blocks for row in finding.rows]
            raise FileError(Problem(0, _without_row(row)) for row in rows)


def enter(workspace: Workspace, columns: Mapping[str, str], author: str) -> Entered:
    """Loads one deal, given the cells of the deals table but for its id.

    The id comes from what was entered, so a form that is sent twice makes one deal.
    """
    cells = {name: cell for name, cell in columns.items() if cell or name == "volume"}
    key = f"call-{hashlib.sha256(_as_file(cells)).hexdigest()[:10]}"
    if facts.by_key(workspace.database, Deal, key):
        return Entered(key, is_new=False)
    received = clock.now().isoformat(timespec="seconds")
    _load(workspace, key, {"id": key, "received_at": received, **cells}, origin=ENTERED, author=author)
    restate_after_load(workspace, _KIND)
    return Entered(key, is_new=True)


def deal_called(workspace: Workspace, key: str) -> Deal:
    deal = facts.by_key(workspace.database, Deal, key)
    if deal is None:
        raise NotFoundError(message("no-deal-with-id", "there is no deal with the id {id!r}", id=key))
    return deal


def columns_of(deal: Deal) -> dict[str, str | Decimal]:
    """The row of the deals table that gives this deal, but for its status."""
    columns: dict[str, str | Decimal] = {name: getattr(deal, name) for name in _TEXT_COLUMNS}
    columns |= {
        "traded_at": deal.at.isoformat(),
        "received_at": deal.received_at.isoformat() if deal.received_at else "",
        "price": deal.price,
        "volume": deal.volume or "",
        "destination": "+".join(deal.destinations),
        "delivery_start": str(deal.delivery_start or ""),
        "delivery_end": str(deal.delivery_end or ""),
        "contract": "term" if deal.term else "",
    }
    return columns | deal.measures


def _store_version(
    workspace: Workspace, deal: Deal, changes: Mapping[str, str], status: str, signature: Signature
) -> None:
    """Stores a deal's next version, and who made it. Call it in one transaction, which a refusal rolls back."""
    check_not_amended(deal, signature)
    signed = signature.checked()
    before = {name: cell_of(value) for name, value in columns_of(deal).items()}
    after = {**before, **changes, "id": deal.id, "source": deal.source, "product": deal.product}
    cells = {name: cell for name, cell in after.items() if cell or name == "volume"}
    _load(
        workspace,
        f"{status}-{slug(deal.key)}",
        cells | {"status": status},
        origin=AMENDED_ON_DESK,
        author=signed["author"],
    )
    stored = deal_called(workspace, deal.key)
    now = {name: cell_of(value) for name, value in columns_of(stored).items()}
    differences = tuple(
        (name, before.get(name, ""), now.get(name, "")) for name in before | now if before.get(name) != now.get(name)
    )
    if stored.write_id == deal.write_id and after["traded_at"] != before["traded_at"]:
        raise BalizaError(message("amendment-hits-another-deal", "another deal of that trade date has the same id"))
    if status == AMENDED and deal.is_live and not differences:
        raise BalizaError(message("amendment-changes-nothing", "the deal already has those terms"))
    amendment = Amendment(
        day=stored.day, submission_id=deal.key, changes=differences, cancels=status == CANCELLED, **signed
    )
    store(workspace, [amendment], signature, even_if_same=True)
    restate(workspace)


def amend(workspace: Workspace, key: str, changes: Mapping[str, str], signature: Signature) -> None:
    """Gives some of a deal's columns new cells. Its id, source and product stay, and so does a published price."""
    _store_version(workspace, deal_called(workspace, key), changes, AMENDED, signature)


def cancel(workspace: Workspace, key: str, signature: Signature) -> None:
    deal = deal_called(workspace, key)
    if deal.status == CANCELLED:
        raise ConflictError(message("deal-already-cancelled", "{id} is already cancelled", id=key))
    _store_version(workspace, deal, {}, CANCELLED, signature)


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
                published_with = stored[series, period].verdicts if is_published else assessment.verdicts
                found += [
                    MarketVerdict(assessment, verdict, is_published, is_too_late=verdict not in published_with)
                    for verdict in assessment.verdicts
                    if verdict.submission_id == deal.key
                ]
    return sorted(found, key=lambda each: ("used", "held", "excluded").index(each.verdict.outcome))

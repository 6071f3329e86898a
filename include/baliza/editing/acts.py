"""Rulings, judgements and approvals. Each records who, when and why, and its effect is published at once."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from baliza.desk_tables.judgements import checked_judgement
from baliza.editing.store_acts import Signature, check_bounds, record, store
from baliza.errors import BalizaError, ConflictError, NotFoundError
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import Approval, Judgement, Ruling
from baliza.records.submissions import Deal, FreightSubmission, Submission
from baliza.runs.compute import RunOutcome
from baliza.runs.restate import restate
from baliza.store import facts, prices
from baliza.workspace import Workspace

_FIRST_USE = "#1"  # editors may type ID#1, but the first submission with an id has the bare id as its key


def _submissions_called(workspace: Workspace, sort: type[Submission], name: str, is_key: bool) -> list[Submission]:
    """The submissions that a name could mean. `D7` means all with that id, and `D7#2` the second of them."""
    database = workspace.database
    if not is_key and (found := facts.bearing_id(database, sort, name)):
        return list(found)
    submission = facts.by_key(database, sort, name) or facts.by_key(database, sort, name.removesuffix(_FIRST_USE))
    return [submission] if submission else []


def submission_named(
    workspace: Workspace, submission_id: str, series: str, sort: type[Submission] | None
) -> Submission:
    """Finds the one submission with this id, or says why it cannot. With `sort`, the id is an exact key."""
    sorts: list[type[Submission]] = [sort] if sort else [Deal, FreightSubmission]
    market = workspace.catalog.data.markets.get(series)
    if series:
        sorts = [Deal] if market else [FreightSubmission]
    found = [
        each for one in sorts for each in _submissions_called(workspace, one, submission_id, is_key=sort is not None)
    ]
    if not found:
        raise NotFoundError(f"there is no deal or freight report with the id {submission_id!r}")
    if market:
        found = [each for each in found if each.product == market.product] or found
    if len({type(each) for each in found}) > 1:
        raise BalizaError(f"both a deal and a freight report have the id {submission_id!r}; name the series")
    if len(found) > 1:
        listing = "\n".join(
            f"  {submission_id}#{each.use}: {each.product}, {each.day}, price {each.price}, source {each.source}"
            for each in sorted(found, key=lambda each: each.use)
        )
        raise BalizaError(f"{len(found)} reports have the id {submission_id!r}. Name one of these:\n{listing}")
    return found[0]


def rule(
    workspace: Workspace,
    submission_id: str,
    admit: bool,
    signature: Signature,
    series: str = "",
    sort: type[Submission] | None = None,
) -> list[RunOutcome]:
    """Admit or exclude a submission, in one market or in all. A price already published does not move."""
    if series:
        workspace.plan.lead_calculator(series)
    submission = submission_named(workspace, submission_id, series, sort)
    if signature.seen is not None and submission.write_id > signature.seen:
        raise ConflictError(f"{submission_id} has just been amended. Nothing was saved; look again.")
    ruling = Ruling(
        day=submission.day,
        series=series,
        submission_id=submission.key,
        submission_write_id=submission.write_id,
        admit=admit,
        **signature.checked(),
    )
    return record(workspace, [ruling], signature)


def judge(
    workspace: Workspace,
    series: str,
    day: date,
    low: Decimal,
    high: Decimal,
    signature: Signature,
    period: str = "",
    fallback_only: bool = False,
) -> list[RunOutcome]:
    judgement = Judgement(
        day=day, series=series, period=period, low=low, high=high, fallback_only=fallback_only, **signature.checked()
    )
    try:
        checked_judgement(workspace.catalog, judgement)
    except ValueError as error:
        raise BalizaError(str(error)) from error
    check_bounds(workspace, series, workspace.plan.lead_calculator(series).shapes[0].unit, [low, high])
    if any(row.period == judgement.period for _, row in prices.versions(workspace.database, series, day)):
        raise ConflictError(f"{series} is already published for {day}, so it changes only by a correction")
    return record(workspace, [judgement], signature)


def approve(workspace: Workspace, seen: Mapping[tuple[str, str, date], str], signature: Signature) -> list[RunOutcome]:
    """Approves pending prices, unless one has moved from the values in `seen` (by series, period and day)."""
    if not seen:
        raise BalizaError("nothing is pending there")
    days = [day for _, _, day in seen]
    current = {key_of(state): state.seen for state in prices.pending(workspace.database, min(days), max(days))}
    for key, values in seen.items():
        if current.get(key) != values:
            happened = f"has moved to {current[key]}" if key in current else "is no longer pending"
            raise ConflictError(f"{key[0]} of {key[2]} {happened}. Nothing was approved; look again.")
    approvals = [
        Approval(series=series, period=period, day=day, seen=values, **signature.checked())
        for (series, period, day), values in seen.items()
    ]
    store(workspace, approvals, signature, even_if_same=True)
    return restate(workspace)


def key_of(state: Assessed) -> tuple[str, str, date]:
    return state.series, state.period, state.day

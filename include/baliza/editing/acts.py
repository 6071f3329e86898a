"""Rulings, judgements and approvals. Each records who, when and why, and its effect is published at once."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal

from baliza.desk_tables.judgements import checked_judgement
from baliza.editing.effects import PriceKey
from baliza.editing.provisional import others_of
from baliza.editing.store_acts import Signature, check_bounds, publish_effects, store
from baliza.errors import BalizaError, ConflictError, NotFoundError, reason_of
from baliza.messages import Text, counted_message, joined, lines, message, series_name
from baliza.names import slug
from baliza.pricing.assessment.holds import NEEDS_SECOND_PERSON, lacks_inputs
from baliza.pricing.model.snapshot import Assessed
from baliza.queries.audit import values_text
from baliza.queries.price_names import price_name
from baliza.records.acts import Approval, Judgement, PriceAct, Ruling, SetAside
from baliza.records.submissions import Deal, FreightSubmission, Submission
from baliza.runs.compute import RunOutcome
from baliza.store import facts, prices
from baliza.workspace import Workspace

_FIRST_USE = "#1"  # editors may type ID#1, but the first submission with an id has the bare id as its key
_UNTICKED = message("unticked-on-review", "unticked on Review")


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
        raise NotFoundError(
            message("no-submission-with-id", "there is no deal or freight report with the id {id!r}", id=submission_id)
        )
    if market:
        found = [each for each in found if each.product == market.product] or found
    if len({type(each) for each in found}) > 1:
        raise BalizaError(
            message(
                "deal-and-freight-share-id",
                "both a deal and a freight report have the id {id!r}; name the series",
                id=submission_id,
            )
        )
    if len(found) > 1:
        listing = lines(
            message(
                "submission-sharing-id",
                "  {key}: {product}, {day}, price {price}, source {source}",
                key=joined([submission_id, each.use], "#"),
                product=each.product,
                day=each.day,
                price=each.price,
                source=each.source,
            )
            for each in sorted(found, key=lambda each: each.use)
        )
        raise BalizaError(
            counted_message(
                "submissions-share-id",
                "{count} report has the id {id!r}. Name one of these:\n{listing}",
                "{count} reports have the id {id!r}. Name one of these:\n{listing}",
                count=len(found),
                id=submission_id,
                listing=listing,
            )
        )
    return found[0]


def _was_overruled(workspace: Workspace, ruling: Ruling) -> bool:
    """Whether the latest ruling on the deal is on another of its submissions, or for another market."""
    keys = {ruling.submission_id, *ruling.others}
    rulings = [each for each in workspace.snapshot(ruling.day, ruling.day).table(Ruling) if each.submission_id in keys]
    return bool(rulings) and max(rulings, key=lambda each: each.write_id).key != ruling.key


def check_not_amended(submission: Submission, signature: Signature) -> None:
    """Refuses an act on a submission that has changed since the editor looked at it."""
    if signature.seen is not None and submission.write_id > signature.seen:
        raise ConflictError(
            message(
                "submission-just-amended",
                "{id} has just been amended. Nothing was saved; look again.",
                id=submission.key,
            )
        )


def rule(
    workspace: Workspace,
    submission_id: str,
    admit: bool,
    signature: Signature,
    series: str = "",
    sort: type[Submission] | None = None,
) -> list[RunOutcome]:
    """Admits or excludes a submission's deal, in one market or in all. A price already published does not move."""
    if series:
        workspace.plan.lead_calculator(series)
    submission = submission_named(workspace, submission_id, series, sort)
    check_not_amended(submission, signature)
    others = others_of(workspace, submission)
    ruling = Ruling.on(submission, others, series=series, admit=admit, **signature.checked())
    store(workspace, [ruling], signature, even_if_same=_was_overruled(workspace, ruling))
    return publish_effects(workspace, message("ruling-is-stored", "The ruling is stored."))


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
        raise BalizaError(reason_of(error)) from error
    check_bounds(workspace, series, workspace.plan.lead_calculator(series).shapes[0].unit, [low, high])
    if any(row.period == judgement.period for _, row in prices.versions(workspace.database, series, day)):
        raise ConflictError(
            message(
                "judged-price-already-published",
                "{series} is already published for {day}, so it changes only by a correction",
                series=series_name(series),
                day=day,
            )
        )
    store(workspace, [judgement], signature)
    return publish_effects(workspace, message("judgement-is-stored", "The judgement is stored."))


def _not_as_seen(series: str, period: str, day: date, values_now: str | None) -> Text:
    name = price_name(series, period)
    if values_now is None:
        return message(
            "approved-price-not-pending",
            "{name} of {day} is no longer pending. Nothing was approved; look again.",
            name=name,
            day=day,
        )
    return message(
        "approved-price-has-moved",
        "{name} of {day} has moved to {values}. Nothing was approved; look again.",
        name=name,
        day=day,
        values=values_text(values_now),
    )


def _check_not_just_set_aside(workspace: Workspace, approved: Collection[PriceKey], signature: Signature) -> None:
    if signature.seen is None:
        return
    for aside in workspace.snapshot(workspace.today, workspace.today).table(SetAside):
        if (aside.series, aside.period, aside.day) in approved and aside.write_id > signature.seen:
            raise ConflictError(
                message(
                    "approved-price-just-set-aside",
                    "{author} has just set {name} of {day} aside. Nothing was approved; look again.",
                    author=aside.author,
                    name=price_name(aside.series, aside.period),
                    day=aside.day,
                )
            )


def approve(workspace: Workspace, seen: Mapping[PriceKey, str], signature: Signature) -> list[RunOutcome]:
    """Approves pending prices, unless one has moved from the values in `seen` (by series, period and day)."""
    if not seen:
        raise BalizaError(message("nothing-pending-to-approve", "nothing is pending there"))
    days = [day for _, _, day in seen]
    current = {key_of(state): state.seen for state in prices.pending(workspace.database, min(days), max(days))}
    for key, values in seen.items():
        if current.get(key) != values:
            raise ConflictError(_not_as_seen(*key, values_now=current.get(key)))
    _check_not_just_set_aside(workspace, seen, signature)
    approvals = [
        Approval(series=series, period=period, day=day, seen=values, **signature.checked())
        for (series, period, day), values in seen.items()
    ]
    store(workspace, approvals, signature, even_if_same=True)
    return publish_effects(workspace, message("approval-is-stored", "The approval is stored."))


def can_approve(workspace: Workspace, state: Assessed, author: str) -> bool:
    """Whether an editor's approval could count. It needs whole values, and a judgement may need another person's."""
    if lacks_inputs(state):
        return False
    if not all(map(NEEDS_SECOND_PERSON.matches, state.holds)):
        return True
    judgement = facts.by_key(workspace.database, Judgement, PriceAct.key_of(*key_of(state)))
    return judgement is None or slug(judgement.author) != slug(author)


def set_aside(workspace: Workspace, states: Sequence[Assessed], author: str) -> None:
    """Keeps pending prices back until an editor approves them, whatever becomes of their other holds.

    It restates nothing, since a price could go out before the act that comes with it.
    """
    acts = [
        SetAside(series=state.series, period=state.period, day=state.day, author=author, reason=_UNTICKED)
        for state in states
    ]
    store(workspace, acts, Signature(author, str(_UNTICKED)), even_if_same=True)


def key_of(state: Assessed) -> PriceKey:
    return state.series, state.period, state.day

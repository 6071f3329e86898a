"""Proposed corrections, which a second person seconds or declines. One lapses when what it rests on changes."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from baliza.editing.corrections.correcting import has_changed, publish_fixes
from baliza.editing.corrections.preview import Fix, moves_of
from baliza.editing.corrections.reassessing import reassess
from baliza.editing.effects import PriceKey
from baliza.editing.store_acts import Signature, store
from baliza.errors import BalizaError, ConflictError, NotFoundError
from baliza.messages import Reason, Text, message
from baliza.names import slug
from baliza.queries.price_names import price_name
from baliza.records.acts import Proposal, Ruling
from baliza.runs.compute import RunOutcome
from baliza.workspace import Workspace

_PRICE_CHANGED = Reason(
    "proposal-lapsed-with-price",
    "Proposal {number} has lapsed: {name} of {day} has changed since. Propose it again, or decline it.",
)
_EVIDENCE_CHANGED = Reason(
    "proposal-lapsed-with-evidence",
    "Proposal {number} has lapsed: the reports or prices behind {name} of {day} have changed since."
    " Propose it again, or decline it.",
)


def open_proposals(workspace: Workspace) -> list[Proposal]:
    """The proposals that wait, oldest first. One price may have several."""
    standing = workspace.snapshot(workspace.today, workspace.today).table(Proposal)
    return [proposal for proposal in standing if proposal.state == "open"]


def rivals_of(workspace: Workspace, prices: Collection[PriceKey]) -> list[Proposal]:
    """The open proposals that would change any of these prices."""
    return [each for each in open_proposals(workspace) if not prices_of(fixes_of(each)).isdisjoint(prices)]


def prices_of(fixes: Sequence[Fix]) -> set[PriceKey]:
    return {(fix.series, fix.period, fix.day) for fix in fixes}


def fixes_of(proposal: Proposal) -> list[Fix]:
    return [*proposal.corrections, *proposal.retractions]


def _has_other_evidence(workspace: Workspace, fix: Fix, rulings: Sequence[Ruling], since: int) -> bool:
    """Whether an assessment's submissions, or the prices that they are normalised on, have changed since a write."""
    report = workspace.plan.lead_calculator(fix.series).report
    state = workspace.snapshot(fix.day, fix.day).assessed(report, fix.day).get((fix.series, fix.period))
    return state is not None and reassess(workspace, state, rulings, since) != reassess(workspace, state, rulings)


def why_lapsed(workspace: Workspace, proposal: Proposal) -> Text:
    """Says why a proposal can no longer be seconded: what it was worked out from has changed. Else returns ''."""
    # A price has a fix for each of its fields, and one of them is enough to check it.
    fix_by_price = {(each.series, each.period, each.day): each for each in fixes_of(proposal)}
    for fix in fix_by_price.values():
        name = price_name(fix.series, fix.period)
        is_removed = not workspace.plan.calculators_of(fix.series)
        if is_removed or has_changed(workspace, fix, since=proposal.write_id):
            return _PRICE_CHANGED(number=proposal.write_id, name=name, day=fix.day)
        if _has_other_evidence(workspace, fix, proposal.rulings, since=proposal.write_id):
            return _EVIDENCE_CHANGED(number=proposal.write_id, name=name, day=fix.day)
    return ""


def numbered(workspace: Workspace, number: int) -> Proposal:
    for proposal in open_proposals(workspace):
        if proposal.write_id == number:
            return proposal
    raise NotFoundError(
        message(
            "proposal-not-open",
            "no proposal numbered {number} is open: it was decided, or proposed again",
            number=number,
        )
    )


def second(workspace: Workspace, number: int, signature: Signature) -> list[RunOutcome]:
    """Agree to another editor's correction, and publish it."""
    proposal = numbered(workspace, number)
    signed = signature.checked()
    if slug(signed["author"]) == slug(proposal.author):
        raise BalizaError(
            message(
                "proposal-needs-another-person",
                "{author} proposed this correction, so another person must second it",
                author=proposal.author,
            )
        )
    proposed = fixes_of(proposal)
    if why := why_lapsed(workspace, proposal):
        raise ConflictError(why)
    moves_of(workspace, proposed)  # raises if the price gate would now block it
    fixes = [replace(each, second=signed["author"]) for each in proposed]
    seconded = replace(proposal, state="seconded", write_id=0, **signed)
    store(workspace, [seconded, *proposal.rulings, *fixes], signature._replace(seen=number), even_if_same=True)
    return publish_fixes(workspace, fixes)


def decline(workspace: Workspace, number: int, signature: Signature) -> None:
    """Close a proposal without making it. Its own author may do that too."""
    declined = replace(numbered(workspace, number), state="declined", write_id=0, **signature.checked())
    store(workspace, [declined], signature._replace(seen=number))

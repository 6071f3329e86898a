"""Corrections that wait for a second person."""

from msgspec.structs import replace

from baliza.editing.corrections.correcting import check_unchanged
from baliza.editing.corrections.preview import Amendment, moves_of
from baliza.editing.store_acts import Signature, store
from baliza.errors import BalizaError, NotFoundError
from baliza.names import slug
from baliza.records.acts import Proposal
from baliza.runs.compute import Outcome
from baliza.runs.restate import restate
from baliza.workspace import Workspace


def open_proposals(workspace: Workspace) -> list[Proposal]:
    """Oldest first. A new proposal for a price takes the place of an earlier one."""
    standing = workspace.snapshot(workspace.today, workspace.today).table(Proposal)
    return [proposal for proposal in standing if proposal.state == "open"]


def _numbered(workspace: Workspace, number: int) -> Proposal:
    for proposal in open_proposals(workspace):
        if proposal.write_id == number:
            return proposal
    raise NotFoundError(f"no proposal numbered {number} is open: it was decided, or a later one took its place")


def second(workspace: Workspace, number: int, signature: Signature) -> list[Outcome]:
    """Agree to another editor's correction, and publish it."""
    proposal = _numbered(workspace, number)
    signed = signature.checked()
    if slug(signed["author"]) == slug(proposal.author):
        raise BalizaError(f"{proposal.author} proposed this correction, so another person must second it")
    proposed: list[Amendment] = [*proposal.corrections, *proposal.retractions]
    check_unchanged(workspace, proposed, seen=number)
    moves_of(workspace, proposed)  # the gate may say otherwise now
    amendments = [replace(each, second=signed["author"]) for each in proposed]
    seconded = replace(proposal, state="seconded", write_id=0, **signed)
    store(workspace, [seconded, *amendments], signature._replace(seen=number), even_if_same=True)
    return restate(workspace)


def decline(workspace: Workspace, number: int, signature: Signature) -> None:
    """Close a proposal without making it. Its own author may do that too."""
    declined = replace(_numbered(workspace, number), state="declined", write_id=0, **signature.checked())
    store(workspace, [declined], signature._replace(seen=number))

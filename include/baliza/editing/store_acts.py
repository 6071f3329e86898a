"""Stores editors' acts, each with who, when and why."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, TypedDict

from msgspec.structs import replace

from baliza.errors import BalizaError, ConflictError
from baliza.ingest.kinds import EDIT
from baliza.records.acts import Act
from baliza.runs.compute import RunOutcome
from baliza.runs.restate import restate
from baliza.store import facts
from baliza.workspace import Workspace

_MAX_TEXT = 2000


class Signed(TypedDict):
    author: str
    reason: str


def _one_line(text: str) -> str:
    return "".join(filter(str.isprintable, " ".join(text.split())))


class Signature(NamedTuple):
    """Who acts, and why."""

    author: str
    reason: str
    seen: int | None = None  # the last write that the editor was looking at

    def checked(self) -> Signed:
        author = _one_line(self.author)
        reason = _one_line(self.reason)
        if not (author and reason) or len(author + reason) > _MAX_TEXT:
            raise BalizaError(f"give your name and a reason, of at most {_MAX_TEXT} characters")
        return {"author": author, "reason": reason}


def store(workspace: Workspace, acts: Sequence[Act], signature: Signature, *, even_if_same: bool = False) -> int | None:
    """Stores the acts in one write, and returns its id.

    If the same acts are already stored, it writes nothing and returns None, unless `even_if_same` is set.
    """
    database = workspace.database
    with database.writing() as connection:
        changes = []
        for sort in dict.fromkeys(map(type, acts)):
            alike = [act for act in acts if type(act) is sort]
            changes += _afresh(workspace, alike) if even_if_same else facts.revisions(database, alike)
        for change in changes:
            earlier = change.earlier
            if isinstance(earlier, Act) and signature.seen is not None and earlier.write_id > signature.seen:
                raise ConflictError(
                    f"{earlier.author} has just decided this ({earlier.reason}). Nothing was saved; look again."
                )
        if not changes:
            return None
        write_id = database.add_write(connection, EDIT, facts.days_changed(changes), **signature.checked())
        facts.append(connection, write_id, changes)
    return write_id


def _afresh(workspace: Workspace, acts: Sequence[Act]) -> list[facts.Revision]:
    """A revision for each act, even for an act that is already stored."""
    # No stored act has an empty reason, so each of these counts as a change.
    unlike_any = [replace(act, reason="") for act in acts]
    by_key = {act.key: act for act in acts}
    return [each._replace(fact=by_key[each.fact.key]) for each in facts.revisions(workspace.database, unlike_any)]


def record(workspace: Workspace, acts: Sequence[Act], signature: Signature) -> list[RunOutcome]:
    """Store the acts, and publish what follows from them."""
    store(workspace, acts, signature)
    return restate(workspace)


def check_bounds(workspace: Workspace, series: str, unit: str, values: Sequence[Decimal]) -> None:
    bounds = workspace.catalog.bounds(series, unit)
    if bounds is None:
        return
    lowest, highest = bounds
    for value in values:
        if not lowest <= value <= highest:
            raise BalizaError(f"{value} is outside the plausible range of {series}, {lowest} to {highest} {unit}")

"""Stores editors' acts, each with who, when and why."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, TypedDict

from msgspec.structs import replace

from baliza.errors import BalizaError, ConflictError
from baliza.kinds import EDIT
from baliza.messages import Text, message, series_name
from baliza.records.acts import Act
from baliza.runs.compute import RunOutcome
from baliza.runs.owed_files import after_storing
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
            raise BalizaError(
                message(
                    "act-needs-name-and-reason",
                    "give your name and a reason, of at most {most} characters",
                    most=_MAX_TEXT,
                )
            )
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
                    message(
                        "act-just-decided",
                        "{author} has just decided this ({reason}). Nothing was saved; look again.",
                        author=earlier.author,
                        reason=earlier.reason,
                    )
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


def publish_effects(workspace: Workspace, stored: Text) -> list[RunOutcome]:
    """Publishes what follows from an act. `stored` says that the act is stored, in case no file can be written."""
    with after_storing(stored):
        return restate(workspace)


def check_bounds(workspace: Workspace, series: str, unit: str, values: Sequence[Decimal]) -> None:
    bounds = workspace.catalog.bounds(series, unit)
    if bounds is None:
        return
    lowest, highest = bounds
    for value in values:
        if not lowest <= value <= highest:
            raise BalizaError(
                message(
                    "act-value-implausible",
                    "{value} is outside the plausible range of {series}, {lowest} to {highest} {unit}",
                    value=value,
                    series=series_name(series),
                    lowest=lowest,
                    highest=highest,
                    unit=unit,
                )
            )

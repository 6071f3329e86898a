"""The audit trail of editors' and operators' acts."""

from datetime import date, datetime
from fnmatch import fnmatchcase
from typing import NamedTuple

from baliza.calendars.days import brasilia_date
from baliza.names import slug
from baliza.records.acts import (
    Act,
    ApiKey,
    Approval,
    Commentary,
    Correction,
    Judgement,
    Proposal,
    Release,
    Retraction,
    Ruling,
    Waiver,
)
from baliza.store import facts, journal
from baliza.workspace import Workspace

SORTS: tuple[type[Act], ...] = (
    Ruling,
    Judgement,
    Approval,
    Waiver,
    Correction,
    Retraction,
    Proposal,
    Release,
    Commentary,
    ApiKey,
)
_PROPOSAL_ACTS = {"open": "proposal", "seconded": "second", "declined": "decline"}


class AuditRow(NamedTuple):
    at: datetime
    author: str
    act: str
    subject: str
    date: date | None
    reason: str


class AuditFilter(NamedTuple):
    """Which rows of the audit trail to show. A field that is left empty matches every row."""

    author: str = ""
    act: str = ""
    pattern: str = ""  # a glob that the subject, or a part of it, must match
    first: date | None = None  # these two bound the day of the act, in Brasília
    last: date | None = None

    def takes(self, row: AuditRow) -> bool:
        return (
            slug(self.author) in ("", slug(row.author))
            and self.act.lower() in ("", row.act)
            and fnmatchcase(row.subject.lower(), f"*{self.pattern.lower()}*")
            and (self.first or date.min) <= brasilia_date(row.at) <= (self.last or date.max)
        )


_EVERY_ROW = AuditFilter()


def _words(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _fix_text(act: Correction | Retraction) -> str:
    change = f"{act.field}={act.value} {act.unit}" if isinstance(act, Correction) else "withdrawn"
    remarks = [act.category]
    if act.reassessed_with:
        remarks.append("reassessed")
    if act.second:
        remarks.append(f"seconded by {act.second}")
    return _words(act.series, act.period, change, f"({', '.join(remarks)})")


def proposed_text(proposal: Proposal) -> str:
    """Each change that a proposal would make."""
    changes: list[Correction | Retraction] = [*proposal.corrections, *proposal.retractions]
    return "; ".join(f"{each.day} {_fix_text(each)}" for each in changes)


def _name_of(act: Act) -> str:
    if isinstance(act, Ruling):
        return "admit" if act.admit else "exclude"
    if isinstance(act, ApiKey):
        return "revoke-key" if act.revoked else "issue-key"
    return _PROPOSAL_ACTS[act.state] if isinstance(act, Proposal) else act.sort


def _subject_of(act: Act) -> str:
    match act:
        case Ruling():
            return f"{act.submission_id} in {act.series or 'every market'}"
        case Correction() | Retraction():
            return _fix_text(act)
        case Release():
            return _words(act.series, act.period, f"{act.field}={act.value} {act.unit}")
        case Approval() | Waiver():
            return _words(act.series, act.period, act.seen)
        case Judgement():
            remark = "(fallback only)" if act.fallback_only else ""
            return _words(act.series, act.period, f"low={act.low} high={act.high}", remark)
        case Proposal():
            return proposed_text(act)
        case Commentary():
            return act.report
        case ApiKey():
            return act.name
    return act.series


def audit_trail(workspace: Workspace, limit: int, wanted: AuditFilter = _EVERY_ROW) -> list[AuditRow]:
    """Up to `limit` acts that match, newest first."""
    read = limit if wanted == _EVERY_ROW else facts.LATEST
    rows = [
        AuditRow(
            at=at,
            author=act.author,
            act=_name_of(act),
            subject=_subject_of(act),
            date=None if isinstance(act, ApiKey) else act.day,
            reason=act.reason,
        )
        for sort in SORTS
        for at, act in facts.history(workspace.database, sort, limit=read)
    ]
    rows += [
        AuditRow(at=at, author=author, act=act, subject=name, date=None, reason=reason)
        for at, author, act, name, reason in journal.file_acts(workspace.database)
    ]
    return sorted(filter(wanted.takes, rows), key=lambda row: row.at, reverse=True)[:limit]

"""The audit trail of editors' and operators' acts."""

from datetime import date, datetime
from typing import NamedTuple

from baliza.records.acts import Act, Approval, Correction, Judgement, LineAct, Release, Ruling
from baliza.store import facts, journal
from baliza.workspace import Workspace


class AuditRow(NamedTuple):
    at: datetime
    author: str
    act: str
    subject: str
    date: date | None
    reason: str


def _described(act: Act) -> tuple[str, str]:
    if isinstance(act, Ruling):
        return "admit" if act.admit else "exclude", f"{act.submission_id} in {act.series or 'every market'}"
    if isinstance(act, LineAct):
        detail = f"{act.period} {act.field}={act.value} {act.unit}" + (
            f" ({act.category})" if isinstance(act, Correction) else ""
        )
    else:
        assert isinstance(act, Approval | Judgement)
        detail = f"{act.period} " + (act.seen if isinstance(act, Approval) else f"low={act.low} high={act.high}")
    return act.sort, f"{act.series} {detail.strip()}"


def audit_trail(workspace: Workspace, limit: int) -> list[AuditRow]:
    sorts: tuple[type[Act], ...] = (Ruling, Judgement, Approval, Correction, Release)
    rows = [
        AuditRow(at, act.author, *_described(act), act.day, act.reason)
        for sort in sorts
        for at, act in facts.history(workspace.database, sort, limit=limit)
    ]
    rows += [
        AuditRow(at, author, "release", name, None, reason)
        for at, author, name, reason in journal.released_files(workspace.database)
    ]
    return sorted(rows, key=lambda row: row.at, reverse=True)[:limit]

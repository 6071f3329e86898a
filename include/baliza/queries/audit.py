"""The audit trail of editors' and operators' acts."""

from datetime import date, datetime
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import NamedTuple

from baliza.calendars.days import brasilia_date
from baliza.exact import places_of, rounded
from baliza.ingest import receipts
from baliza.ingest.loading import AMENDED_ON_DESK, ENTERED, READ_AGAIN, UPLOADED
from baliza.messages import Advice, Text, column_name, joined, message, report_name, series_name, term
from baliza.names import slug
from baliza.queries.price_names import price_name
from baliza.records.acts import (
    Act,
    Amendment,
    ApiKey,
    Approval,
    Commentary,
    Correction,
    Judgement,
    Proposal,
    Release,
    Retraction,
    Ruling,
    SetAside,
    Waiver,
)
from baliza.records.submissions import Deal
from baliza.store import facts, journal
from baliza.workspace import Workspace

SORTS: tuple[type[Act], ...] = (
    Amendment,
    Ruling,
    SetAside,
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
    subject: Text
    date: date | None
    reason: Text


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
            and fnmatchcase(str(row.subject).lower(), f"*{self.pattern.lower()}*")
            and (self.first or date.min) <= brasilia_date(row.at) <= (self.last or date.max)
        )


_EVERY_ROW = AuditFilter()


def _words(*parts: Text | date) -> Text:
    return joined(parts, " ")


def _with_remarks(subject: Text, remarks: list[Text]) -> Text:
    return message("audit-subject-with-remarks", "{subject} ({remarks})", subject=subject, remarks=joined(remarks))


def _value_text(field: str, value: str | Decimal) -> Text:
    """Writes `low=2500.00` for the command line and for programs, and `low 2,500.00` on a page."""
    return Advice(command=f"{field}={value}", page=joined([term(field), Decimal(value)], " "))


def values_text(seen: str) -> Text:
    """Writes the values that `Assessed.seen` holds."""
    return _words(*(_value_text(*pair.split("=")) for pair in seen.split()))


def _fix_text(act: Correction | Retraction) -> Text:
    change = _words(_value_text(act.field, act.value), act.unit) if isinstance(act, Correction) else term("withdrawn")
    remarks: list[Text] = [term(act.category)]
    if act.reassessed_with:
        remarks.append(message("audit-reassessed", "reassessed"))
    if act.second:
        remarks.append(message("audit-seconded-by", "seconded by {name}", name=act.second))
    return _with_remarks(_words(price_name(act.series, act.period), change), remarks)


def proposed_text(proposal: Proposal) -> Text:
    """Each change that a proposal would make."""
    changes: list[Correction | Retraction] = [*proposal.corrections, *proposal.retractions]
    rulings = [_words(term(_name_of(each)), _ruling_text(each)) for each in proposal.rulings]
    return joined([*rulings, *(_words(each.day, _fix_text(each)) for each in changes)], "; ")


def _judgement_text(act: Judgement) -> Text:
    text = _words(price_name(act.series, act.period), _value_text("low", act.low), _value_text("high", act.high))
    if act.fallback_only:
        return _with_remarks(text, [message("audit-fallback-only", "fallback only")])
    return text


def _ruling_text(act: Ruling) -> Text:
    keys = ", ".join((act.submission_id, *act.others))
    if act.series:
        return message("audit-ruling-in-market", "{id} in {market}", id=keys, market=series_name(act.series))
    return message("audit-ruling-everywhere", "{id} in every market", id=keys)


def _amendment_text(act: Amendment) -> Text:
    if not act.changes:
        return act.submission_id
    changes: list[Text] = [
        message("audit-cell-changed", "{column} from {old!r} to {new!r}", column=column_name(name), old=old, new=new)
        for name, old, new in act.changes
    ]
    return _with_remarks(act.submission_id, changes)


def _name_of(act: Act) -> str:
    if isinstance(act, Amendment):
        return "cancel" if act.cancels else "amend"
    if isinstance(act, Ruling):
        return "admit" if act.admit else "exclude"
    if isinstance(act, ApiKey):
        return "revoke-key" if act.revoked else "issue-key"
    return _PROPOSAL_ACTS[act.state] if isinstance(act, Proposal) else act.sort


def _subject_of(act: Act) -> Text:
    match act:
        case Ruling():
            return _ruling_text(act)
        case Correction() | Retraction():
            return _fix_text(act)
        case Release():
            return _words(price_name(act.series, act.period), _value_text(act.field, act.value), act.unit)
        case Approval() | Waiver():
            return _words(price_name(act.series, act.period), values_text(act.seen))
        case Judgement():
            return _judgement_text(act)
        case Proposal():
            return proposed_text(act)
        case SetAside():
            return price_name(act.series, act.period)
        case Amendment():
            return _amendment_text(act)
        case Commentary():
            return report_name(act.report)
        case ApiKey():
            return act.name
    return series_name(act.series)


def _file_reason(stored: str) -> Text:
    """An act on a file stores its reason as a string: the author's words, or the one code word that Baliza gives."""
    return term(stored) if stored == READ_AGAIN else stored


def _deal_text(deal: Deal) -> Text:
    price = rounded(deal.price, max(places_of(deal.price), 2))
    terms: list[Text] = [term(deal.type), deal.product, _value_text("price", price)]
    if deal.volume:
        terms.append(_value_text("volume", deal.volume))
    return _with_remarks(deal.key, [*terms, deal.source])


def _loads(workspace: Workspace) -> list[AuditRow]:
    """Each file that a named person loaded or uploaded, and each deal that one entered. Their receipts tell of them."""
    loads = [each for each in receipts.by_hand(workspace) if each.receipt.author and each.origin != AMENDED_ON_DESK]
    keys = [receipt.name.removesuffix(".csv") for receipt, origin in loads if origin == ENTERED]
    entered = facts.first_versions(workspace.database, Deal, keys)
    rows = []
    for receipt, origin in loads:
        row = AuditRow(
            at=receipt.at,
            author=receipt.author,
            act="upload" if origin == UPLOADED else "load",
            subject=_with_remarks(receipts.file_text(receipt.kind, receipt.name), [term(receipt.fate)]),
            date=None,
            reason="",
        )
        if origin == ENTERED:
            deal = entered[receipt.name.removesuffix(".csv")]
            row = row._replace(act="enter", subject=_deal_text(deal), date=deal.day, reason=deal.note)
        rows.append(row)
    return rows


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
        AuditRow(at=at, author=author, act=act, subject=name, date=None, reason=_file_reason(reason))
        for at, author, act, name, reason in journal.file_acts(workspace.database)
    ]
    rows += _loads(workspace)
    return sorted(filter(wanted.takes, rows), key=lambda row: row.at, reverse=True)[:limit]

"""What editors do. Each act records who, when and why, and its effect is published at once."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple, TypedDict

from baliza.calendars.days import BRASILIA
from baliza.errors import BalizaError, ConflictError, NotFoundError
from baliza.exact import places_of, trimmed
from baliza.intake.judgements import checked_judgement
from baliza.pricing.snapshot import Assessed
from baliza.records.acts import Act, Approval, Correction, Judgement, Ruling
from baliza.records.submissions import Deal, FreightSubmission, Submission
from baliza.runs.compute import Outcome
from baliza.runs.restate import restate
from baliza.runs.staleness import EDIT
from baliza.store import facts, prices
from baliza.store.database import now
from baliza.store.prices import Price, Selection
from baliza.workspace import Workspace

CATEGORIES = ("clerical", "calculation", "methodology", "submitter")
_MAX_TEXT = 2000


class Signed(TypedDict):
    author: str
    reason: str


class Signature(NamedTuple):
    author: str
    reason: str
    seen: int | None = None  # the last write that the editor was looking at

    def checked(self) -> Signed:
        author, reason = (
            "".join(c for c in " ".join(text.split()) if c.isprintable()) for text in (self.author, self.reason)
        )
        if not (author and reason) or len(author + reason) > _MAX_TEXT:
            raise BalizaError(f"give your name and a reason, of at most {_MAX_TEXT} characters")
        return {"author": author, "reason": reason}


def record(workspace: Workspace, acts: Sequence[Act], signature: Signature) -> list[Outcome]:
    database = workspace.database
    with database.writing() as connection:
        changes = facts.revisions(database, acts)
        for change in changes:
            earlier = change.earlier
            if isinstance(earlier, Act) and signature.seen is not None and earlier.write_id > signature.seen:
                raise ConflictError(
                    f"{earlier.author} has just decided this ({earlier.reason}). Nothing was saved; look again."
                )
        if changes:
            write_id = database.add_write(connection, EDIT, facts.days_changed(changes), **signature.checked())
            facts.append(connection, write_id, changes)
    return restate(workspace)


def submission_named(
    workspace: Workspace, submission_id: str, series: str, sort: type[Submission] | None
) -> Submission:
    sorts: list[type[Submission]] = [sort] if sort else [Deal, FreightSubmission]
    if series:
        sorts = [Deal] if series in workspace.catalog.data.markets else [FreightSubmission]
    found = [submission for sort in sorts if (submission := facts.by_key(workspace.database, sort, submission_id))]
    if not found:
        raise NotFoundError(f"there is no deal or freight report with the id {submission_id!r}")
    if len(found) > 1:
        raise BalizaError(f"both a deal and a freight report have the id {submission_id!r}; name the series")
    return found[0]


def rule(
    workspace: Workspace,
    submission_id: str,
    admit: bool,
    signature: Signature,
    series: str = "",
    sort: type[Submission] | None = None,
) -> list[Outcome]:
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
) -> list[Outcome]:
    judgement = Judgement(
        day=day, series=series, period=period, low=low, high=high, fallback_only=fallback_only, **signature.checked()
    )
    try:
        checked_judgement(workspace.catalog, judgement)
    except ValueError as error:
        raise BalizaError(str(error)) from error
    _check_bounds(workspace, series, workspace.plan.lead_calculator(series).shapes[0].unit, [low, high])
    if any(row.period == judgement.period for row in prices.latest(workspace.database, Selection(series, day, day))):
        raise ConflictError(f"{series} is already published for {day}, so it changes only by a correction")
    return record(workspace, [judgement], signature)


def approve(workspace: Workspace, seen: Mapping[tuple[str, str, date], str], signature: Signature) -> list[Outcome]:
    """`seen` has the values that the editor saw, by series, period and day."""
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
    return record(workspace, approvals, signature)


def key_of(state: Assessed) -> tuple[str, str, date]:
    return state.series, state.period, state.day


def _check_bounds(workspace: Workspace, series: str, unit: str, values: Sequence[Decimal]) -> None:
    bounds = workspace.catalog.bounds(series, unit)
    for value in values:
        if bounds and not bounds[0] <= value <= bounds[1]:
            raise BalizaError(f"{value} is outside the plausible range of {series}, {bounds[0]} to {bounds[1]} {unit}")


def published_fields(workspace: Workspace, series: str, day: date, period: str | None, unit: str) -> dict[str, Price]:
    unit = unit or workspace.plan.lead_calculator(series).shapes[0].unit
    rows = [
        row
        for row in prices.latest(workspace.database, Selection(series, day, day, unit=unit))
        if row.field != "mtd" or period == ""
    ]
    periods = sorted({row.period for row in rows})
    if period is None and len(periods) > 1:
        raise BalizaError(f"{series} has the periods {', '.join(periods)} on {day}; name one")
    fields = {row.field: row for row in rows if period is None or row.period == period}
    if not fields:
        raise NotFoundError(f"{series} has no published price in {unit} on {day}")
    return fields


def _check_age(workspace: Workspace, day: date, decided: bool, override: bool) -> None:
    catalog = workspace.catalog
    hours = catalog.data.hours["brasilia"]
    age = now() - datetime.combine(day, hours.cut_off, BRASILIA)
    refusal, decision = (
        int(catalog.number(f"correction.{name}", workspace.today)) for name in ("refusal-days", "decision-hours")
    )
    if age > timedelta(days=refusal) and not override:
        raise BalizaError(
            f"a submitter's error over {refusal} days old is refused, unless the editor overrides that (--override)"
        )
    if age > timedelta(hours=decision) and not (decided or override):
        raise BalizaError(
            f"a submitter's error over {decision} hours old needs the editor's decision that it is material"
            " (--material)"
        )


def correct(
    workspace: Workspace,
    series: str,
    day: date,
    values: Mapping[str, Decimal],
    category: str,
    signature: Signature,
    *,
    period: str | None = None,
    unit: str = "",
    material: bool = False,
    override: bool = False,
) -> list[Outcome]:
    if category not in CATEGORIES:
        raise BalizaError(f"the cause must be one of {', '.join(CATEGORIES)}")
    fields = published_fields(workspace, series, day, period, unit)
    if signature.seen is not None and any(row.write_id > signature.seen for row in fields.values()):
        raise ConflictError(f"{series} of {day} has just changed. Nothing was saved; look again.")
    if strangers := values.keys() - fields.keys():
        raise BalizaError(f"{series} has no field {min(strangers)!r}; it has {', '.join(fields)}")
    changed = {name: value for name, value in values.items() if value != fields[name].value}
    if not changed:
        raise BalizaError("the published price already has those values")
    after = {name: row.value for name, row in fields.items() if row.value is not None} | changed
    if "low" in after and after["low"] > after.get("high", after["low"]):
        raise BalizaError("the low would be above the high")
    if category == "submitter":
        _check_age(workspace, day, material, override)
        if override:
            signature = signature._replace(reason=f"{signature.reason} (age limit overridden)")
    fixes = []
    for name, value in changed.items():
        row = fields[name]
        assert row.value is not None
        if name != "delta":
            _check_bounds(workspace, series, row.unit, [value])
        if places_of(trimmed(value)) > places_of(row.value):
            raise BalizaError(f"{series} is published with {places_of(row.value)} decimals, and {value} has more")
        where: dict[str, Any] = {"series": series, "period": row.period, "field": name, "unit": row.unit}
        fixes.append(
            Correction(**where, day=day, value=value.quantize(row.value), category=category, **signature.checked())
        )
    return record(workspace, fixes, signature)

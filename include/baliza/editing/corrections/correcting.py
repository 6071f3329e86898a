"""Corrects a published price by hand, by reassessment or by withdrawal. A second person may have to agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from baliza import clock
from baliza.calendars.days import BRASILIA
from baliza.catalog.model import Catalog
from baliza.editing.acts import submission_named
from baliza.editing.corrections import reassessing
from baliza.editing.corrections.preview import Fix, doubts_about, moves_of
from baliza.editing.corrections.published import DERIVED_FIELDS, last_fields, published_fields
from baliza.editing.effects import Move
from baliza.editing.provisional import others_of, scope_of
from baliza.editing.store_acts import Signature, check_bounds, publish_effects, store
from baliza.errors import BalizaError, ConflictError
from baliza.exact import places_of, trimmed
from baliza.messages import Advice, Reason, Text, counted_message, joined, message, series_name, term
from baliza.pricing.model.figures import WITHHELD, flags_text
from baliza.pricing.model.snapshot import Assessed
from baliza.records.acts import Correction, Proposal, Retraction, Ruling
from baliza.records.submissions import Deal, FreightSubmission
from baliza.runs.compute import RunOutcome
from baliza.store.archive import digest_of
from baliza.store.prices import Price
from baliza.workspace import Workspace

CATEGORIES = ("clerical", "calculation", "methodology", "submitter")
_PASSES = 5  # a reassessed market may be normalised on another one, so they are worked out until none moves
_CORRECTION_STORED = message("correction-is-stored", "The correction is stored.")
_WITHDRAWAL_STORED = message("price-withdrawal-is-stored", "The withdrawal of the price is stored.")
_TICK_THE_BOX = message("tick-submitter-error-box", "tick its box under “For a submitter's error”")
_TICK_TO_CONFIRM = message("tick-to-confirm-correction", "tick “I have checked this, and I confirm it”")
_RULING_NEEDS_REASSESSMENT = Reason(
    "ruling-needs-reassessment", "a ruling moves a published price only through a reassessment ({how})"
)
_NOT_AMONG_REPORTS = Reason("not-among-the-reports", "{id} is not among the reports that {series} had on {day}")


@dataclass(frozen=True, kw_only=True)
class Request:
    """What an editor asks for: new `values`, or to `reassess`, or to `withdraw`.

    A reassessment may first `exclude` or `admit` some of the price's submissions, named by their ids.
    """

    series: str
    day: date
    category: str
    values: Mapping[str, Decimal] = field(default_factory=dict)
    reassess: bool = False
    exclude: Sequence[str] = ()
    admit: Sequence[str] = ()
    withdraw: bool = False
    period: str | None = None
    unit: str = ""
    material: bool = False
    override: bool = False


class Preview(NamedTuple):
    moves: list[Move]
    doubts: list[Text]  # why it needs confirming
    fixes: list[Fix]  # not yet signed
    rulings: list[Ruling]  # not yet signed


class Made(NamedTuple):
    preview: Preview
    outcomes: list[RunOutcome]
    proposal: int | None = None  # its number, if it waits for a second person


def _check_age(workspace: Workspace, request: Request) -> None:
    catalog = workspace.catalog
    age = clock.now() - datetime.combine(request.day, catalog.data.hours["brasilia"].cut_off, BRASILIA)
    refusal = int(catalog.number("correction.refusal-days", workspace.today))
    decision = int(catalog.number("correction.decision-hours", workspace.today))
    if age > timedelta(days=refusal) and not request.override:
        raise BalizaError(
            counted_message(
                "submitter-error-too-old",
                "a submitter's error over {count} day old is refused, unless the editor overrides that ({how})",
                "a submitter's error over {count} days old is refused, unless the editor overrides that ({how})",
                count=refusal,
                how=Advice(command="--override", page=_TICK_THE_BOX),
            )
        )
    if age > timedelta(hours=decision) and not (request.material or request.override):
        raise BalizaError(
            counted_message(
                "submitter-error-needs-decision",
                "a submitter's error over {count} hour old needs the editor's decision that it is material ({how})",
                "a submitter's error over {count} hours old needs the editor's decision that it is material ({how})",
                count=decision,
                how=Advice(command="--material", page=_TICK_THE_BOX),
            )
        )


def _correction(row: Price, value: Decimal, category: str) -> Correction:
    return Correction(
        series=row.series,
        period=row.period,
        field=row.field,
        unit=row.unit,
        day=row.date,
        value=value,
        category=category,
        author="",
        reason="",
    )


def _retraction(fields: Mapping[str, Price], category: str) -> Retraction:
    row = next(iter(fields.values()))
    return Retraction(series=row.series, period=row.period, day=row.date, category=category, author="", reason="")


def _by_hand(workspace: Workspace, request: Request) -> list[Fix]:
    series = request.series
    fields, is_withdrawn = last_fields(workspace, series, request.day, request.period, request.unit)
    if unknown_fields := request.values.keys() - fields.keys():
        raise BalizaError(
            message(
                "correction-unknown-field",
                "{series} has no field {field!r}; it has {fields}",
                series=series_name(series),
                field=min(unknown_fields),
                fields=joined(fields),
            )
        )
    after = {name: row.value for name, row in fields.items() if row.value is not None} | dict(request.values)
    changed = {name: value for name, value in after.items() if value != fields[name].value}
    if is_withdrawn:
        changed |= {name: value for name, value in after.items() if name not in DERIVED_FIELDS}
    if not changed:
        raise BalizaError(message("correction-changes-nothing", "the published price already has those values"))
    if "low" in after and after["low"] > after.get("high", after["low"]):
        raise BalizaError(message("correction-low-above-high", "the low would be above the high"))
    fixes: list[Fix] = []
    for name, value in changed.items():
        row = fields[name]
        assert row.value is not None
        if name != "delta":
            check_bounds(workspace, series, row.unit, [value])
        if places_of(trimmed(value)) > places_of(row.value):
            raise BalizaError(
                counted_message(
                    "correction-too-many-decimals",
                    "{series} is published with {count} decimal, and {value} has more",
                    "{series} is published with {count} decimals, and {value} has more",
                    count=places_of(row.value),
                    series=series_name(series),
                    value=value,
                )
            )
        fix = _correction(row, value.quantize(row.value), request.category)
        fixes.append(replace(fix, flags=row.flags) if is_withdrawn else fix)
    return fixes


def can_be_withdrawn(catalog: Catalog, series: str) -> bool:
    return series in catalog.data.markets or series not in catalog.data.inputs


def _withdrawal(workspace: Workspace, request: Request) -> list[Fix]:
    series = request.series
    if not can_be_withdrawn(workspace.catalog, series):
        raise BalizaError(
            message(
                "withdrawal-of-input",
                "{series} is an input of other prices: correct it, or withdraw the file that it came in",
                series=series_name(series),
            )
        )
    return [_retraction(published_fields(workspace, series, request.day, request.period, ""), request.category)]


def _from_submissions(workspace: Workspace, state: Assessed, fresh: Assessed, category: str) -> list[Fix]:
    """The fixes that turn a published assessment into its reassessment, `fresh`."""
    fields, is_withdrawn = last_fields(workspace, state.series, state.day, state.period, state.unit)
    catalog = scope_of(workspace, state.series, state.day).catalog
    if fresh.flags & WITHHELD:
        raise BalizaError(
            message(
                "reassessment-rests-on-unpublished",
                "{series} of {day} would rest on a price that is not published; settle that first",
                series=series_name(state.series),
                day=state.day,
            )
        )
    has_none_left = fresh.methods.get("low") == "carried" and state.methods.get("low") != "carried"
    if has_none_left or not fresh.values:
        return [] if is_withdrawn else [replace(_retraction(fields, category), reassessed_with=catalog)]
    flags = flags_text(fresh.flags)
    changed = [name for name, value in fresh.values.items() if name in fields and fields[name].value != value]
    if is_withdrawn or (not changed and flags != fields["low"].flags):
        changed = [name for name in fresh.values if name in fields]
    return [
        replace(_correction(fields[name], fresh.values[name], category), flags=flags, reassessed_with=catalog)
        for name in changed
    ]


def _assessment_of(workspace: Workspace, request: Request) -> Assessed:
    fields, _ = last_fields(workspace, request.series, request.day, request.period, "")
    period = next(iter(fields.values())).period
    return reassessing.state_of(workspace, request.series, period, request.day)


def _rulings(workspace: Workspace, request: Request) -> list[Ruling]:
    """The rulings that a request asks for. Each is on a whole deal, in every market."""
    wanted = [(name, False) for name in request.exclude] + [(name, True) for name in request.admit]
    if not wanted:
        return []
    if not request.reassess:
        raise BalizaError(_RULING_NEEDS_REASSESSMENT(how=reassessing.BY_REASSESSING))
    had = {named.key for named in reassessing.verdicts_had(_assessment_of(workspace, request))}
    rulings: dict[str, Ruling] = {}
    for name, admit in wanted:
        # A page names a submission by its key, and a person by its id.
        sort = Deal if request.series in workspace.catalog.data.markets else FreightSubmission
        submission = submission_named(workspace, name, request.series, sort if name in had else None)
        if submission.key not in had:
            raise BalizaError(_NOT_AMONG_REPORTS(id=name, series=series_name(request.series), day=request.day))
        if submission.key in rulings and rulings[submission.key].admit != admit:
            raise BalizaError(message("ruled-both-ways", "{id} cannot be both admitted and excluded", id=name))
        others = others_of(workspace, submission)
        rulings[submission.key] = Ruling.on(submission, others, series="", admit=admit, author="", reason="")
    return list(rulings.values())


def _reassessment(workspace: Workspace, request: Request, rulings: Sequence[Ruling]) -> list[Fix]:
    state, *related = reassessing.with_related(workspace, _assessment_of(workspace, request), rulings)
    # A price that an editor has withdrawn comes back only if the request is for that price.
    states = [
        state,
        *(each for each in related if not last_fields(workspace, each.series, each.day, each.period, "").is_withdrawn),
    ]
    fixes: list[Fix] = []
    for _ in range(_PASSES):
        earlier = fixes
        fixes = [
            fix
            for each in states
            for fix in _from_submissions(
                workspace, each, reassessing.reassess(workspace, each, [*rulings, *earlier]), request.category
            )
        ]
        if fixes == earlier or len(states) == 1:
            break
    if not fixes:
        raise BalizaError(
            message(
                "reassessment-changes-nothing",
                "the reassessment changes nothing: the reports that the price had, as since amended, admitted or"
                " excluded, give the published values",
            )
        )
    return fixes


def preview(workspace: Workspace, request: Request) -> Preview:
    """What the correction would move. It writes nothing, and raises if the correction would be refused."""
    if request.category not in CATEGORIES:
        raise BalizaError(
            message(
                "correction-unknown-cause", "the cause must be one of {causes}", causes=joined(map(term, CATEGORIES))
            )
        )
    if [bool(request.values), request.reassess, request.withdraw].count(True) != 1:
        by_flag = message("correction-needs-one-flag", "give either --set or --reassess, or else --withdraw")
        by_button = message("correction-needs-one-button", "give new values, or reassess the price, or withdraw it")
        raise BalizaError(Advice(command=by_flag, page=by_button))
    rulings = _rulings(workspace, request)
    if request.reassess:
        fixes = _reassessment(workspace, request, rulings)
    elif request.withdraw:
        fixes = _withdrawal(workspace, request)
    else:
        fixes = _by_hand(workspace, request)
    if request.category == "submitter":
        _check_age(workspace, request)
    moves = moves_of(workspace, fixes)
    return Preview(moves, doubts_about(workspace, fixes, moves), fixes, rulings)


def has_changed(workspace: Workspace, fix: Fix, since: int) -> bool:
    """Whether the price that a fix is for has changed since a write."""
    unit = fix.unit if isinstance(fix, Correction) else ""
    fields, _ = last_fields(workspace, fix.series, fix.day, fix.period, unit)
    return any(row.write_id > since for row in fields.values())


def check_unchanged(workspace: Workspace, fixes: Sequence[Fix], seen: int) -> None:
    """Refuses the fixes if one of their prices has changed since the write `seen`."""
    for each in fixes:
        if has_changed(workspace, each, since=seen):
            raise ConflictError(
                message(
                    "corrected-price-just-changed",
                    "{series} of {day} has just changed. Nothing was saved; look again.",
                    series=series_name(each.series),
                    day=each.day,
                )
            )


def publish_fixes(workspace: Workspace, stored: Sequence[Fix]) -> list[RunOutcome]:
    is_withdrawal = all(isinstance(each, Retraction) for each in stored)
    return publish_effects(workspace, _WITHDRAWAL_STORED if is_withdrawal else _CORRECTION_STORED)


def make(workspace: Workspace, request: Request, signature: Signature, confirm: bool = False) -> Made:
    """Make the correction or, where the desk requires a second person, propose it."""
    signature.checked()
    return make_previewed(workspace, request, preview(workspace, request), signature, confirm)


def make_previewed(workspace: Workspace, request: Request, shown: Preview, signature: Signature, confirm: bool) -> Made:
    """Makes or proposes a correction whose preview the caller already has."""
    if signature.seen is not None:
        check_unchanged(workspace, shown.fixes, signature.seen)
    if shown.doubts and not confirm:
        raise BalizaError(
            message(
                "correction-needs-confirming",
                "this correction needs confirming ({how}), so nothing was saved. {doubts}",
                how=Advice(command="--confirm", page=_TICK_TO_CONFIRM),
                doubts=joined(shown.doubts, " "),
            )
        )
    checked = signature.checked()
    author = checked["author"]
    reason: Text = checked["reason"]
    if request.category == "submitter" and request.override:
        reason = message("age-limit-overridden", "{reason} (age limit overridden)", reason=reason)
    signed = [replace(each, author=author, reason=reason) for each in shown.fixes]
    rulings = [replace(each, author=author, reason=reason) for each in shown.rulings]
    if not workspace.needs_second_person:
        store(workspace, [*rulings, *signed], signature, even_if_same=True)
        return Made(shown, publish_fixes(workspace, signed))
    proposal = Proposal(
        series=signed[0].series,
        period=signed[0].period,
        day=signed[0].day,
        corrections=tuple(each for each in signed if isinstance(each, Correction)),
        retractions=tuple(each for each in signed if isinstance(each, Retraction)),
        rulings=tuple(rulings),
        # The same person's same proposal, sent twice, is one proposal.
        fingerprint=digest_of(msgspec.json.encode([author, shown.fixes, shown.rulings]))[:16],
        author=author,
        reason=reason,
    )
    return Made(shown, [], proposal=store(workspace, [proposal], signature, even_if_same=True))

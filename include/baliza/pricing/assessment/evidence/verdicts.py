"""The evidence of an assessment, one piece for each submission, and the assessment itself before sign-off."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cache

from baliza.exact import ZERO, rounded, trimmed
from baliza.messages import CountedReason, Text, counted_message
from baliza.names import slug
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import SINGLE_SOURCE, Figure, derived, flags_of
from baliza.pricing.model.snapshot import EXCLUDED_BY_EDITOR, Verdict, VerdictOutcome
from baliza.records.acts import Ruling
from baliza.records.submissions import Submission

CANCELLED = "cancelled"
VOLUME_PLACES = 12  # volumes are compared at this precision, since converting one can leave it just short
_LOWEST = CountedReason("formula-lowest-reported", "lowest of {count} reported", "lowest of {count} reported")
_HIGHEST = CountedReason("formula-highest-reported", "highest of {count} reported", "highest of {count} reported")


class Evidence:
    """One submission in one market: its normalised price and its verdict, which each test may change."""

    __slots__ = ("admitted", "cargo_volume", "echoes", "figure", "outcome", "reason", "submission", "type", "volume")

    def __init__(self, submission: Submission, submission_type: str, volume: Decimal | None) -> None:
        self.submission = submission
        self.type = submission_type
        self.volume = volume
        self.cargo_volume: Decimal | None = None  # the volume of the whole cargo that it is a parcel of
        self.figure: Figure | None = None  # its price on the market's basis
        self.outcome: VerdictOutcome = "used"
        self.reason: Text = ""
        self.admitted = False
        self.echoes: tuple[Submission, ...] = ()  # the same deal from other sources

    @property
    def price(self) -> Figure:
        assert self.figure is not None
        return self.figure

    def is_large_enough(self, minimum: Decimal) -> bool:
        volume = self.cargo_volume or self.volume
        return volume is None or volume >= minimum or rounded(volume, VOLUME_PLACES) >= minimum

    def exclude(self, reason: Text) -> Evidence:
        self.outcome = "excluded"
        self.reason = reason
        return self

    def hold(self, reason: Text) -> None:
        """Holds the submission for an editor, unless an editor has admitted it."""
        if self.admitted:
            self.reason = reasons.ADMITTED(reason=reason)
        elif self.outcome == "used":
            self.outcome = "held"
            self.reason = reason

    def block(self, reason: Text) -> Evidence:
        """Holds the submission for a cause that an editor's admission cannot lift, such as a missing rate."""
        self.outcome = "held"
        self.reason = reason
        return self

    def follow_ruling(self, context: Context, series: str) -> None:
        """Applies the status that the source gave the submission, and an editor's latest ruling on it."""
        submission = self.submission
        if submission.status == CANCELLED:
            self.exclude(reasons.CANCELLED_BY_SOURCE)
            return
        if rulings := context.snapshot.on(Ruling, "", submission.day):
            by_key = context.kept((Ruling, submission.day), lambda: _by_submission(rulings))
            own = [ruling for ruling in by_key.get(submission.key, ()) if ruling.series in ("", series)]
            if own:
                self._follow(max(own, key=lambda ruling: ruling.write_id))
        if submission.status not in ("", "amended"):
            self.hold(reasons.STATUS_UNKNOWN)

    def _follow(self, ruling: Ruling) -> None:
        # An amended deal must be admitted again.
        self.admitted = ruling.admit and ruling.submission_write_id == self.submission.write_id
        if not ruling.admit:
            self.exclude(EXCLUDED_BY_EDITOR())

    def verdict(self) -> Verdict:
        """Returns the verdict to store. A converted price is rounded to 6 decimals, and a converted volume to 4."""
        price = None
        if self.figure is not None:
            price = self.figure.value
            if self.figure.terms:
                price = trimmed(rounded(price, 6))
        volume = self.volume
        if volume is not None and volume is not self.submission.volume:
            volume = trimmed(rounded(volume, 4))
        return Verdict(
            submission_id=self.submission.key,
            day=self.submission.day,
            type=self.type,
            outcome=self.outcome,
            reason=self.reason,
            price=price,
            volume=volume,
        )


def _by_submission(rulings: Sequence[Ruling]) -> dict[str, list[Ruling]]:
    by_key: dict[str, list[Ruling]] = {}
    for ruling in rulings:
        by_key.setdefault(ruling.submission_id, []).append(ruling)
    return by_key


class Assessment:
    """One series and period on one day: its evidence, and the figures that the evidence sets."""

    __slots__ = ("evidence", "figures", "period", "series")

    def __init__(self, series: str, period: str, evidence: list[Evidence]) -> None:
        self.series = series
        self.period = period
        self.evidence = evidence
        self.figures: dict[str, Figure] = {}  # by field, each with its method, not yet rounded

    def set(self, field: str, figure: Figure, method: str) -> None:
        figure.method = method
        self.figures[field] = figure

    def set_range(self, evidence: Sequence[Evidence], unit: str, day: date, method: str) -> None:
        prices = tuple([piece.price for piece in evidence])
        values = [price.value for price in prices]
        flags = flags_of(prices)
        lowest, highest = _range_formulas(len(values))
        for field, formula, value in (("low", lowest, min(values)), ("high", highest, max(values))):
            self.figures[field] = Figure(
                self.series, value, unit=unit, day=day, flags=flags, formula=formula, terms=prices, method=method
            )


@cache
def _range_formulas(count: int) -> tuple[Text, Text]:
    return _LOWEST(count=count), _HIGHEST(count=count)


def total_volume(evidence: Sequence[Evidence]) -> Decimal:
    return sum([piece.volume or ZERO for piece in evidence], ZERO)


def volume_weighted(name: str, evidence: Sequence[Evidence], unit: str, day: date) -> Figure:
    total = total_volume(evidence)
    value = sum([piece.price.value * (piece.volume or ZERO) for piece in evidence], ZERO) / total
    formula = counted_message(
        "formula-volume-weighted",
        "volume-weighted mean of {count} reported, {volume} in all",
        "volume-weighted mean of {count} reported, {volume} in all",
        count=len(evidence),
        volume=trimmed(rounded(total, 4)),
    )
    return derived(name, value, unit=unit, day=day, formula=formula, terms=[piece.price for piece in evidence])


def single_source_flag(context: Context, evidence: Sequence[Evidence], day: date) -> int:
    """Returns SINGLE_SOURCE if one source sent more than the catalog's share of the submissions, else 0."""
    sources = [slug(piece.submission.source) for piece in evidence]
    for piece in evidence:
        if piece.echoes:
            sources += [slug(echo.source) for echo in piece.echoes]
    if not sources:
        return 0
    most = 1 if len(set(sources)) == len(sources) else max(Counter(sources).values())
    share = context.catalog.number("single-source.share", day)
    return SINGLE_SOURCE if most * 100 > len(sources) * share else 0

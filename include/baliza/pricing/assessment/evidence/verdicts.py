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
from baliza.pricing.model.figures import SINGLE_SOURCE, WITHHELD, Figure, derived, flags_of
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import AWAITS_PRICE, Verdict, VerdictOutcome
from baliza.records.acts import Ruling
from baliza.records.submissions import Submission

VOLUME_PLACES = 12  # volumes are compared at this precision, since converting one can leave it just short
SAME_DEAL_PLACES = 10  # two submissions of one deal have the same converted price and volume to so many decimals
_LOWEST = CountedReason("formula-lowest-reported", "lowest of {count} reported", "lowest of {count} reported")
_HIGHEST = CountedReason("formula-highest-reported", "highest of {count} reported", "highest of {count} reported")


class Evidence:
    """One submission in one market: its normalised price and its verdict, which each test may change."""

    __slots__ = (
        "admitted", "awaits", "cargo_volume", "echoes", "figure", "outcome", "reason", "ruling", "submission", "type",
        "volume",
    )  # fmt: skip

    def __init__(self, submission: Submission, submission_type: str, volume: Decimal | None) -> None:
        self.submission = submission
        self.type = submission_type
        self.volume = volume
        self.cargo_volume: Decimal | None = None  # the volume of the whole cargo that it is a parcel of
        self.figure: Figure | None = None  # its price on the market's basis
        self.outcome: VerdictOutcome = "used"
        self.reason: Text = ""
        self.ruling: Ruling | None = None  # the latest on its deal
        self.admitted = False
        self.awaits: Missing | None = None  # a price that it needs, and that is still to come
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

    def lacks(self, missing: Missing) -> Evidence:
        """Holds the submission for want of a rate or a base. If that is still to come, its assessment waits."""
        if not missing.is_awaited:
            return self.block(reasons.LACKS_INPUT(subject=missing.subject))
        self.awaits = missing.again()
        return self.block(AWAITS_PRICE(price=missing.subject))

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


class Assessment:
    """One series and period on one day: its evidence, and the figures that the evidence sets."""

    __slots__ = ("evidence", "figures", "is_single_source", "period", "series")

    def __init__(self, series: str, period: str, evidence: list[Evidence]) -> None:
        self.series = series
        self.period = period
        self.evidence = evidence
        self.figures: dict[str, Figure] = {}  # by field, each with its method, not yet rounded
        self.is_single_source = False  # by its own submissions, whatever flags it inherits

    @property
    def awaited(self) -> list[Missing]:
        """The prices that its submissions need, and that have no figure yet."""
        return [piece.awaits for piece in self.evidence if piece.awaits]

    @property
    def waits(self) -> bool:
        """Whether any submission needs a price that is not out. One that was left out can still sway the median."""
        return any(piece.awaits or (piece.figure and piece.figure.flags & WITHHELD) for piece in self.evidence)

    def flag_if_single_source(self, context: Context, used: Sequence[Evidence], day: date) -> None:
        self.is_single_source = _is_single_source(context, used, day)
        if self.is_single_source:
            for figure in self.figures.values():
                figure.flags |= SINGLE_SOURCE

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


def _is_single_source(context: Context, evidence: Sequence[Evidence], day: date) -> bool:
    """Whether one source sent more than the catalog's share of the submissions."""
    sources = [slug(piece.submission.source) for piece in evidence]
    for piece in evidence:
        if piece.echoes:
            sources += [slug(echo.source) for echo in piece.echoes]
    if not sources:
        return False
    most = 1 if len(set(sources)) == len(sources) else max(Counter(sources).values())
    share = context.catalog.number("single-source.share", day)
    return most * 100 > len(sources) * share

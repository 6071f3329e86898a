"""One submission as one market reads it, and an assessment before sign-off."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from baliza.exact import ZERO, rounded, trimmed
from baliza.names import slug
from baliza.pricing.calculator import Context
from baliza.pricing.figures import SINGLE_SOURCE, Figure, derived
from baliza.pricing.snapshot import Outcome, Verdict
from baliza.records.acts import Ruling
from baliza.records.submissions import Submission

LATE = "received after the cut-off"
REPEATED = "the same report twice from one source"


class Reading:
    """What one market makes of one submission, as the tests on it go by."""

    __slots__ = ("admitted", "echoes", "figure", "outcome", "reason", "submission", "type", "volume")

    def __init__(self, submission: Submission, submission_type: str, volume: Decimal | None) -> None:
        self.submission = submission
        self.type = submission_type
        self.volume = volume
        self.figure: Figure | None = None  # its price on the market's basis
        self.outcome: Outcome = "used"
        self.reason = ""
        self.admitted = False
        self.echoes: tuple[Submission, ...] = ()  # the same deal from other sources

    @property
    def price(self) -> Figure:
        assert self.figure is not None
        return self.figure

    def exclude(self, reason: str) -> Reading:
        self.outcome = "excluded"
        self.reason = reason
        return self

    def hold(self, reason: str) -> None:
        """Hold for an editor, unless one has admitted it."""
        if self.admitted:
            self.reason = f"admitted by an editor, though {reason}"
        elif self.outcome == "used":
            self.outcome = "held"
            self.reason = reason

    def block(self, reason: str) -> Reading:
        """Hold for want of something that no ruling can supply."""
        self.outcome = "held"
        self.reason = reason
        return self

    def follow_ruling(self, context: Context, series: str) -> None:
        """Apply an editor's latest ruling on the submission, if there is one."""
        submission = self.submission
        rulings = [
            ruling
            for ruling in context.snapshot.on(Ruling, "", submission.day)
            if ruling.submission_id == submission.key and ruling.series in ("", series)
        ]
        if rulings:
            ruling = max(rulings, key=lambda ruling: ruling.write_id)
            # An amendment is a new claim, so it needs admitting afresh.
            self.admitted = ruling.admit and ruling.submission_write_id == submission.write_id
            if not ruling.admit:
                self.exclude("excluded by an editor")

    def verdict(self) -> Verdict:
        """The reading as it is stored. A converted price or volume is cut to a readable length."""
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
    """One series and period on one day: its readings, and the figures that they set."""

    __slots__ = ("figures", "period", "readings", "series")

    def __init__(self, series: str, period: str, readings: list[Reading]) -> None:
        self.series = series
        self.period = period
        self.readings = readings
        self.figures: dict[str, Figure] = {}  # by field, each with its method, not yet rounded

    def set(self, field: str, figure: Figure, method: str) -> None:
        figure.method = method
        self.figures[field] = figure

    def set_range(self, readings: Sequence[Reading], unit: str, day: date, method: str) -> None:
        prices = [reading.price for reading in readings]
        values = [price.value for price in prices]
        low = derived(
            self.series, min(values), unit=unit, day=day, formula=f"lowest of {len(values)} reported", terms=prices
        )
        high = derived(
            self.series, max(values), unit=unit, day=day, formula=f"highest of {len(values)} reported", terms=prices
        )
        self.set("low", low, method)
        self.set("high", high, method)


def total_volume(readings: Sequence[Reading]) -> Decimal:
    return sum([reading.volume or ZERO for reading in readings], ZERO)


def volume_weighted(name: str, readings: Sequence[Reading], unit: str, day: date) -> Figure:
    total = total_volume(readings)
    value = sum([reading.price.value * (reading.volume or ZERO) for reading in readings], ZERO) / total
    formula = f"volume-weighted mean of {len(readings)} reported, {trimmed(rounded(total, 4))} in all"
    return derived(name, value, unit=unit, day=day, formula=formula, terms=[reading.price for reading in readings])


def single_source_flag(context: Context, readings: Sequence[Reading], day: date) -> int:
    """The flag if one source sent more than the catalog's share of the submissions, else 0."""
    sources = Counter(
        [slug(submission.source) for reading in readings for submission in (reading.submission, *reading.echoes)]
    )
    if not sources:
        return 0
    share = context.catalog.number("single-source.share", day)
    return SINGLE_SOURCE if max(sources.values()) * 100 > sources.total() * share else 0

"""One submission as one market reads it, and an assessment before sign-off."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from baliza.exact import ZERO, rounded, trimmed
from baliza.names import slug
from baliza.pricing.figures import SINGLE_SOURCE, Figure, derived
from baliza.pricing.snapshot import Outcome, Verdict
from baliza.records.acts import Ruling
from baliza.records.submissions import Submission

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation

LATE = "received after the cut-off"
REPEATED = "the same report twice from one source"


class Reading:
    __slots__ = ("admitted", "echoes", "figure", "outcome", "reason", "submission", "type", "volume")

    def __init__(self, submission: Submission, kind: str, volume: Decimal | None) -> None:
        self.submission = submission
        self.type = kind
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
        self.outcome, self.reason = "excluded", reason
        return self

    def hold(self, reason: str) -> None:
        """Hold for an editor, unless one has admitted it."""
        if self.admitted:
            self.reason = f"admitted by an editor, though {reason}"
        elif self.outcome == "used":
            self.outcome, self.reason = "held", reason

    def block(self, reason: str) -> Reading:
        """Hold for want of something that no ruling can supply."""
        self.outcome, self.reason = "held", reason
        return self

    def follow_ruling(self, evaluation: Evaluation, series: str) -> None:
        submission = self.submission
        rulings = [
            ruling
            for ruling in evaluation.snapshot.on(Ruling, "", submission.day)
            if ruling.submission_id == submission.id and ruling.series in ("", series)
        ]
        if rulings:
            ruling = max(rulings, key=lambda ruling: ruling.write_id)
            # An amendment is a new claim, so it needs admitting afresh.
            self.admitted = ruling.admit and ruling.submission_write_id == submission.write_id
            if not ruling.admit:
                self.exclude("excluded by an editor")

    def verdict(self) -> Verdict:
        figure, volume = self.figure, self.volume
        price = None if figure is None else trimmed(rounded(figure.value, 6)) if figure.terms else figure.value
        if volume is not None and volume is not self.submission.volume:
            volume = trimmed(rounded(volume, 4))
        return Verdict(self.submission.id, self.submission.day, self.type, self.outcome, self.reason, price, volume)


class Assessment:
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
        self.set(
            "low", derived(self.series, min(values), unit, day, f"lowest of {len(values)} reported", *prices), method
        )
        self.set(
            "high", derived(self.series, max(values), unit, day, f"highest of {len(values)} reported", *prices), method
        )


def total_volume(readings: Sequence[Reading]) -> Decimal:
    return sum([reading.volume or ZERO for reading in readings], ZERO)


def volume_weighted(name: str, readings: Sequence[Reading], unit: str, day: date) -> Figure:
    total = total_volume(readings)
    value = sum([reading.price.value * (reading.volume or ZERO) for reading in readings], ZERO) / total
    formula = f"volume-weighted mean of {len(readings)} reported, {trimmed(rounded(total, 4))} in all"
    return derived(name, value, unit, day, formula, *[reading.price for reading in readings])


def single_source_flag(evaluation: Evaluation, readings: Sequence[Reading], day: date) -> int:
    sources = Counter(
        [slug(submission.source) for reading in readings for submission in (reading.submission, *reading.echoes)]
    )
    if not sources:
        return 0
    return SINGLE_SOURCE * (
        max(sources.values()) * 100 > sources.total() * evaluation.catalog.number("single-source.share", day)
    )

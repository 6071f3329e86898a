"""Assesses one market from its deals, bids, offers and judgements."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from baliza.calendars.days import DAY, days_between
from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog, in_force
from baliza.exact import ZERO
from baliza.pricing.assessment import fit
from baliza.pricing.assessment.measures import measure_ratio
from baliza.pricing.assessment.normalising import Normaliser, WrongConvention
from baliza.pricing.assessment.ranges import judgement_for, set_prices
from baliza.pricing.assessment.readings import LATE, Assessment, Reading
from baliza.pricing.assessment.roads import road_network
from baliza.pricing.assessment.routing import Route, Whereabouts, route_for
from baliza.pricing.assessment.scrutiny import are_related, scrutinise
from baliza.pricing.assessment.signoff import Assessor
from baliza.pricing.calculator import Result, Shape
from baliza.pricing.figures import CARRIED, Figure, Line, Missing, derived
from baliza.records.acts import Judgement
from baliza.records.submissions import Deal

if TYPE_CHECKING:
    from baliza.pricing.evaluation import Evaluation
    from baliza.pricing.linking import Linker

_LAW = "law"


class MarketAssessor(Assessor):
    def __init__(self, name: str, entry: Market, catalog: Catalog) -> None:
        self.product = catalog.data.products[entry.product]
        self._versions = catalog.market_versions[name]
        has_vwa = any(version.vwa_volume is not None for version in self._versions.values())
        fields = ("low", "high", "vwa") if has_vwa else ("low", "high")
        super().__init__(name, entry.title, entry, catalog, [Shape(field, self.product.unit) for field in fields])
        self.entry = entry
        self.hours = catalog.hours_of(entry.product)
        self.places = catalog.decimals_of(self.product.unit, entry.decimals)
        self._bounds = catalog.bounds(name, self.product.unit)
        self.roll = catalog.rolls.get(entry.periods)
        self.inputs.add(f"deals:{entry.product}")
        self._routes: dict[Hashable, dict[Hashable, list[tuple[MarketAssessor, Route | None]]]] = {}
        timing = entry.timing if isinstance(entry.timing, str | None) else "{}-{} days".format(*entry.timing)
        self.method = "; ".join(
            ["assessed as a differential" if entry.differential else "assessed"]
            + [f"deals of {round(entry.min_volume, 2).normalize():f} {self.product.volume_unit} or more"]
            * bool(entry.min_volume)
            + [f"delivery in {timing}"] * bool(timing)
            + [f"VWA from {entry.vwa_volume} {self.product.volume_unit}"] * has_vwa
        )

    def link(self, linker: Linker) -> None:
        self._normalisers = {id(version): Normaliser(linker, version) for version in self._versions.values()}
        self._siblings = [
            other
            for other in linker.plan.calculators
            if isinstance(other, MarketAssessor) and other.entry.product == self.entry.product
        ]

    def terms_on(self, day: date) -> Market:
        version = in_force(self._versions, day) if len(self._versions) > 1 else None
        return version[1] if version else self.entry

    def _routed(self, evaluation: Evaluation, day: date) -> list[tuple[Deal, Route | None]]:
        """The period's deals that could belong here. A product's first market also notes those that fit none."""
        routed: list[tuple[Deal, Route | None]] = []
        for traded in days_between(self.schedule.previous(day) + DAY, day):
            if deals := evaluation.snapshot.on(Deal, self.entry.product, traded):
                key = (self.entry.product, "routed", traded)
                routed += evaluation.kept(key, partial(self._sort_out, deals, traded))[self]
        return routed

    def _sort_out(self, deals: Sequence[Deal], day: date) -> dict[MarketAssessor, list[tuple[Deal, Route | None]]]:
        markets = [(sibling, sibling.terms_on(day)) for sibling in self._siblings]
        known = self._siblings[0]._routes.setdefault(tuple(id(market) for _, market in markets), {})
        by_market: dict[MarketAssessor, list[tuple[Deal, Route | None]]] = {sibling: [] for sibling in self._siblings}
        for deal in sorted(deals, key=lambda deal: (deal.at, deal.received_at or deal.at, deal.id)):
            where = (deal.basis, deal.origin, deal.mill, deal.destinations)
            if where not in known:
                found = [
                    (each, route_for(self.catalog.geography, market, Whereabouts(*where))) for each, market in markets
                ]
                known[where] = [(each, route) for each, route in found if route] or [(self._siblings[0], None)]
            for sibling, route in known[where]:
                by_market[sibling].append((deal, route))
        return by_market

    def compute(self, evaluation: Evaluation, day: date, result: Result) -> None:
        if not self.terms_on(day).retired:
            super().compute(evaluation, day, result)

    def assess(self, evaluation: Evaluation, day: date) -> list[Assessment]:
        market, periods = self.terms_on(day), self.periods(day)
        assessments = {period: Assessment(self.name, period, []) for period in periods}
        for deal, route in self._routed(evaluation, day):
            informed = fit.periods_of(deal, market, self.roll, periods)
            for period in informed:
                assessments[period].readings.append(self._read(evaluation, market, deal, route, period, day))
            if not informed:
                stray = assessments.setdefault("", Assessment(self.name, "", []))
                stray.readings.append(Reading(deal, deal.type, deal.volume).exclude("it is for no published period"))
        for period in periods:
            assessment = assessments[period]
            if market.zero_while and self.catalog.number(market.zero_while, day):
                self._zero_by_law(evaluation, market, assessment, day)
                continue
            if len(assessment.readings) > 1:
                scrutinise(evaluation, market, assessment.readings, day)
            judgement = judgement_for(evaluation, self.name, period, day)
            set_prices(evaluation, market, assessment, judgement, self.product.unit, day, self._carry)
        return list(assessments.values())

    def _read(
        self, evaluation: Evaluation, market: Market, deal: Deal, route: Route | None, period: str, day: date
    ) -> Reading:
        volume = deal.volume
        if volume is not None and deal.volume_unit:
            ratio = measure_ratio(self.catalog, self.product, deal.volume_unit, self.product.volume_unit, deal.day)
            volume *= ratio
        reading = Reading(deal, deal.type, volume)
        if route is None:
            return reading.exclude("its basis, origin and destination fit no market")
        reading.follow_ruling(evaluation, self.name)
        if reading.outcome == "excluded":
            return reading
        if reason := self._exclusion(evaluation, market, deal, route, volume, day):
            return reading.exclude(reason)
        if route.doubt:
            return reading.block(route.doubt)
        try:
            reading.figure = self._normalisers[id(market)].price(evaluation, deal, route, period)
        except WrongConvention as error:
            return reading.exclude(f"{error}, which this market cannot convert")
        except Missing as missing:
            return reading.block(f"it cannot be normalised without {missing.subject}")
        self._hold_if_doubtful(market, reading, deal, day)
        return reading

    def _exclusion(
        self, evaluation: Evaluation, market: Market, deal: Deal, route: Route, volume: Decimal | None, day: date
    ) -> str:
        is_open = self.schedule.calendar.is_open(deal.day)
        if not fit.in_hours(deal, market, self.hours, is_open, self.schedule.previous(day) + DAY, day):
            return "done outside trading hours"
        if reason := fit.misfit(evaluation, deal, market, self.roll):
            return reason
        if market.max_volume and volume and volume > market.max_volume:
            return f"its volume is above {market.max_volume}"
        if route.take.nearest and not deal.destinations and not route.doubt:
            nearest = road_network(evaluation, deal.day).nearest(route.origin, route.take.nearest)
            if not set(nearest) & set(route.take.destinations):
                return "it has no destination, and another is nearer"
        return "done between related parties" if are_related(evaluation, deal) else ""

    def _hold_if_doubtful(self, market: Market, reading: Reading, deal: Deal, day: date) -> None:
        if deal.received_at and deal.received_at > datetime.combine(day, self.hours.cut_off):
            reading.hold(LATE)
        if market.timing and not deal.delivery_start:
            reading.hold("it has no delivery dates")
        if self._bounds and not self._bounds[0] <= reading.price.value <= self._bounds[1]:
            reading.hold("its price is outside the market's plausible range")
        if deal.linked_to:
            reading.hold("it is a suspected leg of another deal")
        large = market.large_volume or market.min_volume * self.catalog.number("scrutiny.large-volume", day)
        if large and reading.volume and reading.volume > large:
            reading.hold("its volume is far above the market's norm")

    def _zero_by_law(self, evaluation: Evaluation, market: Market, assessment: Assessment, day: date) -> None:
        law = evaluation.constant(market.zero_while, day)
        for field in ("low", "high"):
            assessment.set(field, derived(self.name, ZERO, self.product.unit, day, "zero while {0} is 1", law), _LAW)
        for reading in assessment.readings:
            reading.exclude("the price is zero by law")

    def _carry(self, evaluation: Evaluation, period: str, day: date) -> tuple[Figure, Figure] | None:
        market = self.terms_on(day)
        if market.carried_periods and period not in self.catalog.rolls[market.carried_periods].periods(day):
            return None
        last = self._last_prices(evaluation, day)
        # A label or a basis month moves on while the market stays the same. Other periods are markets of their own.
        rolls_on = market.period_is in ("label", "standard", "basis") and self.schedule.rule.frequency != "monthly"
        earlier = {line[1] for line in last if line[2] == "low"}
        source = period if period in earlier else max(earlier) if earlier and rolls_on else None
        if source is None:
            return None
        low, high = (last[self.name, source, field, self.product.unit] for field in ("low", "high"))
        if low.method == _LAW:
            return None
        base = self._normalisers[id(market)].base
        if source == period or market.period_is != "basis" or base is None:
            return _carried(low, day), _carried(high, day)
        try:
            old, new = base(evaluation, source, day, source), base(evaluation, period, day, period)
        except Missing:
            return None
        return _carried(low, day, old, new), _carried(high, day, old, new)

    def _last_prices(self, evaluation: Evaluation, day: date) -> dict[Line, Figure]:
        """The prices of the last assessment. Days that no run has reached and that bring nothing new are skipped."""
        starts = [evaluation.snapshot.first_day(Deal, self.entry.product), evaluation.snapshot.first_day(Judgement, "")]
        start = min(filter(None, starts), default=date.max)
        while (day := self.schedule.previous(day)) >= start:
            if evaluation.in_range(day) or evaluation.is_settled(self, day) or self._has_news(evaluation, day):
                return evaluation.result(self, day).prices
        return {}

    def _has_news(self, evaluation: Evaluation, day: date) -> bool:
        return bool(
            self._routed(evaluation, day)
            or any(judgement.series == self.name for judgement in evaluation.snapshot.on(Judgement, "", day))
            or (self.entry.period_is == "basis" and self.periods(day) != self.periods(self.schedule.previous(day)))
        )


def _carried(last: Figure, day: date, *futures: Figure) -> Figure:
    value = last.value + (futures[0].value - futures[1].value if futures else 0)
    formula = "{0} + {1} - {2}" if futures else "{0}"
    return derived(last.name, value, last.unit, day, formula, last, *futures, flags=CARRIED)

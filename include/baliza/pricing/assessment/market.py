"""Assesses one market from its deals, bids, offers and judgements."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from baliza.calendars.days import DAY, days_between
from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog, in_force
from baliza.exact import ZERO
from baliza.pricing.assessment import fit
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.measures import measure_ratio
from baliza.pricing.assessment.normalising import Normaliser, WrongConvention
from baliza.pricing.assessment.ranges import judgement_for, set_prices
from baliza.pricing.assessment.readings import LATE, Assessment, Reading
from baliza.pricing.assessment.roads import road_network
from baliza.pricing.assessment.routing import Match, Whereabouts, match_for
from baliza.pricing.assessment.scrutiny import are_related, scrutinise
from baliza.pricing.calculator import Linker, Shape
from baliza.pricing.figures import CARRIED, Figure, Missing, derived
from baliza.records.acts import Judgement
from baliza.records.line import Line, line_of
from baliza.records.submissions import Deal

_LAW = "law"


def _method_text(market: Market, volume_unit: str, has_vwa: bool) -> str:
    """The market's terms in one line, for the series list."""
    parts = ["assessed as a differential" if market.differential else "assessed"]
    if market.min_volume:
        parts.append(f"deals of {round(market.min_volume, 2).normalize():f} {volume_unit} or more")
    if market.timing == "month":
        parts.append("delivery in month")
    elif market.timing:
        earliest, latest = market.timing
        parts.append(f"delivery in {earliest}-{latest} days")
    if has_vwa:
        parts.append(f"VWA from {market.vwa_volume} {volume_unit}")
    return "; ".join(parts)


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
        self._routes: dict[Hashable, dict[Hashable, list[tuple[MarketAssessor, Match | None]]]] = {}
        self.method = _method_text(entry, self.product.volume_unit, has_vwa)

    def link(self, linker: Linker) -> None:
        self._normalisers = {id(version): Normaliser(linker, version) for version in self._versions.values()}
        self._siblings = [
            other
            for other in linker.calculators
            if isinstance(other, MarketAssessor) and other.entry.product == self.entry.product
        ]

    def terms_on(self, day: date) -> Market:
        """The market's entry with the changes in force on the day."""
        version = in_force(self._versions, day) if len(self._versions) > 1 else None
        return version.value if version else self.entry

    def _routed(self, context: AssessorContext, day: date) -> list[tuple[Deal, Match | None]]:
        """The period's deals that could belong here. A product's first market also notes those that fit none."""
        routed: list[tuple[Deal, Match | None]] = []
        for traded in days_between(self.schedule.previous(day) + DAY, day):
            if deals := context.snapshot.on(Deal, self.entry.product, traded):
                key = (self.entry.product, "routed", traded)
                routed += context.kept(key, partial(self._sort_out, deals, traded))[self]
        return routed

    def _sort_out(self, deals: Sequence[Deal], day: date) -> dict[MarketAssessor, list[tuple[Deal, Match | None]]]:
        """Share a day's deals among the product's markets, in a fixed order."""
        markets = [(sibling, sibling.terms_on(day)) for sibling in self._siblings]
        known = self._siblings[0]._routes.setdefault(tuple(id(market) for _, market in markets), {})
        by_market: dict[MarketAssessor, list[tuple[Deal, Match | None]]] = {sibling: [] for sibling in self._siblings}
        for deal in sorted(deals, key=lambda deal: (deal.at, deal.received_at or deal.at, deal.key)):
            where = (deal.basis, deal.origin, deal.mill, deal.destinations)
            if where not in known:
                found = [
                    (each, match_for(self.catalog.geography, market, Whereabouts(*where))) for each, market in markets
                ]
                known[where] = [(each, match) for each, match in found if match] or [(self._siblings[0], None)]
            for sibling, match in known[where]:
                by_market[sibling].append((deal, match))
        return by_market

    def is_retired(self, day: date) -> bool:
        return self.terms_on(day).retired

    def assess(self, context: AssessorContext, day: date) -> list[Assessment]:
        market = self.terms_on(day)
        periods = self.periods(day)
        assessments = {period: Assessment(self.name, period, []) for period in periods}
        for deal, match in self._routed(context, day):
            informed = fit.periods_of(deal, market, self.roll, periods)
            for period in informed:
                reading = self._read(context, market, deal, match=match, period=period, day=day)
                assessments[period].readings.append(reading)
            if not informed:
                stray = assessments.setdefault("", Assessment(self.name, "", []))
                stray.readings.append(Reading(deal, deal.type, deal.volume).exclude("it is for no published period"))
        for period in periods:
            assessment = assessments[period]
            if market.zero_while and self.catalog.number(market.zero_while, day):
                self._zero_by_law(context, market, assessment, day)
                continue
            if len(assessment.readings) > 1:
                scrutinise(context, market, assessment.readings, day)
            judgement = judgement_for(context, self.name, period, day)
            set_prices(
                context,
                market,
                assessment,
                judgement=judgement,
                unit=self.product.unit,
                day=day,
                carry=partial(self._carry, context),
            )
        return list(assessments.values())

    def _read(
        self, context: AssessorContext, market: Market, deal: Deal, *, match: Match | None, period: str, day: date
    ) -> Reading:
        """One deal as this market reads it: used at a normalised price, held or excluded."""
        volume = deal.volume
        if volume is not None and deal.volume_unit:
            ratio = measure_ratio(
                self.catalog, self.product, given=deal.volume_unit, wanted=self.product.volume_unit, day=deal.day
            )
            volume *= ratio
        reading = Reading(deal, deal.type, volume)
        if match is None:
            return reading.exclude("its basis, origin and destination fit no market")
        reading.follow_ruling(context, self.name)
        if reading.outcome == "excluded":
            return reading
        if reason := self._exclusion(context, market, deal, match=match, volume=volume, day=day):
            return reading.exclude(reason)
        if match.doubt:
            return reading.block(match.doubt)
        try:
            reading.figure = self._normalisers[id(market)].price(context, deal, match, period)
        except WrongConvention as error:
            return reading.exclude(f"{error}, which this market cannot convert")
        except Missing as missing:
            return reading.block(f"it cannot be normalised without {missing.subject}")
        self._hold_if_doubtful(market, reading, deal, day)
        return reading

    def _exclusion(
        self, context: AssessorContext, market: Market, deal: Deal, *, match: Match, volume: Decimal | None, day: date
    ) -> str:
        """Why the deal does not count here, or '' if it does."""
        is_open = self.schedule.calendar.is_open(deal.day)
        first = self.schedule.previous(day) + DAY
        if not fit.in_hours(deal, market, self.hours, is_open=is_open, first=first, last=day):
            return "done outside trading hours"
        if reason := fit.misfit(context, deal, market, self.roll):
            return reason
        if market.max_volume and volume and volume > market.max_volume:
            return f"its volume is above {market.max_volume}"
        if match.take.nearest and not deal.destinations and not match.doubt:
            nearest = road_network(context, deal.day).nearest(match.origin, match.take.nearest)
            if not set(nearest) & set(match.take.destinations):
                return "it has no destination, and another is nearer"
        return "done between related parties" if are_related(context, deal) else ""

    def _hold_if_doubtful(self, market: Market, reading: Reading, deal: Deal, day: date) -> None:
        if deal.received_at and deal.received_at > datetime.combine(day, self.hours.cut_off):
            reading.hold(LATE)
        if market.timing and not deal.delivery_start:
            reading.hold("it has no delivery dates")
        if self._bounds:
            lowest, highest = self._bounds
            if not lowest <= reading.price.value <= highest:
                reading.hold("its price is outside the market's plausible range")
        if deal.linked_to:
            reading.hold("it is a suspected leg of another deal")
        large = market.large_volume or market.min_volume * self.catalog.number("scrutiny.large-volume", day)
        if large and reading.volume and reading.volume > large:
            reading.hold("its volume is far above the market's norm")

    def _zero_by_law(self, context: AssessorContext, market: Market, assessment: Assessment, day: date) -> None:
        law = context.constant(market.zero_while, day)
        for field in ("low", "high"):
            assessment.set(
                field,
                derived(self.name, ZERO, unit=self.product.unit, day=day, formula="zero while {0} is 1", terms=[law]),
                _LAW,
            )
        for reading in assessment.readings:
            reading.exclude("the price is zero by law")

    def _carry(self, context: AssessorContext, period: str, day: date) -> tuple[Figure, Figure] | None:
        """The last low and high, if they may stand for this period today."""
        market = self.terms_on(day)
        if market.carried_periods and period not in self.catalog.rolls[market.carried_periods].periods(day):
            return None
        last = self._last_prices(context, day)
        # A label or a basis month moves on while the market stays the same. Other periods are markets of their own.
        rolls_on = market.period_is in ("label", "standard", "basis") and self.schedule.rule.frequency != "monthly"
        earlier = {line.period for line in last if line.field == "low"}
        if period in earlier:
            carried_from = period
        elif earlier and rolls_on:
            carried_from = max(earlier)
        else:
            return None
        low, high = (last[line_of(self.name, carried_from, field, self.product.unit)] for field in ("low", "high"))
        if low.method == _LAW:
            return None
        base = self._normalisers[id(market)].base
        if carried_from == period or market.period_is != "basis" or base is None:
            return _carried(low, day), _carried(high, day)
        try:
            old_base = base(context, carried_from, day, carried_from)
            new_base = base(context, period, day, period)
        except Missing:
            return None
        return _rebased(low, day, old_base, new_base), _rebased(high, day, old_base, new_base)

    def _last_prices(self, context: AssessorContext, day: date) -> dict[Line, Figure]:
        """The prices of the last assessment. Days that no run has reached and that bring nothing new are skipped."""
        starts = [context.snapshot.first_day(Deal, self.entry.product), context.snapshot.first_day(Judgement, "")]
        start = min(filter(None, starts), default=date.max)
        while (day := self.schedule.previous(day)) >= start:
            if context.in_range(day) or context.is_settled(self, day) or self._has_news(context, day):
                return context.result(self, day).prices
        return {}

    def _has_news(self, context: AssessorContext, day: date) -> bool:
        """Whether the day has a deal, a judgement or a roll that could move the price."""
        return bool(
            self._routed(context, day)
            or any(judgement.series == self.name for judgement in context.snapshot.on(Judgement, "", day))
            or (self.entry.period_is == "basis" and self.periods(day) != self.periods(self.schedule.previous(day)))
        )


def _carried(last: Figure, day: date) -> Figure:
    return derived(last.name, last.value, unit=last.unit, day=day, formula="{0}", terms=[last], flags=CARRIED)


def _rebased(last: Figure, day: date, old_base: Figure, new_base: Figure) -> Figure:
    """A differential carried across a roll, so that its outright price stays the same."""
    value = last.value + (old_base.value - new_base.value)
    return derived(
        last.name,
        value,
        unit=last.unit,
        day=day,
        formula="{0} + {1} - {2}",
        terms=[last, old_base, new_base],
        flags=CARRIED,
    )

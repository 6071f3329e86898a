"""Assesses one market from its deals, bids, offers and judgements."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from baliza.calendars.days import DAY, add_months, days_between
from baliza.catalog.entries import Market
from baliza.catalog.model import Catalog, value_on
from baliza.errors import BadValueError
from baliza.exact import ZERO
from baliza.messages import Text, joined, message
from baliza.names import unknown
from baliza.pricing.assessment.assessor import Assessor, AssessorContext
from baliza.pricing.assessment.carrying import LAW, Carrier
from baliza.pricing.assessment.evidence import eligibility, reasons
from baliza.pricing.assessment.evidence.allocate import Allocator, Routed
from baliza.pricing.assessment.evidence.eligibility import Examiner
from baliza.pricing.assessment.evidence.normalise import Normaliser
from baliza.pricing.assessment.evidence.scrutiny import Scrutiny
from baliza.pricing.assessment.evidence.terms import MarketTerms
from baliza.pricing.assessment.evidence.verdicts import Assessment, Evidence
from baliza.pricing.assessment.ranges import judgement_for, set_prices
from baliza.pricing.assessment.waiting import quarantine_holds
from baliza.pricing.model.calculator import Linker, Shape
from baliza.pricing.model.figures import derived
from baliza.records.acts import Judgement
from baliza.records.submissions import Deal

_AS_OUTRIGHT = message("method-assessed", "assessed")
_AS_DIFFERENTIAL = message("method-assessed-as-differential", "assessed as a differential")
_ZERO_WHILE = message("formula-zero-while", "zero while {law} is 1", law="{0}")


def _method_text(market: Market, volume_unit: str) -> Text:
    """Describes the market's terms in one line, for the series list."""
    parts = [_AS_DIFFERENTIAL if market.differential else _AS_OUTRIGHT]
    if market.min_volume:
        least = round(market.min_volume, 2).normalize()
        parts.append(message("method-least-deal", "deals of {volume} {unit} or more", volume=least, unit=volume_unit))
    if market.timing == "month":
        parts.append(message("method-delivery-in-month", "delivery in month"))
    elif market.timing:
        earliest, latest = market.timing
        parts.append(
            message("method-delivery-days", "delivery in {earliest}-{latest} days", earliest=earliest, latest=latest)
        )
    if market.vwa_volume is not None:
        parts.append(message("method-vwa-from", "VWA from {volume} {unit}", volume=market.vwa_volume, unit=volume_unit))
    return joined(parts, "; ")


class MarketAssessor(Assessor):
    """Assesses one market. Each step is a class of its own, which a subclass may replace."""

    normaliser_class = Normaliser
    examiner_class = Examiner
    scrutiny_class = Scrutiny
    carrier_class = Carrier

    def __init__(self, name: str, entry: Market, catalog: Catalog) -> None:
        self.product = catalog.data.products[entry.product]
        self._versions = catalog.market_versions[name]
        has_vwa = any(version.vwa_volume is not None for version in self._versions.values())
        fields = ("low", "high", "vwa") if has_vwa else ("low", "high")
        super().__init__(name, entry.title, entry, catalog, [Shape(field, self.product.unit) for field in fields])
        self.entry = entry
        self.hours = catalog.hours_of(entry.product)
        self.places = catalog.decimals_of(self.product.unit, entry.decimals)
        self.roll = catalog.rolls.get(entry.periods)
        self.inputs |= {f"deals:{product}" for product in (entry.product, *entry.parcels)}
        self.method = _method_text(entry, self.product.volume_unit)

    def link(self, linker: Linker) -> None:
        data = self.catalog.data
        for version in self._versions.values():
            taxes = version.taxes or self.product.taxes
            for name in {taxes.icms_rate, taxes.pis_cofins_rate} - {"", *data.constants}:
                raise BadValueError(unknown("constant", name, data.constants))
        self._terms = {
            start: MarketTerms(self.name, version, self.catalog, self.normaliser_class(linker, version))
            for start, version in self._versions.items()
        }
        self._siblings = [
            other
            for other in linker.calculators
            if isinstance(other, MarketAssessor) and other.entry.product == self.entry.product
        ]
        self._position = self._siblings.index(self)
        self._allocators = self._allocators_by_start(Allocator)

    def _allocators_by_start(self, allocator: type[Allocator]) -> dict[date, Allocator]:
        """Makes an allocator for each day on which the terms of any of the product's markets change."""
        starts = {start for sibling in self._siblings for start in sibling._versions}
        return {
            start: allocator(self.catalog.geography, [value_on(sibling._versions, start) for sibling in self._siblings])
            for start in starts
        }

    def _allocator_on(self, day: date) -> Allocator:
        return value_on(self._allocators, day)

    def terms_of(self, day: date) -> MarketTerms:
        return value_on(self._terms, day)

    def _routed_on(self, context: AssessorContext, traded: date) -> Routed:
        """Returns the deals of one trade date that could belong to this market."""
        deals = context.snapshot.on(Deal, self.entry.product, traded)
        if not deals:
            return []
        by_market = context.kept(
            (self.entry.product, "routed", traded), lambda: self._allocator_on(traded).allocate(deals)
        )
        return by_market[self._position]

    def _routed(self, context: AssessorContext, day: date) -> Routed:
        """Returns this market's deals done since the last assessment."""
        first = self.schedule.previous(day) + DAY
        if first == day:
            return self._routed_on(context, day)
        routed: Routed = []
        for traded in days_between(first, day):
            routed += self._routed_on(context, traded)
        return routed

    def _earlier_contracts(self, context: AssessorContext, market: Market, day: date) -> Routed:
        """Returns the contracts for the day's periods, signed by the last assessment and received by this one."""
        by_period = context.kept((self, "contracts"), partial(self._contracts_by_period, context, market))
        signed_by = self.schedule.previous(day)
        cut_off = datetime.combine(day, self.hours.cut_off)
        contracts: Routed = []
        for period in self.periods(day):
            contracts += [
                (deal, match)
                for deal, match in by_period.get(period, ())
                if deal.day <= signed_by and (deal.received_at or deal.at) <= cut_off
            ]
        return contracts

    def _contracts_by_period(self, context: AssessorContext, market: Market) -> dict[str, Routed]:
        product = self.entry.product
        first = context.snapshot.first_day(Deal, product)
        if first is None or self.roll is None:
            return {}
        context.snapshot.latest(Deal, product, first)  # reads them all at once
        by_day = []
        day = context.scope.last
        while day >= first and (deals := context.snapshot.latest(Deal, product, day)):
            by_day.append(deals)
            day = deals[0].day - DAY
        by_period: dict[str, Routed] = defaultdict(list)
        for deals in reversed(by_day):
            for deal, match in self._allocator_on(deals[0].day).allocate(deals)[self._position]:
                period = eligibility.period_of(deal, market, self.roll)
                if period is None:
                    # The contract is for this period or the next, so it is held in both until its period is given.
                    ahead = add_months(deal.day, market.signed_ahead_months)
                    for each in {*self.periods(deal.day), *self.periods(ahead)}:
                        by_period[each].append((deal, match))
                else:
                    by_period[period].append((deal, match))
        return by_period

    def _prices_of(self, context: AssessorContext, day: date, deal: Deal) -> list[Decimal]:
        if deal.day > day:
            return []  # it was amended to a later date, whose base may be built on this very assessment
        return self.terms_of(deal.day).normaliser.prices_in_place(context, deal, self.periods(deal.day)[0])

    def is_retired(self, day: date) -> bool:
        return self.terms_of(day).market.retired

    def assess(self, context: AssessorContext, day: date) -> list[Assessment]:
        terms = self.terms_of(day)
        market = terms.market
        examiner = self.examiner_class(context, terms, self.deals_in(context, day), day)
        assessments = self._examine_deals(context, examiner, market, day)
        scrutiny = self.scrutiny_class(self.catalog, market, day)
        carrier = self.carrier_class(self, self, context)
        for period in self.periods(day):
            assessment = assessments[period]
            if market.zero_while and self.catalog.number(market.zero_while, day):
                self._zero_by_law(context, market, assessment, day)
                continue
            if market.base:
                examiner.settle_types(assessment.evidence, partial(carrier.level, period, day))
            if len(assessment.evidence) > 1:
                scrutiny.compare_by_parties(assessment.evidence)
                scrutiny.hold_outliers(assessment.evidence)
            judgement = judgement_for(context, self.name, period, day)
            set_prices(
                context,
                market,
                assessment,
                judgement=judgement,
                unit=terms.unit,
                day=day,
                scrutiny=scrutiny,
                carry=carrier.carry,
            )
        return list(assessments.values())

    def _examine_deals(
        self, context: AssessorContext, examiner: Examiner, market: Market, day: date
    ) -> dict[str, Assessment]:
        """Examines the deals, by period. A deal for no published period is excluded under the period ''."""
        periods = self.periods(day)
        assessments = {period: Assessment(self.name, period, []) for period in periods}
        routed = self._routed(context, day)
        if market.cumulative:
            routed = self._earlier_contracts(context, market, day) + routed
        roll = self.roll if eligibility.has_periods_of_its_own(market) else None
        for deal, match in routed:
            informed = periods
            doubt: Text = ""
            if roll:
                named = examiner.period_of(deal, roll)
                if named is None:
                    doubt = reasons.PERIOD_BLANK
                else:
                    informed = (named,) if named in periods else ()
            for period in informed:
                assessments[period].evidence.append(examiner.examine(deal, match, period, doubt))
            if not informed:
                unmatched = assessments.setdefault("", Assessment(self.name, "", []))
                unmatched.evidence.append(Evidence(deal, deal.type, deal.volume).exclude(reasons.PERIOD_NOT_PUBLISHED))
        return assessments

    def _zero_by_law(self, context: AssessorContext, market: Market, assessment: Assessment, day: date) -> None:
        law = context.constant(market.zero_while, day)
        for field in ("low", "high"):
            assessment.set(
                field,
                derived(self.name, ZERO, unit=self.product.unit, day=day, formula=_ZERO_WHILE, terms=[law]),
                LAW,
            )
        for piece in assessment.evidence:
            piece.exclude(reasons.ZERO_BY_LAW)

    def last_assessed(self, context: AssessorContext, day: date) -> date | None:
        """Returns the day of the last assessment. It skips days that no run has reached and that bring nothing new."""
        starts = [context.snapshot.first_day(Deal, self.entry.product), context.snapshot.first_day(Judgement, "")]
        start = min(filter(None, starts), default=date.max)
        while (day := self.schedule.previous(day)) >= start:
            if any(state.state == "moot" for state in context.assessed(self, day)):
                continue
            if context.in_range(day) or context.is_settled(self, day) or self._could_move(context, day):
                return day
        return None

    def _could_move(self, context: AssessorContext, day: date) -> bool:
        """Whether the day has a deal, a judgement, a roll or a file in quarantine that could move the price."""
        normaliser = self.terms_of(day).normaliser
        before = self.schedule.previous(day)
        has_rolled = normaliser.has_futures and (
            self.periods(day) != self.periods(before)
            or normaliser.base_month("", day) != normaliser.base_month("", before)
        )
        return bool(
            self._routed(context, day)
            or any(judgement.series == self.name for judgement in context.snapshot.on(Judgement, "", day))
            or has_rolled
            or quarantine_holds(self, context.snapshot, self.name, day)
        )

"""Assessments without the rules `listed-fit`, `thin-scrutiny`, `carry-limit`, `one-deal` and `type-by-nearness`."""

from collections.abc import Callable, Hashable, Sequence
from datetime import date
from decimal import Decimal
from itertools import combinations
from statistics import median

from msgspec.structs import replace

from baliza.calendars.days import DAY, month_end
from baliza.calendars.rolls import Roll
from baliza.catalog.entries import Market, Take
from baliza.catalog.geography import Geography
from baliza.catalog.model import value_on
from baliza.messages import Text
from baliza.pricing.assessment.carrying import Carrier, LastRange
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.allocate import Allocator
from baliza.pricing.assessment.evidence.eligibility import Examiner
from baliza.pricing.assessment.evidence.normalise import Adjustment, Normaliser
from baliza.pricing.assessment.evidence.one_deal import Deals
from baliza.pricing.assessment.evidence.routing import Match, Whereabouts, is_among, two_regions
from baliza.pricing.assessment.evidence.scrutiny import Distance, Scrutiny
from baliza.pricing.assessment.evidence.terms import CLAUSES, MarketTerms, Specified
from baliza.pricing.assessment.evidence.verdicts import Assessment, Evidence
from baliza.pricing.assessment.freight import Pool, RoadFreight, route_as_given
from baliza.pricing.assessment.market import MarketAssessor
from baliza.pricing.legacy.switches import is_off
from baliza.pricing.model.calculator import Context, Linker
from baliza.pricing.model.figures import Figure
from baliza.pricing.roads import Road
from baliza.records.acts import Ruling
from baliza.records.submissions import Deal, FreightSubmission, Submission


def _takes(geography: Geography, take: Take, where: Whereabouts, origin: str) -> bool:
    if take.basis and where.basis and where.basis not in take.basis:
        return False
    if take.origins and not is_among(geography, origin, take.origins):
        return False
    if is_among(geography, origin, take.not_origins):
        return False
    if take.places:
        return all(is_among(geography, place, take.places) for place in where.destinations or (origin,))
    if take.nearest:
        declared = where.destinations[: take.nearest.count]
        return not declared or any(is_among(geography, place, take.destinations) for place in declared)
    return not take.destinations or all(
        is_among(geography, place, take.destinations) for place in where.destinations or ("",)
    )


def _match_for(geography: Geography, market: Market, where: Whereabouts) -> Match | None:
    regions = [where.origin] if where.origin or not where.mill else geography.mill_regions.get(where.mill, [""])
    matches = []
    for region in regions:
        if take := next((take for take in market.takes if _takes(geography, take, where, region)), None):
            matches.append(Match(take, region))
    if not matches:
        return None
    same_mill = all(geography.overlap(one, other) for one, other in combinations(regions, 2))
    if len(regions) == 1 or (same_mill and len(matches) == 1):
        return matches[0]
    return matches[0]._replace(doubt=two_regions(geography, regions))


class _LooseAllocator(Allocator):
    """Gives a deal to every market that it does not contradict, and reads each submission on its own."""

    def _matches_among(self, where: Whereabouts) -> dict[int, Match]:
        found = [_match_for(self._geography, market, where) for market in self._markets]
        return {position: match for position, match in enumerate(found) if match}

    def _completed(self, deals: Sequence[Deal]) -> dict[str, Whereabouts]:
        return {}


class _Normaliser(Normaliser):
    """Without `listed-fit`, a market that has no futures ignores a deal's futures month.

    Without `type-by-nearness`, a price's size rules out a type.
    """

    def _possible_types(self, context: Context, stated: Figure) -> list[bool]:
        if not is_off(context.catalog, "type-by-nearness", stated.day):
            return super()._possible_types(context, stated)
        outright_from = self._market.outright_from
        bounds = context.catalog.bounds(f"{self._market.product}.differential", self._product.unit)
        lowest, highest = bounds or (stated.value, stated.value)
        could_be_outright = stated.value > 0 if outright_from is None else stated.value >= outright_from
        types = [False] if could_be_outright else []
        if lowest <= stated.value <= highest or not could_be_outright:
            types.append(True)
        return types

    def _to_convention(self, context: Context, deal: Deal, period: str, *, is_differential: bool) -> list[Adjustment]:
        if not self.has_futures and is_off(context.catalog, "listed-fit", deal.day):
            deal = replace(deal, basis_month="")
        return super()._to_convention(context, deal, period, is_differential=is_differential)


class _Examiner(Examiner):
    """Without `listed-fit`, periods and specifications are read more loosely.

    Without `thin-scrutiny`, size alone says whether a price of no stated type is a differential.
    Without `type-by-nearness`, a price that can be of only one type is left to the usual scrutiny, unless it is the
    only deal.
    """

    def __init__(self, context: Context, terms: MarketTerms, deals: Deals, day: date) -> None:
        super().__init__(context, terms, deals, day)
        self._reads_by_size = is_off(context.catalog, "type-by-nearness", day)
        self._is_loose = is_off(context.catalog, "listed-fit", day)
        if is_off(context.catalog, "thin-scrutiny", day):
            self._reads_types = False

    def _normalise(self, piece: Evidence, deal: Deal, match: Match, period: str) -> None:
        super()._normalise(piece, deal, match, period)
        if self._reads_by_size and piece in self._untyped and len(self._untyped[piece].prices) == 1:
            piece.figure = self._untyped[piece].prices[0]

    def settle_types(self, evidence: list[Evidence], last_level: Callable[[], Decimal | None]) -> None:
        if not self._reads_by_size:
            super().settle_types(evidence, last_level)
            return
        known = [each for each in evidence if each.type == "deal" and each.outcome == "used" and each.figure]
        doubtful = [each for each in evidence if each in self._untyped and (each.figure is None or known == [each])]
        if not doubtful:
            return
        others = [each.price.value for each in known if each not in doubtful[:1]]
        level = median(others) if others else last_level()
        for piece in doubtful:
            prices = self._untyped[piece].prices
            self._take_near(piece, prices if level is None else self._near(prices, level))

    def period_of(self, deal: Deal, roll: Roll) -> str | None:
        period = super().period_of(deal, roll)
        if not self._is_loose:
            return period
        start, end = deal.delivery_start, deal.delivery_end
        needs_whole_month = not deal.period and roll.rule.rolls != "yearly" and self._market.period_is != "delivery"
        if needs_whole_month and start and end:
            is_whole = end == month_end(end) and start <= max(start.replace(day=1), deal.day + DAY)
            if not is_whole:
                return ""
        return period or ""

    def _delivery_misfit(self, deal: Deal) -> Text:
        timing = self._market.timing
        if not self._is_loose or isinstance(timing, tuple):
            return super()._delivery_misfit(deal)
        if not timing:
            return ""
        start, end = deal.delivery_start, deal.delivery_end
        if start and end:
            return reasons.OUTSIDE_MONTH if start < deal.day or end > month_end(deal.day) else ""
        return reasons.FOR_NAMED_MONTH if deal.period and not self._terms.roll else ""

    def _states_delivery(self, deal: Deal) -> bool:
        return bool(deal.delivery_start) if self._is_loose else super()._states_delivery(deal)

    def _specified(self, text: str) -> Specified:
        if not self._is_loose:
            return super()._specified(text)
        listed = self._market.specifications
        misfit: Text = ""
        if listed and text not in listed:
            misfit = reasons.OTHER_SPECIFICATION(specifications=reasons.either(listed))
        return Specified(misfit=misfit, clause=text if text in CLAUSES else "")


class _Scrutiny(Scrutiny):
    """Without `listed-fit`, two submissions are one deal only if their places and periods are exactly alike.

    Without `thin-scrutiny`, nothing tests bids, offers, or deals that are too few for a median.
    """

    def _terms(self, deal: Deal) -> Hashable:
        if is_off(self._catalog, "listed-fit", self._day):
            return super()._terms(deal), deal.origin or deal.mill, deal.destinations, deal.period
        return super()._terms(deal)

    def _place(self, deal: Deal) -> Whereabouts:
        return Whereabouts("", "", "", ()) if is_off(self._catalog, "listed-fit", self._day) else super()._place(deal)

    def _hold_if_linked(self, first: Evidence, echo: Deal) -> None:
        if not is_off(self._catalog, "one-deal", self._day):
            super()._hold_if_linked(first, echo)

    def _hold_thin_outliers(
        self, passed: list[Evidence], deals: list[Evidence], enough: Decimal, distance: Distance
    ) -> None:
        if not is_off(self._catalog, "thin-scrutiny", self._day):
            super()._hold_thin_outliers(passed, deals, enough, distance)

    def sound_quotes(self, quotes: list[Evidence]) -> list[Evidence]:
        return quotes if is_off(self._catalog, "thin-scrutiny", self._day) else super().sound_quotes(quotes)


class _Deals(Deals):
    """Without `one-deal`, each submission stands alone, and an old ruling is on any that has its id and its date."""

    def _stands_alone(self, submission: Submission) -> bool:
        return is_off(self._catalog, "one-deal", submission.day) or super()._stands_alone(submission)

    def _is_on(self, ruling: Ruling, submission: Submission) -> bool:
        if is_off(self._catalog, "one-deal", submission.day) and not ruling.fingerprint:
            return ruling.day == submission.day
        return super()._is_on(ruling, submission)


class _Carrier(Carrier):
    """Without `carry-limit`, a range is carried for ever."""

    def _why_it_stops(self, last: LastRange, day: date) -> Text:
        return "" if is_off(self._context.catalog, "carry-limit", day) else super()._why_it_stops(last, day)


class _MarketAssessor(MarketAssessor):
    normaliser_class = _Normaliser
    examiner_class = _Examiner
    scrutiny_class = _Scrutiny
    carrier_class = _Carrier

    def link(self, linker: Linker) -> None:
        super().link(linker)
        self._loose_allocators = self._allocators_by_start(_LooseAllocator)

    def _allocator_on(self, day: date) -> Allocator:
        if is_off(self.catalog, "listed-fit", day):
            return value_on(self._loose_allocators, day)
        return super()._allocator_on(day)


class _RoadFreight(RoadFreight):
    """Without `listed-fit`, a route is found only by its exact name. Without `thin-scrutiny`, no outlier is held."""

    def _route_of(self, submission: FreightSubmission, roads: dict[str, Road]) -> str:
        if is_off(self.catalog, "listed-fit", submission.day):
            return route_as_given(submission)
        return super()._route_of(submission, roads)

    def _hold_if_too_large(self, piece: Evidence, day: date) -> None:
        if not is_off(self.catalog, "thin-scrutiny", day):
            super()._hold_if_too_large(piece, day)

    def _hold_outliers(self, assessments: dict[str, Assessment], pools: dict[Hashable, Pool], day: date) -> None:
        if not is_off(self.catalog, "thin-scrutiny", day):
            super()._hold_outliers(assessments, pools, day)


REPLACEMENTS: dict[type, type] = {Deals: _Deals, MarketAssessor: _MarketAssessor, RoadFreight: _RoadFreight}

"""Reads each deal of one market and day by itself: used at a normalised price, held or excluded."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from baliza.calendars.days import DAY, month_name
from baliza.pricing.assessment.evidence import fit
from baliza.pricing.assessment.evidence.cargoes import cargo_of
from baliza.pricing.assessment.evidence.measures import volume_of
from baliza.pricing.assessment.evidence.normalise import WrongConvention
from baliza.pricing.assessment.evidence.outliers import distance_of
from baliza.pricing.assessment.evidence.roads import road_network
from baliza.pricing.assessment.evidence.routing import Match
from baliza.pricing.assessment.evidence.scrutiny import are_related, party_groups
from baliza.pricing.assessment.evidence.specifications import CLAUSES, Specified
from baliza.pricing.assessment.evidence.taxes import Unconvertible
from baliza.pricing.assessment.evidence.terms import Terms
from baliza.pricing.assessment.evidence.verdicts import LATE, Reading
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import Figure, Missing
from baliza.records.submissions import Deal

_NO_TYPE = "it could be an outright price or a differential: give its price type"
_NOT_NEAR = "its price has no type, and is near the market neither as an outright price nor as a differential"


class _Shared(NamedTuple):
    """What every market of one day goes by."""

    listed_fit: bool
    thin_scrutiny: bool
    large_multiple: Decimal
    groups: dict[str, str]


def _shared(context: Context, day: date) -> _Shared:
    catalog = context.catalog
    return _Shared(
        listed_fit=catalog.applies("listed-fit", day),
        thin_scrutiny=catalog.applies("thin-scrutiny", day),
        large_multiple=catalog.number("scrutiny.large-volume", day),
        groups=party_groups(context),
    )


class Examiner:
    """Examines deals under the terms in force on one day of assessment."""

    def __init__(self, context: Context, terms: Terms, day: date) -> None:
        market = terms.market
        self._context = context
        self._terms = terms
        self._market = market
        self._day = day
        shared = context.kept((_Shared, day), lambda: _shared(context, day))
        self.listed_fit = shared.listed_fit
        self._groups = shared.groups
        self._cut_off = datetime.combine(day, terms.hours.cut_off)
        self._large = market.large_volume or market.min_volume * shared.large_multiple
        self._reads_types = bool(market.base) and shared.thin_scrutiny
        self._untyped: dict[Reading, list[Figure]] = {}  # the prices that each could stand for

    def read(self, deal: Deal, match: Match, period: str, doubt: str = "") -> Reading:
        """`doubt` holds a deal that meets the terms, but may be for another period."""
        volume = volume_of(self._context.catalog, deal) if deal.volume_unit else deal.volume
        reading = Reading(deal, deal.type, volume)
        if match.misfit:
            return reading.exclude(match.misfit)
        reading.follow_ruling(self._context, self._terms.series)
        if reading.outcome == "excluded":
            return reading
        if reason := self._exclusion(deal, match, reading):
            return reading.exclude(reason)
        if match.doubt or doubt:
            return reading.block(match.doubt or doubt)
        try:
            self._normalise(reading, deal, match, period)
        except WrongConvention as error:
            return reading.exclude(str(error))
        except Unconvertible as error:
            return reading.block(str(error))
        except Missing as missing:
            return reading.block(f"it cannot be normalised without {missing.subject}")
        self._hold_if_doubtful(reading, deal)
        return reading

    def _is_in_hours(self, deal: Deal) -> bool:
        hours = self._terms.hours
        schedule = self._terms.schedule
        if self._market.cumulative:
            return True
        if self._market.continuous:
            opened = datetime.combine(schedule.previous(self._day) + DAY, hours.opens)
            return opened <= deal.at <= datetime.combine(self._day, hours.closes)
        return hours.opens <= deal.at.time() <= hours.closes and self._terms.is_open(deal.day)

    def _specified(self, text: str) -> Specified:
        if self.listed_fit:
            return self._terms.specifications.read(text)
        listed = self._market.specifications
        misfit = f"the specification is not {' or '.join(listed)}" if listed and text not in listed else ""
        return Specified(misfit=misfit, clause=text if text in CLAUSES else "")

    def _specification_misfit(self, deal: Deal) -> str:
        specified = self._specified(deal.specification)
        if specified.clause and self._market.clause_follows:
            is_credit_in_force = self._context.catalog.number(self._market.clause_follows, deal.day)
            wanted = "blender" if is_credit_in_force else "50-50"
            if specified.clause != wanted:
                return f"the law of the day calls for the {wanted} credit clause"
        return specified.misfit

    def _size_misfit(self, deal: Deal, reading: Reading) -> str:
        market = self._market
        cargo = cargo_of(self._context, deal, market.parcels) if market.cargo else None
        if cargo and market.cargo == "combination":
            reading.cargo_volume = cargo.volume
        elif cargo and cargo.products > 1:
            return "it is part of a combination cargo, and the market takes cargoes of one product"
        volume = reading.cargo_volume or reading.volume
        if market.max_volume and volume and volume > market.max_volume:
            return f"its volume is above {market.max_volume}"
        return ""

    def _exclusion(self, deal: Deal, match: Match, reading: Reading) -> str:
        """Why the deal does not count here, or '' if it does."""
        market = self._market
        if not self._is_in_hours(deal):
            return "done outside trading hours"
        if deal.term and not market.takes_term:
            return "a term contract, and the market is spot"
        if reason := fit.timing_misfit(deal, market, self._terms.roll, listed_fit=self.listed_fit):
            return reason
        if deal.specification and (reason := self._specification_misfit(deal)):
            return reason
        if market.limits and (reason := fit.limits_misfit(deal, market)):
            return reason
        if (market.max_volume or market.cargo) and (reason := self._size_misfit(deal, reading)):
            return reason
        if match.take.nearest and not deal.destinations and not match.doubt and not match.is_declared:
            nearest = road_network(self._context, deal.day).nearest(match.origin, match.take.nearest)
            if not set(nearest) & set(match.take.destinations):
                return "it has no destination, and another is nearer"
        return "done between related parties" if are_related(self._groups, deal) else ""

    def _normalise(self, reading: Reading, deal: Deal, match: Match, period: str) -> None:
        normaliser = self._terms.normaliser
        if deal.price_type or not self._reads_types:
            reading.figure = normaliser.price(self._context, deal, match, period)
        else:
            self._untyped[reading] = prices = normaliser.possible_prices(self._context, deal, match, period)
            reading.figure = prices[0] if len(prices) == 1 else None

    def _hold_if_doubtful(self, reading: Reading, deal: Deal) -> None:
        market = self._market
        if deal.received_at and deal.received_at > self._cut_off:
            reading.hold(LATE)
        if market.timing and not deal.delivery_start:
            names_the_month = self.listed_fit and market.timing == "month" and deal.period == month_name(deal.day)
            if not names_the_month:
                reading.hold("it has no delivery dates")
        if deal.specification and (doubt := self._specified(deal.specification).doubt):
            reading.hold(doubt)
        self._hold_if_implausible(reading)
        if deal.linked_to:
            reading.hold("it is a suspected leg of another deal")
        if self._large and reading.volume and reading.volume > self._large:
            reading.hold("its volume is far above the market's norm")

    def _hold_if_implausible(self, reading: Reading) -> None:
        if self._terms.bounds and reading.figure:
            lowest, highest = self._terms.bounds
            if not lowest <= reading.figure.value <= highest:
                reading.hold("its price is outside the market's plausible range")

    def settle_types(self, readings: list[Reading], last_level: Callable[[], Decimal | None]) -> None:
        """Give each price of no stated type the one reading that is near the market, or hold it."""
        if not self._untyped:
            return
        known = [each for each in readings if each.type == "deal" and each.outcome == "used" and each.figure]
        untyped = [each for each in readings if each in self._untyped]
        # A price with one possible reading needs no more than the usual scrutiny, if that has others to go by.
        doubtful = [each for each in untyped if each.figure is None or known == [each]]
        if not doubtful:
            return
        others = [each.price.value for each in known if each not in doubtful[:1]]
        level = median(others) if others else last_level()
        for reading in doubtful:
            self._settle_type(reading, level)

    def _settle_type(self, reading: Reading, level: Decimal | None) -> None:
        prices = self._untyped[reading]
        if level is not None:
            catalog = self._context.catalog
            factor = catalog.number("scrutiny.near-market", self._day)
            reach = distance_of(catalog, self._market, self._day).times(factor).at(level)
            prices = [price for price in prices if abs(price.value - level) <= reach]
        if len(prices) == 1:
            reading.figure = prices[0]
            self._hold_if_implausible(reading)
        elif reading.figure:
            reading.hold(_NOT_NEAR)
        else:
            reading.block(_NO_TYPE if prices else _NOT_NEAR)

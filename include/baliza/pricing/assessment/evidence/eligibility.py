"""Tests each deal against the period and terms of one market: it is used, held or excluded."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from datetime import date, datetime
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from baliza.calendars.days import DAY, add_months, month_end, month_name
from baliza.calendars.rolls import Roll
from baliza.catalog.entries import Market
from baliza.exact import ZERO
from baliza.messages import Text, column_name
from baliza.names import slug
from baliza.pricing.assessment.evidence import reasons
from baliza.pricing.assessment.evidence.normalise import Unconvertible, WrongConvention, volume_of
from baliza.pricing.assessment.evidence.one_deal import Deals
from baliza.pricing.assessment.evidence.routing import Match
from baliza.pricing.assessment.evidence.scrutiny import are_related, distance_of, party_groups
from baliza.pricing.assessment.evidence.terms import MarketTerms, Specified
from baliza.pricing.assessment.evidence.verdicts import Evidence
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.figures import Figure
from baliza.pricing.model.missing import Missing
from baliza.pricing.roads import road_network
from baliza.records.submissions import CANCELLED, Deal


class _Cargo(NamedTuple):
    volume: Decimal
    products: int


class _Untyped(NamedTuple):
    """A deal with no stated type, on the market's basis."""

    prices: list[Figure]  # one for each type that it could be of
    level_of_base: Decimal | None


def _ship(deal: Deal) -> Hashable:
    ports = frozenset(deal.destinations)
    return (slug(deal.buyer), slug(deal.seller), deal.at, ports, deal.delivery_start, deal.delivery_end)


def _cargo_of(context: Context, deal: Deal, products: tuple[str, ...]) -> _Cargo | None:
    """Finds the cargo that a deal is part of: the parcels with the same buyer, seller, time, ports and delivery."""
    cargoes = context.kept((_Cargo, products, deal.day), lambda: _cargoes(context, products, deal.day))
    return cargoes.get(_ship(deal)) if deal.type == "deal" else None


def _cargoes(context: Context, products: tuple[str, ...], day: date) -> dict[Hashable, _Cargo]:
    ships: dict[Hashable, list[Deal]] = defaultdict(list)
    for product in products:
        for deal in context.snapshot.on(Deal, product, day):
            if deal.type == "deal" and deal.buyer and deal.seller and deal.status != CANCELLED:
                ships[_ship(deal)].append(deal)
    return {ship: _whole(context, parcels) for ship, parcels in ships.items() if len(parcels) > 1}


def _whole(context: Context, parcels: list[Deal]) -> _Cargo:
    """Adds up a cargo. Several sources may submit one parcel, so each product takes the largest source's total."""
    by_source: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    distinct = {(deal.product, slug(deal.source), deal.origin, deal.price, deal.volume): deal for deal in parcels}
    for deal in distinct.values():
        by_source[deal.product, slug(deal.source)] += volume_of(context.catalog, deal) or ZERO
    by_product: dict[str, Decimal] = defaultdict(Decimal)
    for (product, _), volume in by_source.items():
        by_product[product] = max(by_product[product], volume)
    return _Cargo(volume=sum(by_product.values(), ZERO), products=len(by_product))


def _is_whole_month(deal: Deal, market: Market) -> bool:
    """Whether delivery is at any time in one month or, in the month of the trade, in all that is left of it."""
    start, end = deal.delivery_start, deal.delivery_end
    if not (start and end) or end != month_end(start):
        return False
    if start.day == 1:
        return True
    is_prompt = not deal.period and (end - deal.day).days <= market.prompt_days
    return deal.day <= start <= deal.day + DAY and not (market.prompt_days and is_prompt)


def _limits_misfit(deal: Deal, market: Market) -> Text:
    for measure, (low, high) in market.limits.items():
        if measure == "ports":
            if not low <= len(deal.destinations) <= high:
                return reasons.PORTS_OUTSIDE_LIMITS(low=low, high=high)
        elif measure in deal.measures and not low <= deal.measures[measure] <= high:
            return reasons.OUTSIDE_LIMITS(measure=column_name(measure), low=low, high=high)
    return ""


def has_periods_of_its_own(market: Market) -> bool:
    """Whether each period is a market in itself, and not a label on the one market."""
    return bool(market.periods) and market.period_is not in ("label", "standard", "basis")


def period_of(deal: Deal, market: Market, roll: Roll) -> str | None:
    """Returns the month or year that a deal is for: '' if it spans several, and None if the deal does not say."""
    start, end = deal.delivery_start, deal.delivery_end
    if deal.period:
        return _crop_year(deal.period) if market.cumulative else deal.period
    if market.period_is == "vintage":
        return None
    if roll.rule.rolls == "yearly":
        own = roll.periods(start or deal.day)[0]
        if market.signed_ahead_months and not start:
            ahead = add_months(deal.day, market.signed_ahead_months)
            return own if roll.periods(ahead)[0] == own else None
        return own
    if not (start and end):
        return None
    return month_name(start) if month_name(start) == month_name(end) else ""


def _crop_year(period: str) -> str:
    """Turns '2011-12' into '2011'. The crop year '2011/12' is stored as 2011-12, since it could also be a month."""
    year, _, rest = period.partition("-")
    return year if rest and int(rest) == (int(year) + 1) % 100 else period


class Examiner:
    """Examines deals under the terms in force on one day of assessment."""

    def __init__(self, context: Context, terms: MarketTerms, deals: Deals, day: date) -> None:
        market = terms.market
        self._context = context
        self._terms = terms
        self._market = market
        self._deals = deals
        self._day = day
        self._groups = party_groups(context)
        self._cut_off = datetime.combine(day, terms.hours.cut_off)
        self._large = market.large_volume or market.min_volume * context.catalog.number("scrutiny.large-volume", day)
        self._reads_types = bool(market.base)
        self._untyped: dict[Evidence, _Untyped] = {}

    def period_of(self, deal: Deal, roll: Roll) -> str | None:
        return period_of(deal, self._market, roll)

    def examine(self, deal: Deal, match: Match, period: str, doubt: Text = "") -> Evidence:
        """Gives a deal its first verdict and its normalised price. A `doubt` holds a deal that is not excluded."""
        volume = volume_of(self._context.catalog, deal) if deal.volume_unit else deal.volume
        piece = Evidence(deal, deal.type, volume)
        if match.misfit:
            return piece.exclude(match.misfit)
        self._deals.follow(piece, self._terms.series)
        if piece.outcome == "excluded":
            return piece
        if reason := self._exclusion(deal, match, piece):
            return piece.exclude(reason)
        if match.doubt or doubt:
            return piece.block(match.doubt or doubt)
        try:
            self._normalise(piece, deal, match, period)
        except WrongConvention as error:
            return piece.exclude(error.reason)
        except Unconvertible as error:
            return piece.block(error.reason)
        except Missing as missing:
            return piece.lacks(missing)
        self._hold_if_doubtful(piece, deal)
        return piece

    def _is_in_hours(self, deal: Deal) -> bool:
        hours = self._terms.hours
        schedule = self._terms.schedule
        if self._market.cumulative:
            return True
        if self._market.continuous:
            opened = datetime.combine(schedule.previous(self._day) + DAY, hours.opens)
            return opened <= deal.at <= datetime.combine(self._day, hours.closes)
        return hours.opens <= deal.at.time() <= hours.closes and schedule.calendar.is_open(deal.day)

    def _delivery_misfit(self, deal: Deal) -> Text:
        """Says why the deal's delivery is not the market's, or returns ''."""
        market = self._market
        start, end = deal.delivery_start, deal.delivery_end
        if not (start and end):
            if market.timing and deal.period and not self._terms.roll:
                return reasons.FOR_NAMED_MONTH
            if market.timing == "month" and deal.period not in ("", month_name(deal.day)):
                return reasons.OUTSIDE_MONTH
        elif market.timing == "month":
            if start < deal.day.replace(day=1) or end > month_end(deal.day):
                return reasons.OUTSIDE_MONTH
            if not _is_whole_month(deal, market):
                return reasons.NOT_WHOLE_MONTH
        elif market.timing:
            earliest, latest = market.timing
            if (start - deal.day).days < earliest or (end - deal.day).days > latest:
                return reasons.OUTSIDE_DELIVERY_DAYS(earliest=earliest, latest=latest)
        elif market.period_is == "whole-month":
            is_named_month = deal.period in ("", month_name(start))
            if not (is_named_month and _is_whole_month(deal, market)):
                return reasons.NOT_WHOLE_MONTH
        return ""

    def _states_delivery(self, deal: Deal) -> bool:
        """Whether the deal has delivery dates or, in an any-month market, names the current month."""
        names_the_month = self._market.timing == "month" and deal.period == month_name(deal.day)
        return bool(deal.delivery_start) or names_the_month

    def _specified(self, text: str) -> Specified:
        return self._terms.specifications.read(text)

    def _specification_misfit(self, deal: Deal) -> Text:
        specified = self._specified(deal.specification)
        if specified.clause and self._market.clause_follows:
            is_credit_in_force = self._context.catalog.number(self._market.clause_follows, deal.day)
            wanted = "blender" if is_credit_in_force else "50-50"
            if specified.clause != wanted:
                return reasons.OTHER_CREDIT_CLAUSE(clause=wanted)
        return specified.misfit

    def _size_misfit(self, deal: Deal, piece: Evidence) -> Text:
        market = self._market
        cargo = _cargo_of(self._context, deal, market.parcels) if market.cargo else None
        if cargo and market.cargo == "combination":
            piece.cargo_volume = cargo.volume
        elif cargo and cargo.products > 1:
            return reasons.COMBINATION_CARGO
        volume = piece.cargo_volume or piece.volume
        if market.max_volume and volume and volume > market.max_volume:
            return reasons.ABOVE_MAXIMUM_VOLUME(volume=market.max_volume)
        return ""

    def _exclusion(self, deal: Deal, match: Match, piece: Evidence) -> Text:
        """Says why the deal does not count in this market, or returns ''."""
        market = self._market
        if not self._is_in_hours(deal):
            return reasons.OUTSIDE_HOURS
        if deal.term and not market.takes_term:
            return reasons.TERM_CONTRACT
        if reason := self._delivery_misfit(deal):
            return reason
        roll = self._terms.roll
        if market.period_is == "standard" and roll and deal.period and deal.period != roll.periods(deal.day)[0]:
            current = reasons.period_text(roll.periods(deal.day)[0])
            return reasons.OTHER_STANDARD(period=reasons.period_text(deal.period), current=current)
        if deal.specification and (reason := self._specification_misfit(deal)):
            return reason
        if market.limits and (reason := _limits_misfit(deal, market)):
            return reason
        if (market.max_volume or market.cargo) and (reason := self._size_misfit(deal, piece)):
            return reason
        if match.take.nearest and not deal.destinations and not match.doubt and not match.is_declared:
            nearest = road_network(self._context, deal.day).nearest(match.origin, match.take.nearest)
            if not set(nearest) & set(match.take.destinations):
                return reasons.ANOTHER_IS_NEARER
        return reasons.RELATED_PARTIES if are_related(self._groups, deal) else ""

    def _normalise(self, piece: Evidence, deal: Deal, match: Match, period: str) -> None:
        normaliser = self._terms.normaliser
        if deal.price_type or not self._reads_types:
            piece.figure = normaliser.price(self._context, deal, match, period)
        else:
            self._untyped[piece] = _Untyped(
                prices=normaliser.possible_prices(self._context, deal, match, period),
                level_of_base=normaliser.level_of_base(self._context, deal, match, period),
            )

    def _hold_if_doubtful(self, piece: Evidence, deal: Deal) -> None:
        market = self._market
        if deal.received_at and deal.received_at > self._cut_off:
            piece.hold(reasons.LATE)
        if market.timing and not self._states_delivery(deal):
            piece.hold(reasons.NO_DELIVERY_DATES)
        if deal.specification and (doubt := self._specified(deal.specification).doubt):
            piece.hold(doubt)
        self._hold_if_implausible(piece)
        if deal.linked_to:
            piece.hold(reasons.LINKED_DEAL)
        if self._large and piece.volume and piece.volume > self._large:
            piece.hold(reasons.UNUSUAL_VOLUME)

    def _hold_if_implausible(self, piece: Evidence) -> None:
        if self._terms.bounds and piece.figure:
            lowest, highest = self._terms.bounds
            if not lowest <= piece.figure.value <= highest:
                piece.hold(reasons.IMPLAUSIBLE_PRICE)

    def settle_types(self, evidence: list[Evidence], last_level: Callable[[], Decimal | None]) -> None:
        """Reads each price of no stated type as outright or differential, whichever is near the market, or holds it.

        The market is the period's deals of a stated type, or else the last assessment, or else the base.
        """
        untyped = [each for each in evidence if each in self._untyped]
        if not untyped:
            return
        known = [
            each.price.value for each in evidence if each.type == "deal" and each.outcome == "used" and each.figure
        ]
        level = median(known) if known else last_level()
        for piece in untyped:
            prices, level_of_base = self._untyped[piece]
            market_level = level_of_base if level is None else level
            if market_level is None:
                piece.block(reasons.NO_PRICE_TYPE)
            else:
                self._take_near(piece, self._near(prices, market_level))

    def _near(self, prices: list[Figure], level: Decimal) -> list[Figure]:
        catalog = self._context.catalog
        factor = catalog.number("scrutiny.near-market", self._day)
        reach = distance_of(catalog, self._market, self._day).times(factor).at(level)
        return [price for price in prices if abs(price.value - level) <= reach]

    def _take_near(self, piece: Evidence, near: list[Figure]) -> None:
        prices = self._untyped[piece].prices
        if len(near) == 1:
            piece.figure = near[0]
            self._hold_if_implausible(piece)
        elif len(prices) == 1:
            piece.figure = prices[0]
            piece.hold(reasons.NEAR_AS_NEITHER_TYPE)
        else:
            piece.block(reasons.NO_PRICE_TYPE if near else reasons.NEAR_AS_NEITHER_TYPE)

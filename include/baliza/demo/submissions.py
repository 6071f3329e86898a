"""Simulated deals and freight rates, shaped by the catalog so that every market has some."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from random import Random
from typing import Any, NamedTuple

from baliza.calendars.days import DAY, month_end
from baliza.catalog.entries import Market, Take
from baliza.catalog.model import Catalog
from baliza.demo.market import dice, level, seed, wobble
from baliza.pricing.assessment.evidence.routing import AT_ORIGIN

Record = dict[str, Any]
_DELIVERED_PREMIUM = 1.05
_STRAY_MARKET = "ethanol.hydrous.ribeirao-preto"
_STRAY_ROUTE = "fuels.paranagua.grande-curitiba"  # no deal is normalised with it
MISTAKE = "mistake"  # in the ids of the submissions that are wrong on purpose


class _Assessment(NamedTuple):
    """One market, day and period to make deals for."""

    name: str
    market: Market
    day: date
    period: str


def _party(role: str, number: int) -> str:
    return f"Simulated {role} {number}"  # not shown


def _somewhere(catalog: Catalog, rng: Random, allowed: Sequence[str]) -> str:
    """Picks one of the allowed places. Returns "" if the list is empty or starts with "none"."""
    if not allowed or allowed[0] == "none":
        return ""
    place = rng.choice(allowed)
    return "" if place == "none" else catalog.geography.states.get(place.removeprefix("state:"), place)


def _takes(market: Market) -> list[Take]:
    # A long haul's ex-mill price would need a level of its own to pass scrutiny.
    return [take for take in market.takes if not take.plus or take.minus] or list(market.takes[:1])


def _delivery(market: Market, day: date) -> tuple[date | str, date | str]:
    if market.timing == "month":
        return day, month_end(day)
    if market.timing:
        soonest, latest = market.timing
        return day + timedelta(days=soonest), day + timedelta(days=min(latest, soonest + 4))
    return "", ""


def _deal(catalog: Catalog, assessment: _Assessment, number: int, rng: Random) -> Record:
    name, market, day, period = assessment
    take = rng.choice(_takes(market))
    basis = take.basis[0] if take.basis else ""
    price = level(market.product, day) * wobble(0.006, name) * wobble(0.008, name, period) * rng.uniform(0.992, 1.008)
    if basis == "dap" and not market.differential:
        price *= _DELIVERED_PREMIUM
    origins = take.origins
    if not origins and take.not_origins:
        origins = ("united-states",)
    origin = _somewhere(catalog, rng, origins)
    destination = _somewhere(catalog, rng, take.places[:1] or take.destinations[:1])
    if take.places and basis in AT_ORIGIN:
        origin, destination = destination, ""
    smallest = float(market.min_volume) or 1000
    start, end = _delivery(market, day)
    return {
        "id": f"SIM-{day:%y%m%d}-{seed(name, period):08x}-{number}",
        "product": market.product,
        "traded_at": f"{day} {rng.randint(8, 13):02}:{rng.randint(0, 59):02}",
        "price": f"{price:.2f}",
        "price_type": "differential" if market.differential else "outright",
        "volume": int(min(smallest * rng.uniform(1.01, 1.9), float(market.max_volume or "inf"))),
        "basis": basis,
        "origin": origin,
        "destination": destination,
        "delivery_start": start,
        "delivery_end": end,
        "period": period if market.period_is in ("delivery", "whole-month", "vintage") else "",
        "specification": "",
        "buyer": _party("buyer", rng.randint(1, 400)),
        "seller": _party("seller", rng.randint(1, 400)),
        "source": _party("broker", (number + seed(name, day)) % 9),
    }


def _mistakes(name: str, sound: Record, day: date) -> dict[str, Record]:
    """Returns a market's mistakes, as changes to a sound deal. In each market here, one mistake is held for review."""
    # The price is ten times too low. Ten times too high could break the bounds, and the gate would stop the file.
    tenfold = {"price": f"{float(sound['price']) / 10:.2f}"}
    if name == "ethanol.hydrous.paulinia":
        return {
            "tenfold": tenfold,
            "no-destination": {"origin": "paulinia", "destination": "", "basis": "dap"},
            "far-delivery": {"delivery_end": day + 45 * DAY},
        }
    if name == "diesel.fca.santos.differential":
        return {"other-specification": {"specification": "S500"}, "volume": {"volume": sound["volume"] * 100}}
    if name == "ethanol.us.dallas":
        return {"tenfold": tenfold, "other-basis": {"basis": "truck"}}
    return {}


def _mistaken_deals(catalog: Catalog, assessment: _Assessment) -> Iterator[Record]:
    sound = _deal(catalog, assessment, number=0, rng=dice(assessment.name, assessment.day, MISTAKE))
    for fault, changes in _mistakes(assessment.name, sound, assessment.day).items():
        yield sound | changes | {"id": f"{sound['id']}-{MISTAKE}-{fault}", "buyer": _party("buyer", seed(fault) % 400)}


def _trading_days(catalog: Catalog, market: Market, first: date, last: date) -> Iterator[date]:
    """Yields one day in each of the market's periods of assessment. Term contracts are signed once a month."""
    schedule = catalog.schedule_of(market)
    for day in schedule.days(first, last + 14 * DAY):
        traded = schedule.calendar.on_or_before(min(day, last))
        before = schedule.previous(day)
        if traded > before and not (market.cumulative and before >= first and before.month == day.month):
            yield traded


def deals(catalog: Catalog, first: date, last: date, each: float = 2) -> Iterator[Record]:
    """Yields about `each` deals for every assessment. The day before the last has mistakes for an editor to see."""
    for name, versions in catalog.market_versions.items():
        market = versions[date.min]
        if (market.differential and market.vwa_volume) or name.endswith((".monthly", ".implied")):
            continue  # these markets use other markets' deals
        roll = catalog.rolls.get(market.carried_periods or market.periods)
        day_of_mistakes = catalog.schedule_of(market).on_or_before(last - DAY)
        for day in _trading_days(catalog, market, first, last):
            periods = roll.periods(day) if roll and market.period_is != "basis" else ("",)
            for period in periods:
                assessment = _Assessment(name=name, market=market, day=day, period=period)
                rng = dice(name, period, day)
                for number in range(int(each + rng.random())):
                    yield _deal(catalog, assessment, number, rng)
            assessment = _Assessment(name=name, market=market, day=day, period="")
            if day == day_of_mistakes:
                yield from _mistaken_deals(catalog, assessment)
            if name == _STRAY_MARKET and (day == day_of_mistakes or seed(day) % 10 == 0):
                stray = _deal(catalog, assessment, number=99, rng=dice(day))
                yield stray | {"price": f"{float(stray['price']) * 1.3:.2f}"}


def freight(catalog: Catalog, first: date, last: date) -> Iterator[Record]:
    """Yields two rates for each route on each freight day. The last day also has a rate ten times too high."""
    days = catalog.schedules["freight"].days(first, last)
    for day in days:
        for name, road in catalog.data.road_routes.items():
            group, *places = name.split(".")
            origin, destination = places if len(places) == 2 else ("campinas", "paulinia")
            rng = dice(name, day)
            for number in range(2):
                sound: Record = {
                    "id": f"SIM-{day:%y%m%d}-{seed(name):08x}-{number}",
                    "product": group,
                    "origin": origin,
                    "destination": destination,
                    "reported_at": f"{day - timedelta(days=rng.randint(1, 9))} 10:00",
                    "loading_date": day + 2 * DAY,
                    "rate": f"{(14 + 0.27 * float(road.km)) * wobble(0.04, day) * rng.uniform(0.95, 1.05):.2f}",
                    "volume": rng.randint(190, 300),
                    "source": _party("carrier", (seed(name) + number) % 7),
                    "distance_km": road.km if len(places) == 1 else "",
                }
                yield sound
            if name == _STRAY_ROUTE and day == days[-1]:
                yield sound | {"id": f"{sound['id']}-{MISTAKE}-tenfold", "rate": f"{float(sound['rate']) * 10:.2f}"}

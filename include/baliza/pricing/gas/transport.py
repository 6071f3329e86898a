"""Entry and exit tariffs: the annual firm tariff plus the surcharges in force."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import product
from typing import NamedTuple

from baliza.calendars.days import DAY
from baliza.catalog.model import Catalog
from baliza.exact import ZERO
from baliza.messages import Reason, Text, joined, listed, message, series_name
from baliza.names import slug
from baliza.pricing.model.calculator import Context, Family, Result
from baliza.pricing.model.figures import APPROXIMATE, CARRIED, Figure, derived, doubt
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import waiting_files
from baliza.records.gas import BookedCapacity, BookedPoint, TransportCharge
from baliza.records.line import line_of

_AUCTIONED = "oferta-anual"
_DESK_TARIFF = message("figure-desk-tariff", "desk tariff")
_PORTAL_TARIFF = Reason("figure-portal-tariff", "portal tariff ({product})")
_TARIFF_ENDED = Reason("note-tariff-ended", "This tariff ended on {day}, and no later one is loaded.")
_OFFER_STANDS_IN = message("note-auctioned-offer", "No annual booking is in force, so an auctioned offer stands in.")
_SEVERAL_BOOKINGS = Reason("note-several-bookings", "The zone is booked at {tariffs}, and the earliest booking serves.")
_TARIFF_OF = Reason("transport-tariff-of", "transport tariff of {point}")
_TARIFFS_CARRIED = Reason(
    "transport-tariffs-carried",
    "On {day} no booking is in force for {series}, so the tariffs that ended last go out, flagged `carried`."
    " Load the transporters' tariffs with `baliza load transport-tariffs FILE`; `baliza template transport-tariffs`"
    " writes the table.",
)
_FLOWS = {"entry": message("title-of-entry-point", "entry"), "exit": message("title-of-exit-point", "exit")}


def points_named(catalog: Catalog, network: str, flow: str, name: str) -> list[str]:
    """Lists the catalog's points that a name stands for. The portal has one Guamaré where the catalog has two."""
    return [
        point
        for point, entry in catalog.data.transport_points.items()
        if point.startswith(f"{network}.{flow}.") and slug(name) in map(slug, (entry.name, *entry.portal))
    ]


class _Stop(NamedTuple):
    """The point and days of a booking in quarantine."""

    network: str
    flow: str
    point: str
    day: date
    end: date


def _stops(context: Context) -> Iterator[_Stop]:
    files = [file for file in waiting_files(context.snapshot) if file.kind == "transport"]
    for part, starts in (each for file in files for each in file.parts.items()):
        booked = BookedPoint.of_part(part)
        for flow, start in product([booked.flow] if booked.flow else _FLOWS, starts):
            yield _Stop(booked.network, flow, booked.point, day=start, end=booked.end)


class PointTariffs:
    """The portal's bookings and the desk's charges, by point."""

    def __init__(self, context: Context) -> None:
        self._catalog = catalog = context.catalog
        self.booked: dict[str, list[BookedCapacity]] = defaultdict(list)
        self.charges: dict[str, list[TransportCharge]] = defaultdict(list)
        for booking in context.snapshot.table(BookedCapacity):
            # Auctioned annual offers state no multiplier.
            if booking.product in catalog.data.transport_products and booking.multiplier in (1, None):
                for point in self._points(catalog, booking):
                    self.booked[point].append(booking)
        charges = context.snapshot.table(TransportCharge)
        for charge in charges:
            if charge.point:
                for point in self._points(catalog, charge):
                    self.charges[point].append(charge)
        self.points = list(dict.fromkeys([*catalog.data.transport_points, *sorted({*self.booked, *self.charges})]))
        self._named_from = {
            point: min(row.day for row in (*self.booked[point], *self.charges[point]))
            for point in self.points
            if point not in catalog.data.transport_points
        }
        for charge in charges:
            if charge.point:
                continue
            for point in self.points:
                if point.startswith(f"{charge.network}.{charge.flow}"):
                    self.charges[point].append(charge)
        self._stopped: dict[str, list[_Stop]] = defaultdict(list)
        for stop in _stops(context):
            for point in self._points(catalog, stop):
                self._stopped[point].append(stop)
        self._change_days = {
            point: _change_days([*self.booked[point], *self.charges[point], *self._stopped[point]])
            for point in self.points
        }
        self._parts: dict[tuple[str, int], list[Figure]] = {}

    @staticmethod
    def _points(catalog: Catalog, row: BookedCapacity | TransportCharge | _Stop) -> list[str]:
        return points_named(catalog, row.network, row.flow, row.point) or [
            f"{row.network}.{row.flow}.{slug(row.point)}"
        ]

    def points_on(self, day: date) -> list[str]:
        """Lists the catalog's points, and each other point from the first day that a row names it."""
        return [point for point in self.points if self._named_from.get(point, day) <= day]

    def parts(self, point: str, day: date) -> list[Figure]:
        """Returns the tariff and its surcharges. They stay the same until one of the point's rows starts or ends."""
        key = (point, bisect_right(self._change_days[point], day))
        if key not in self._parts:
            self._parts[key] = [self.base(point, day), *self.surcharges(point, day)]
        return self._parts[key]

    def base(self, point: str, day: date) -> Figure:
        """Returns the tariff before surcharges."""
        desk = [charge for charge in self.charges[point] if not charge.surcharge and charge.day <= day]
        portal = [booking for booking in self.booked[point] if booking.day <= day]
        if current := [charge for charge in desk if day <= (charge.end or day)]:
            return _read(_DESK_TARIFF, max(current, key=lambda charge: (charge.day, charge.write_id)))
        for stop in self._stopped[point]:
            if stop.day <= day <= stop.end:
                detail = message("booking-in-quarantine", "a booking from {day} is in quarantine", day=stop.day)
                raise Missing("quarantine", _TARIFF_OF(point=point), detail, source="transport", since=stop.day)
        if booked := [booking for booking in portal if day <= booking.end]:
            return self._from_portal(point, booked, day)
        # A tariff has no age limit: the one that ended last serves until a new one arrives.
        ended = max(filter(None, [row.end for row in desk] + [row.end for row in portal]), default=None)
        if ended is None:
            subject = message("transport-tariffs", "transport tariffs")
            none = message("no-tariff-for-point", "none is loaded for the point")
            raise Missing("not-supplied", subject, none, source="transport")
        if own := [charge for charge in desk if charge.end == ended]:
            figure = _read(_DESK_TARIFF, max(own, key=lambda charge: charge.day))
        else:
            figure = self._from_portal(point, [booking for booking in portal if booking.end == ended], day)
        doubt(figure, CARRIED, _TARIFF_ENDED(day=ended))
        return figure

    def _from_portal(self, point: str, bookings: list[BookedCapacity], day: date) -> Figure:
        """Returns the tariff on which the point's zones agree. Raises Missing if they disagree."""
        by_zone = defaultdict(list)
        for booking in bookings:
            by_zone[slug(booking.point)].append(booking)
        zones = [_zone_tariff(by_zone[zone]) for zone in sorted(by_zone)]
        require_agreement(point, zones)
        return next((zone for zone in zones if zone.flags), zones[0])

    def surcharges(self, point: str, day: date) -> list[Figure]:
        started = [charge for charge in self.charges[point] if charge.surcharge and charge.day <= day]
        # A point's own row wins over its network's, and a later start over an earlier one.
        started.sort(key=lambda charge: (bool(charge.point), charge.day))
        named = {charge.surcharge: charge for charge in started if day <= (charge.end or day)}
        return [_read(name, charge) for name, charge in sorted(named.items())]


def _change_days(rows: Sequence[BookedCapacity | TransportCharge | _Stop]) -> list[date]:
    starts = {row.day for row in rows}
    days_after_ends = {row.end + DAY for row in rows if row.end and row.end < date.max}
    return sorted(starts | days_after_ends)


def _read(name: Text, row: BookedCapacity | TransportCharge) -> Figure:
    return Figure(name, row.value, unit="BRL/MMBtu", day=row.day, facts=(row,))


def booked_tariff(booking: BookedCapacity) -> Figure:
    return _read(_PORTAL_TARIFF(product=booking.product), booking)


def _listed(tariffs: Sequence[BookedCapacity | Figure]) -> Text:
    """Lists two or more different tariffs."""
    *lower, highest = sorted({tariff.value for tariff in tariffs})
    return message("tariffs-listed", "{lower} and {highest}", lower=joined(lower, "; "), highest=highest)


def _zone_tariff(bookings: list[BookedCapacity]) -> Figure:
    """Takes the earliest annual booking, or the lowest if several start together. Auctioned offers come last."""
    firm = [booking for booking in bookings if booking.product != _AUCTIONED]
    candidates = firm or bookings
    figure = booked_tariff(min(candidates, key=lambda booking: (booking.day, booking.value)))
    if not firm:
        doubt(figure, APPROXIMATE, _OFFER_STANDS_IN)
    if any(booking.value != figure.value for booking in candidates):
        doubt(figure, APPROXIMATE, _SEVERAL_BOOKINGS(tariffs=_listed(candidates)))
    return figure


def require_agreement(point: str, tariffs: list[Figure]) -> None:
    if len({tariff.value for tariff in tariffs}) > 1:
        detail = message(
            "portal-tariffs-disagree",
            "the portal has {tariffs}; settle it in a `transport-tariffs` table",
            tariffs=_listed(tariffs),
        )
        raise Missing("in-doubt", _TARIFF_OF(point=point), detail, topic=point, since=tariffs[0].day)


class TransportTariffs(Family):
    unit = "BRL/MMBtu"
    uses = ("transport", "transport-tariffs")
    method = message(
        "method-transport", "the annual firm tariff plus the surcharges in force; the desk's table wins over the portal"
    )

    def members(self) -> list[str]:
        return [f"{self.name}.{point}" for point in self.catalog.data.transport_points]

    def member_title(self, suffix: str) -> Text:
        network, flow, point = suffix.split(".")
        entry = self.catalog.data.transport_points.get(suffix)
        return joined([network.upper(), _FLOWS[flow], entry.title if entry else point.upper()], " ")

    def compute(self, context: Context, day: date, result: Result) -> None:
        tariffs = context.shared(PointTariffs)
        carried = []
        for point in tariffs.points_on(day):
            series = f"{self.name}.{point}"
            try:
                parts = tariffs.parts(point, day)
            except Missing as missing:
                result.lacks(series, missing)
                continue
            formula = " + ".join(f"{{{position}}}" for position in range(len(parts)))
            figure = derived(
                series, sum((part.value for part in parts), ZERO), unit=self.unit, day=day, formula=formula, terms=parts
            )
            result.add(line_of(series, "", "value", self.unit), figure, self.places, "tariff")
            if figure.flags & CARRIED:
                carried.append(series_name(series))
        if carried:
            # Tariffs are set by the year, so one warning a year tells of all the points.
            context.warn(f"{self.name}|{day.year}", _TARIFFS_CARRIED(day=day, series=listed(carried)))

"""The simulated desk's own files."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import cycle

from baliza.calendars.days import add_months, month_name
from baliza.catalog.model import Catalog
from baliza.demo import gas_buyer, submissions
from baliza.demo.market import level, usual_level, wobble
from baliza.demo.submissions import Record
from baliza.publish.spreadsheets import csv_bytes

_START = date(2010, 1, 1)
_LEFT_TO_STAND_INS = ("gas.henry-hub",)
_BILLING_WINDOW = timedelta(days=220)
_FUTURES_ROLLS = {"cbot.ethanol": "crush", "cbot.corn": "crush", "cbot.soybean-oil": "soybean-oil"}
_QUOTE_SCHEDULES = {"daily": "us-daily", "weekly": "us-weekly", "monthly": "month-end"}
_LISTED_PRICES = (("Gasoil", "ULSD +6.50"), ("Heavy crude", "WTI -4.20"))  # not shown
_BAND_LIMITS = {"month": (50_000, 1_000_000), "day": (1000, 50_000), "week": (9000, 300_000)}  # m3, by band period


def _quoted_periods(catalog: Catalog, name: str, day: date) -> Iterable[str]:
    if not catalog.data.inputs[name].by_period:
        return [""]
    if name in _FUTURES_ROLLS:
        return catalog.rolls[_FUTURES_ROLLS[name]].periods(day)
    return [month_name(add_months(day, ahead)) for ahead in (1, 2, 3)]


def quotes(catalog: Catalog, first: date, last: date) -> Iterator[Record]:
    """Yields quotes for every licensed input that nothing else supplies."""
    for name, entry in catalog.data.inputs.items():
        supplied_otherwise = name in catalog.data.markets or name in _LEFT_TO_STAND_INS
        if entry.feed != "quotes" or supplied_otherwise:
            continue
        if entry.frequency == "parameter":
            yield {"date": _START, "series": name, "period": "", "value": f"{usual_level(name):.2f}"}
            continue
        schedule = catalog.schedules[_QUOTE_SCHEDULES[entry.frequency]]
        needed_from = first - _BILLING_WINDOW if name == "crude.dated-brent" else first
        days = schedule.days(schedule.previous(needed_from), last)
        if entry.own_month_only:
            days = sorted({day.replace(day=1) for day in (*days, last)})
        for day in days:
            for period in _quoted_periods(catalog, name, day):
                value = level(name, day) * wobble(0.01, name, period)
                yield {"date": day, "series": name, "period": period, "value": f"{value:.2f}"}


def transport_tariffs(catalog: Catalog) -> Iterator[Record]:
    """Yields a tariff for each point that the portal lacks, and one surcharge."""
    for key, point in catalog.data.transport_points.items():
        network, flow, _ = key.split(".")
        if not point.portal:
            yield {
                "network": network,
                "flow": flow,
                "point": point.name,
                "start": _START,
                "tariff": f"{4 * wobble(0.4, key):.4f}",
                "surcharge": "",
            }
    yield {"network": "tag", "flow": "exit", "point": "", "start": _START, "tariff": "", "surcharge": "0.0850"}


def retail_tariffs(catalog: Catalog, start: date = _START) -> Iterator[Record]:
    """Yields three bands for each state. The states take turns at monthly, daily and weekly bands."""
    for number, (state, period) in enumerate(zip(catalog.data.retail_states, cycle(_BAND_LIMITS))):
        for band, limit in enumerate((*_BAND_LIMITS[period], "")):
            yield {
                "state": state,
                "distributor": "Simulated",
                "start": start,
                "rule": "independent" if number % 4 == 0 else "cascade",
                "band_period": period,
                "up_to": limit,
                "rate": f"{(3.3 - 0.35 * band) * wobble(0.1, state):.4f}",
                "taxes": "excluded",
                "icms": 12,
            }


def listings(catalog: Catalog, first: date, last: date, parties: dict[str, str]) -> Iterator[Record]:
    """Yields two tenders or Latin deals a week; `parties` holds the cells that tell the two lists apart."""
    for day in catalog.schedules["us-weekly"].days(first, last):
        for number, (product, price) in enumerate(_LISTED_PRICES):
            details = {
                "product": product,
                "volume": "300,000 bl",  # not shown
                "price": price,
                "destination": "Peru",
                "timing": f"{add_months(day, 1):%b %Y}",
            }
            yield {"id": f"SIM-{day}-{number}", "date": day - timedelta(days=number), **parties, **details}


def table_of(records: Iterable[Record]) -> bytes:
    """Writes records as CSV, with the first record's keys for a header."""
    rows = list(records)
    return csv_bytes(list(rows[0]), (list(row.values()) for row in rows))


def desk_files(catalog: Catalog, first: date, last: date, deals_each: float = 2) -> dict[str, bytes]:
    """Returns a CSV file for each kind. Freight starts earlier, so that the first deals can be normalised."""
    week_before = first - timedelta(days=7)
    years = range(week_before.year, last.year + 1)
    issuer = {"company": "Simulated refiner 1", "side": "buy", "status": "issued"}  # not shown
    traders = {"buyer": "Simulated trader 2", "seller": "Simulated refiner 3"}  # not shown
    tables = {
        "quotes": quotes(catalog, first, last),
        "contracts": gas_buyer.contracts(),
        "gas-volumes": gas_buyer.volumes(last),
        "curves": gas_buyer.curves(last),
        "transport-tariffs": transport_tariffs(catalog),
        "retail-tariffs": [row for year in years for row in retail_tariffs(catalog, date(year, 1, 1))],
        "freight": submissions.freight(catalog, first - timedelta(days=50), last),
        "deals": submissions.deals(catalog, first, last, each=deals_each),
        "tenders": listings(catalog, week_before, last, parties=issuer),
        "latin-deals": listings(catalog, week_before, last, parties=traders),
    }
    return {kind: table_of(records) for kind, records in tables.items()}

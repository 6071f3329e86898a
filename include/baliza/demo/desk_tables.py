"""The simulated desk's own files."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from baliza.calendars.days import add_months, month_name
from baliza.catalog.model import Catalog
from baliza.demo import submissions
from baliza.demo.market import level, usual_level, wobble
from baliza.demo.submissions import Record
from baliza.publish.tables import csv_bytes

_START = date(2010, 1, 1)
_LEFT_TO_STAND_INS = ("gas.henry-hub",)
_BILLING_WINDOW = timedelta(days=220)


def _futures_months(catalog: Catalog, name: str, day: date) -> Iterable[str]:
    rolls = {"cbot.ethanol": "crush", "cbot.corn": "crush", "cbot.soybean-oil": "soybean-oil"}
    return (
        catalog.rolls[rolls[name]].periods(day)
        if name in rolls
        else [month_name(add_months(day, ahead)) for ahead in (1, 2, 3)]
    )


def quotes(catalog: Catalog, first: date, last: date) -> Iterator[Record]:
    for name, entry in catalog.data.inputs.items():
        if (
            entry.feed != "quotes"
            or name in catalog.data.markets
            or name in _LEFT_TO_STAND_INS
            or entry.default is not None
        ):
            continue
        if entry.frequency == "parameter":
            yield {"date": _START, "series": name, "period": "", "value": f"{usual_level(name):.2f}"}
            continue
        schedule = catalog.schedules[
            {"daily": "us-daily", "weekly": "us-weekly", "monthly": "month-end"}[entry.frequency]
        ]
        since = schedule.previous(first - _BILLING_WINDOW * (name == "crude.dated-brent"))
        for day in schedule.days(since, last):
            for period in _futures_months(catalog, name, day) if entry.by_period else ("",):
                yield {
                    "date": day,
                    "series": name,
                    "period": period,
                    "value": f"{level(name, day) * wobble(0.01, name, period):.2f}",
                }


def contracts() -> Iterator[Record]:
    for number, network in enumerate(("TAG", "TAG", "NTS", "NTS", "TBG", "TBG"), 1):
        on_henry_hub = number == 4
        yield {
            "contract": f"Simulated {number}",
            "network": network,
            "start": _START,
            "end": "",
            "brent_pct": 0 if on_henry_hub else f"{12.5 * wobble(0.1, number):.2f}",
            "henry_hub_pct": 115 * on_henry_hub,
            "constant_usd_mmbtu": 5 * on_henry_hub,
            "indexed_brl_m3": f"{0.16 * wobble(0.2, network):.4f}",
            "index": "ipca" if number == 2 else "igpm",
            "index_base": "2012-03",
        }


def transport_tariffs(catalog: Catalog) -> Iterator[Record]:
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


def retail_tariffs(catalog: Catalog) -> Iterator[Record]:
    for number, state in enumerate(catalog.data.retail_states):
        period, limits = [("month", (50_000, 1_000_000)), ("day", (1000, 50_000)), ("week", (9000, 300_000))][
            number % 3
        ]
        for band, limit in enumerate((*limits, "")):
            yield {
                "state": state,
                "distributor": "Simulated",
                "start": _START,
                "rule": "independent" if number % 4 == 0 else "cascade",
                "band_period": period,
                "up_to": limit,
                "rate": f"{(3.3 - 0.35 * band) * wobble(0.1, state):.4f}",
                "taxes": "excluded",
                "icms": 12,
            }


def listings(catalog: Catalog, first: date, last: date, parties: dict[str, str]) -> Iterator[Record]:
    for day in catalog.schedules["us-weekly"].days(first, last):
        for number, (product, price) in enumerate((("Gasoil", "ULSD +6.50"), ("Heavy crude", "WTI -4.20"))):
            details = {
                "product": product,
                "volume": "300,000 bl",
                "price": price,
                "destination": "Peru",
                "timing": f"{add_months(day, 1):%b %Y}",
            }
            yield {"id": f"SIM-{day}-{number}", "date": day - timedelta(days=number), **parties, **details}


def table_of(records: Iterable[Record]) -> bytes:
    rows = list(records)
    return csv_bytes(list(rows[0]), (list(row.values()) for row in rows))


def desk_files(catalog: Catalog, first: date, last: date, deals_each: float = 2) -> dict[str, bytes]:
    """By kind. Freight starts earlier, so that the first deals have rates to be normalised with."""
    week_before = first - timedelta(days=7)
    tables = {
        "quotes": quotes(catalog, first, last),
        "contracts": contracts(),
        "transport-tariffs": transport_tariffs(catalog),
        "retail-tariffs": retail_tariffs(catalog),
        "freight": submissions.freight(catalog, first - timedelta(days=50), last),
        "deals": submissions.deals(catalog, first, last, deals_each),
        "tenders": listings(
            catalog, week_before, last, {"company": "Simulated refiner 1", "side": "buy", "status": "issued"}
        ),
        "latin-deals": listings(
            catalog, week_before, last, {"buyer": "Simulated trader 2", "seller": "Simulated refiner 3"}
        ),
    }
    return {kind: table_of(records) for kind, records in tables.items()}

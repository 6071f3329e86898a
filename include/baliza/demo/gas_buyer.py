"""The simulated desk as a gas buyer: its contracts, volumes and curves."""

from collections.abc import Iterator
from datetime import date

from baliza.calendars.days import add_months, month_end, month_name
from baliza.demo.market import level, wobble
from baliza.demo.submissions import Record
from baliza.pricing.gas.contracts import BRENT, FX

TIERED = "Simulated 1"  # not shown
_DAILY_QUANTITY = 1_000_000
_DISCOUNTED = ((90, 11), (115, 10))  # the later tranches of the first contract: each one's end, and its share of Brent
_CURVE_MONTHS = 24


def contracts() -> Iterator[Record]:
    """Yields two contracts on each network. The first has tranches, one a floor and cap, and one follows Henry Hub."""
    for number, network in enumerate(("TAG", "TAG", "NTS", "NTS", "TBG", "TBG"), 1):
        name = f"Simulated {number}"  # not shown
        on_henry_hub = number == 4
        is_collared = number == 3
        row: Record = {
            "contract": name,
            "network": network,
            "start": date(2010, 1, 1),
            "end": "",
            "volume": _DAILY_QUANTITY // number // 1000 * 1000,
            "up_to_pct": 60 if name == TIERED else "",
            "brent_pct": 0 if on_henry_hub else f"{12.5 * wobble(0.1, number):.2f}",
            "henry_hub_pct": 115 if on_henry_hub else 0,
            "constant_usd_mmbtu": 5 if on_henry_hub else 0,
            "brent_floor": 70 if is_collared else "",
            "brent_cap": 85 if is_collared else "",
            "indexed_brl_m3": f"{0.16 * wobble(0.2, network):.4f}",
            "index": "ipca" if number == 2 else "igpm",
            "index_base": "2012-03",
            "take_or_pay_pct": 80,
            "icms_pct": 12,
            "pis_cofins_pct": "9.25",
            "cbs_pct": 9,
            "confidential": "no",
        }
        yield row
        if name == TIERED:
            yield from (row | {"up_to_pct": end, "brent_pct": share} for end, share in _DISCOUNTED)


def metered(first: date) -> Record:
    """The gas that the contract with tranches took in the month that starts on `first`."""
    volume = round(_DAILY_QUANTITY * month_end(first).day * wobble(0.05, first))
    heating_value = round(9280 * wobble(0.004, first))
    return {"contract": TIERED, "month": month_name(first), "volume": volume, "kcal_m3": heating_value}


def volumes(today: date) -> list[Record]:
    """Returns the two months that have last ended."""
    return [metered(add_months(today, -back)) for back in (2, 1)]


def curves(today: date) -> Iterator[Record]:
    """Yields curves of Brent, the dollar and IGP-M. Henry Hub and IPCA are left to their stand-ins."""
    for ahead in range(_CURVE_MONTHS):
        first = add_months(today, ahead)
        values = {BRENT: f"{level(BRENT, first):.2f}", FX: f"{level('fx', first):.4f}", "igpm": "0.35"}
        for series, value in values.items():
            yield {"date": today, "series": series, "month": month_name(first), "value": value}

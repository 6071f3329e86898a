"""Stocks a desk with the demo's simulated market, without Airflow or the gates."""

from datetime import date

from baliza.demo.desk_tables import desk_files
from baliza.demo.market import SimulatedMarket
from baliza.demo.simulations import b3, bcb, capacity_portal, ccee, fred_eia, ons, petrobras


def simulated(desk, first=date(2024, 3, 11), last=date(2024, 3, 28)):
    catalog = desk.workspace.catalog
    market = SimulatedMarket(catalog, date(2023, 8, 1), last)
    recent = SimulatedMarket(catalog, first.replace(day=1), last)
    sources = {
        "ptax": bcb.ptax(market, market.since, last),
        "igpm": bcb.index(market, "189"),
        "ipca": bcb.index(market, "433"),
        "pld": ccee.pld(recent, last.year),
        "cvu": ons.cvu(market, last.year),
        "dispatch": ons.dispatch(first),
        "capacity": ons.capacity(),
        "petrobras": petrobras.price_tables(recent, ["diesel-s10", "diesel-s500", "gasoline-a", "fuel-oil-a1"]),
        "transport": capacity_portal.contracts(market),
        "fred": fred_eia.fred(market, "DHHNGSP", market.since),
        "cbio": b3.cbio(market, last),
    }
    for kind, content in (sources | desk_files(catalog, first, last)).items():
        desk.put(kind, content)
    return desk

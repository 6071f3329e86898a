"""Stocks a desk with the demo's simulated market, without Airflow or the gates."""

from datetime import date

from baliza.demo.desk_tables import desk_files
from baliza.demo.publishers import Publishers


def simulated(desk, first=date(2024, 3, 11), last=date(2024, 3, 28)):
    catalog = desk.workspace.catalog
    market = Publishers(catalog, date(2023, 8, 1), last)
    recent = Publishers(catalog, first.replace(day=1), last)
    sources = {
        "ptax": market.ptax(market.since, last),
        "igpm": market.index("189"),
        "ipca": market.index("433"),
        "pld": recent.pld(last.year),
        "cvu": market.cvu(last.year),
        "dispatch": market.dispatch(first),
        "capacity": market.capacity(),
        "petrobras": recent.petrobras(["diesel-s10", "diesel-s500", "gasoline-a", "fuel-oil-a1"]),
        "transport": market.capacity_contracts(),
        "fred": market.fred("DHHNGSP", market.since),
        "cbio": market.cbio(last),
    }
    for kind, content in (sources | desk_files(catalog, first, last)).items():
        desk.put(kind, content)
    return desk

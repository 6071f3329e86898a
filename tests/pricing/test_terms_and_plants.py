"""Each contract, tariff, booking and generating unit serves its own days."""

from datetime import date
from decimal import Decimal

import pytest

from baliza.records.benchmarks import Observation
from baliza.records.gas import Band, BookedCapacity, Contract, RetailTariff
from baliza.records.power import PlantCode, PlantCost, PlantFuel, PlantUnit, PowerDay
from tests.pricing.stored import shown, store
from tests.support.desk import ptax

on = date.fromisoformat


def terms(start, end, price):
    return Contract(day=on(start), end=on(end), contract="A", network="tag", indexed_brl_m3=Decimal(price))


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (terms("2024-03-01", "2024-12-31", 3), ["", "2.0000", "3.0000", "3.0000"]),
        (terms("2024-03-01", "2024-03-31", 3), ["", "2.0000", "3.0000", ""]),
        (terms("2023-01-01", "2024-02-29", 3), ["3.0000", "3.0000", "2.0000", "2.0000"]),
        (terms("2024-01-01", "2024-03-31", 3), ["", "3.0000", "3.0000", ""]),
    ],
)
def test_later_terms_cut_the_earlier_short_and_never_erase_them(desk, later, expected):
    store(desk, "contracts", [terms("2024-01-01", "2024-12-31", 2)])
    store(desk, "contracts", [later])
    days = ("2023-12-01", "2024-02-29", "2024-03-01", "2024-04-01")
    assert [shown(desk, "gas.network.tag", day) for day in days] == expected


def test_a_contract_that_lapses_after_its_later_terms_is_warned_of(desk):
    store(desk, "contracts", [terms("2024-01-01", "2024-12-31", 2)])
    store(desk, "contracts", [terms("2024-03-01", "2024-03-31", 3)])
    assert "contract lapsed|A" in desk.draft("gas-power", "2024-04-01", "2024-04-01").warnings


def retail(start, rate, end=None, distributor="one"):
    periods = {"band_period": "month", "fixed_period": "month"}
    table = {"state": "SP", "distributor": distributor, "rule": "cascade", "taxes": "included"}
    return RetailTariff(day=on(start), end=end and on(end), bands=(Band(Decimal(rate)),), **periods, **table)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ([retail("2025-02-02", 3)], "3.0000"),
        ([retail("2025-02-01", 3)], ""),
        ([retail("2024-01-01", 3, "2026-03-09")], "3.0000"),
        ([retail("2026-01-01", 3, "2026-03-08")], ""),
        ([retail("2026-01-01", 3, "2026-12-31"), retail("2026-03-01", 4)], "4.0000"),
        ([retail("2026-01-01", 3), retail("2026-02-01", 4, "2026-02-28")], ""),
        ([retail("2026-01-01", 3), retail("2024-01-01", 4, distributor="two")], ""),
    ],
)
def test_a_retail_table_ends(desk, tables, expected):
    store(desk, "retail-tariffs", tables)
    assert shown(desk, "gas.retail.sp.2mn", "2026-03-09") == expected


def booked(zone, value, start="2026-01-01", product="anual-extraordinario"):
    place = {"network": "tag", "flow": "exit", "point": zone}
    period = {"day": on(start), "end": date(2026, 12, 31)}
    return BookedCapacity(number=f"{product} {value}", product=product, value=Decimal(value), **place, **period)


@pytest.mark.parametrize(
    ("bookings", "expected"),
    [
        ([booked("BA1", 4, product="flexivel-anual"), booked("BA1", 3, "2026-02-01")], "4.0000 approximate"),
        ([booked("BA1", 4), booked("BA1", 3)], "3.0000 approximate"),
        ([booked("BA1", 4), booked("BA1", 3, "2026-04-01")], "4.0000"),
        ([booked("BA1", 4), booked("BA1", 3, product="oferta-anual")], "4.0000"),
        ([booked("BA1", 3, product="oferta-anual")], "3.0000 approximate"),
        ([booked("BA1", 4), booked("BA2", 4), booked("BA2", 5, "2026-02-01")], "4.0000 approximate"),
        ([booked("BA1", 4), booked("BA2", 5, "2026-02-01", "longo-prazo")], ""),
    ],
)
def test_each_zone_takes_its_earliest_booking_and_the_zones_must_agree(desk, bookings, expected):
    store(desk, "transport", bookings)
    assert shown(desk, "gas.transport.tag.exit.bahia", "2026-03-09") == expected


def unit(fuel, start="2010-01-01", closed=None, ceg="000001"):
    return PlantUnit(day=on(start), ceg=ceg, unit=fuel, fuel=fuel, closed=closed and on(closed))


def code(fuel="", month="2024-03-01"):
    return PlantCode(day=on(month), plant=1, ceg="000001", fuel=fuel)


GAS, OIL = "GÁS", "ÓLEO COMBUSTÍVEL"


@pytest.mark.parametrize(
    ("known", "gas", "oil"),
    [
        ([code(), unit(OIL, closed="2024-10-31"), unit(GAS, "2025-02-01")], "500.00", "900.00"),
        ([code(OIL, "2023-01-01"), unit(OIL, closed="2023-10-31"), unit(GAS, "2024-02-01")], "900.00", "400.00"),
        ([code(), unit(OIL), unit(GAS)], "900.00 dual-fuel", "900.00 dual-fuel"),
        ([code(GAS), unit(OIL), unit(GAS)], "900.00 dual-fuel", "400.00"),
        ([code(), unit("MULTI-COMBUSTÍVEL GÁS/DIESEL")], "900.00 dual-fuel", "400.00"),
        ([code(), unit(GAS), unit("RESÍDUO CICLO COMBINADO")], "900.00", "400.00"),
        ([code(GAS, "2025-01-01"), unit(OIL)], "500.00", "900.00"),
        ([code(GAS, "2025-01-01")], "900.00 approximate", "400.00"),
        ([code(), unit(GAS, "2025-02-01")], "500.00 partial", "400.00 partial"),
        ([code(), unit(GAS), PlantFuel(plant=1, fuel="", auction=False)], "500.00", "400.00"),
    ],
)
def test_a_plants_fuel_is_that_of_its_units_in_service(desk, known, gas, oil):
    costs = {1: 900, 2: 500, 3: 400}
    week = [PlantCost(day=date(2024, 3, 2), plant=plant, name="", value=Decimal(cost)) for plant, cost in costs.items()]
    store(desk, "cvu", [*week, PlantFuel(plant=2, fuel="gas"), PlantFuel(plant=3, fuel="fuel-oil"), *known])
    assert [shown(desk, f"power.cvu.{fuel}", "2024-03-05") for fuel in ("gas", "fuel-oil")] == [gas, oil]


def test_trial_hours_already_in_a_store_set_no_price(desk):
    days = ("2020-12-31", "2021-01-01")
    store(desk, "pld", [PowerDay(day=on(day), submarket="south", hours=(Decimal(200),) * 24) for day in days])
    assert [shown(desk, "power.pld.south", day) for day in days] == ["", "200.00"]


def test_the_second_route_serves_a_day_that_lacks_its_close(desk):
    desk.put("ptax", ptax({"2024-03-25": "5.0000"}))
    rates = {"2024-03-25": "5.1", "2024-03-26": "5.2"}
    store(desk, "ptax", [Observation(day=on(day), series="sgs.1", value=Decimal(rate)) for day, rate in rates.items()])
    found = [shown(desk, "fx.usd-brl", day) for day in (*rates, "2024-03-27")]
    assert found == ["5.00000", "5.20000", "5.20000 carried"]

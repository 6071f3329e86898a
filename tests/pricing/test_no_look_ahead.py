"""A day's prices are the same whether or not the inputs dated after it are loaded."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baliza.calendars.days import month_end
from baliza.ingest.loading import parsed_rows
from baliza.kinds import KINDS
from baliza.records.benchmarks import Bulletin, Observation, Quote
from baliza.records.gas import Band, BookedCapacity, Contract, RetailTariff, TransportCharge
from baliza.records.posted import PostedEdition
from baliza.records.power import PlantCode, PlantCost, PlantUnit, PowerDay
from tests.pricing.stored import cell, store
from tests.support.market import simulated

DAY = date(2024, 3, 11)  # retail tariffs come out on this day too
REPORTS = ("gas-power", "motor-fuels", "biofuels", "latin")
LNG = "PNGASJPUSDM"
QUOTED = ("crude.dated-brent", "crude.wti-houston", "crude.ice-brent", "crude.maya.k-factor", "lng.regas-cost")
FUELS = ("GÁS", "ÓLEO COMBUSTÍVEL", "MULTI-COMBUSTÍVEL GÁS/DIESEL")
FAR = date(2030, 1, 1)


def known_on(fact):
    """A month's mean is dated the 1st, and known once the month has ended."""
    if isinstance(fact, Observation) and fact.series == LNG:
        return month_end(fact.day) + timedelta(days=1)
    return fact.day


def prices_on(desk, day, last, reports=REPORTS):
    """The day's rows from a run that goes on to `last`. The next reset is about a later day by design."""
    drafts = [desk.draft(report, str(day), str(last)) for report in reports]
    return {
        change.line: (change.value, change.method, change.flags)
        for draft in drafts
        for change in draft.changes
        if change.day == day and not change.line.series.startswith("gas.next-reset")
    }


def one_of_each(random, day):
    """A fact of each sort that calculated prices read, dated about the day."""

    def number(low=2, high=9):
        return Decimal(random.randint(low, high))

    month = day.replace(day=1)
    saturday = day - timedelta(days=(day.weekday() - 5) % 7)
    zone = {"network": "tag", "flow": "exit", "point": random.choice(["BA1", "BA2", "PB", f"new {day}"])}
    where = random.choice(["petrobras.diesel-s500.paulinia", "petrobras.diesel-s500.betim", "ream.diesel-s10.manaus"])
    price = random.choice([None, 1000 * number()])
    monthly = {"band_period": "month", "fixed_period": "month", "rule": "cascade", "taxes": "included"}
    ceg = random.choice("12")
    return [
        Bulletin(day=day, label="close", stamp=datetime.combine(day, time(13)), value=number()),
        Observation(day=day, series=random.choice(["sgs.1", "DHHNGSP", "RNGWHHD"]), value=number()),
        Observation(day=month, series=LNG, value=number()),
        Observation(day=month, series="index.igpm", value=number()),
        *(Quote(day=day, series=name, value=number()) for name in QUOTED),
        cell(day, price, random.choice(["EXA", "LPA"]), random.choice(["", "", "subsidised"]), where),
        PostedEdition(day=day, refiner="petrobras", product="diesel-s500", downloaded=True),
        PowerDay(day=day, submarket="southeast", hours=(100 * number(),) * 24),
        *(PlantCost(day=saturday, plant=plant, name="", value=100 * number()) for plant in (1, 2)),
        PlantCode(day=month, plant=int(ceg), ceg=ceg, fuel=random.choice(["", *FUELS])),
        PlantUnit(day=day, ceg=ceg, unit=str(day), fuel=random.choice(FUELS)),
        BookedCapacity(day=day, end=FAR, number=str(day), product="flexivel-anual", value=number(3, 4), **zone),
        TransportCharge(day=day, network="tag", flow="exit", point="", value=number(), surcharge=ceg),
        RetailTariff(day=day, state="SP", distributor=ceg, bands=(Band(number()),), **monthly),
        Contract(day=day, end=FAR, contract=ceg, network="tag", brent_pct=number()),
    ]


# The desk has contracts, each plant has a code, and the network has a tariff, from long before.
LONG_KNOWN = [
    Contract(
        contract="0", network="nts", end=FAR, indexed_brl_m3=Decimal(1), index="igpm", index_base=date(2024, 2, 1)
    ),
    *(PlantCode(day=date(2023, 1, 1), plant=plant, ceg=str(plant)) for plant in (1, 2)),
    TransportCharge(network="tag", flow="exit", point="", value=Decimal(1), end=date(2020, 1, 1)),
]


@settings(max_examples=8)
@given(
    random=st.randoms(use_true_random=True),
    earlier=st.sets(st.integers(-130, 0), min_size=3, max_size=6),
    later=st.sets(st.integers(1, 25), min_size=2, max_size=4),
)
def test_calculated_prices_take_no_later_input(new_desk, random, earlier, later):
    desk = new_desk()
    days = [DAY + timedelta(days=offset) for offset in sorted({-1, 1} | earlier | later)]
    files = [one_of_each(random, day) for day in days]
    for facts in (LONG_KNOWN, *files):
        store(desk, "quotes", [fact for fact in facts if known_on(fact) <= DAY])
    reports = ("gas-power", "motor-fuels", "latin")
    on_the_day = prices_on(desk, DAY, DAY, reports)
    assert {"crude.maya", "gas.network.tag", "gas.retail.sp.50k"} <= {line.series for line in on_the_day}
    for facts in files:
        store(desk, "quotes", [fact for fact in facts if known_on(fact) > DAY])
    assert prices_on(desk, DAY, DAY + timedelta(days=1), reports) == on_the_day


class Collected:
    """Stands in for a desk, and keeps the facts of each file unstored."""

    def __init__(self, desk):
        self.workspace = desk.workspace
        self.facts = {}

    def put(self, kind, content):
        self.facts[kind] = KINDS[kind].fold(parsed_rows(self.workspace, KINDS[kind], "file.csv", content))


@pytest.mark.slow
@pytest.mark.parametrize("day", [date(2024, 3, 13), date(2024, 3, 22)])
def test_no_price_of_the_simulated_market_takes_a_later_input(desk, day):
    files = simulated(Collected(desk)).facts
    for kind, facts in files.items():
        store(desk, kind, [fact for fact in facts if known_on(fact) <= day])
    on_the_day = prices_on(desk, day, day)
    assert len(on_the_day) > 500
    for kind, facts in files.items():
        store(desk, kind, [fact for fact in facts if known_on(fact) > day])
    assert prices_on(desk, day, date(2024, 3, 28)) == on_the_day

"""Places, specifications, delivery months, cargoes and tax bases: what a market takes, excludes and holds."""

import pytest

from tests.support.desk import deal, haul, quotes

DAY, FRIDAY = "2024-03-25", "2024-03-28"
RIBEIRAO, PAULINIA = "ethanol.hydrous.ribeirao-preto", "ethanol.hydrous.paulinia"
PARTIES = {"buyer": "Alfa", "seller": "Beta"}


def outcomes(desk, series, day=DAY):
    return {name: verdict.partition(":")[0] for name, verdict in desk.verdicts(series, day).items()}


def normalised(desk, series, day=DAY):
    states = desk.result(series, day)[0].assessed
    return {verdict.submission_id: verdict.price for state in states for verdict in state.verdicts}


def test_the_place_is_where_the_price_applies(desk):
    desk.put("freight", haul("Paulínia", "Grande São Paulo", 50))
    rows = {
        "cif": ("cif", "", "Paulínia"),
        "tank": ("ex-tank", "Paulínia", "Campinas"),
        "rail in": ("rail", "Betim", "Paulínia"),
        "bare": ("dap", "", "São Paulo"),
        "state": ("dap", "", "SP"),
        "town": ("dap", "", "Marília (SP)"),
        "blank": ("dap", "Paulínia", ""),
        "rail out": ("rail", "Paulínia", "Campinas"),
        "fob": ("fob", "Paulínia", ""),
        "elsewhere": ("dap", "Paulínia", "Betim"),
    }
    desk.put("deals", [deal(name, 2600, basis=b, origin=o, destination=d) for name, (b, o, d) in rows.items()])
    assert outcomes(desk, PAULINIA) == (
        dict.fromkeys(("cif", "tank", "rail in", "bare"), "used")
        | dict.fromkeys(("state", "town", "blank", "rail out"), "held")
        | {"fob": "excluded"}
    )


def test_a_mill_says_more_than_its_state_and_may_not_contradict_it(desk):
    desk.put(
        "deals",
        [
            deal("both", 2500, origin="SP", mill="Batatais"),
            deal("suffix", 2500, origin="Batatais (SP)"),
            deal("state", 2500, origin="SP"),
            deal("at odds", 2500, origin="Goiás", mill="Batatais"),
        ],
    )
    assert outcomes(desk, RIBEIRAO) == {"both": "used", "suffix": "used", "state": "held", "at odds": "held"}


def test_a_blank_that_decides_between_markets_is_held_in_each(desk):
    cargo = {"product": "diesel-cargo", "basis": "dap", "destination": "Santos", "days": (20, 25)}
    desk.put(
        "deals",
        [
            deal("origin", -5, 40000, **cargo),
            deal("basis", 600, 10000, product="hydrous-waterborne", days=(20, 25)),
            deal("vintage", 60, 500000, product="rin-d6", days=None),
        ],
    )
    for origin in ("russian", "non-russian"):
        assert outcomes(desk, f"diesel.cargo.{origin}.south-southeast.differential", FRIDAY) == {"origin": "held"}
    for place in ("fob-santos", "cif-brazil"):
        assert outcomes(desk, f"ethanol.waterborne.hydrous.{place}") == {"basis": "held"}
    assert outcomes(desk, "rin.d6") == {"vintage": "held"}


def test_a_state_inside_a_biodiesel_region_takes_the_regions_freight(desk):
    desk.put("freight", haul("Paraná-Santa Catarina", "Araucária", 90, "biodiesel"))
    desk.put("deals", [deal("D", 4300, product="biodiesel", basis="ex-mill", origin="SC", destination="Araucária")])
    assert normalised(desk, "biodiesel.terminal.araucaria") == {"D": 4390}


def test_one_deal_told_with_and_without_its_destination_counts_once_and_there_alone(desk):
    desk.put("freight", haul("Ribeirão Preto", "Betim", 150))
    desk.put("deals", [deal("A", 2500, **PARTIES), deal("B", 2500, destination="Betim", origin="Batatais", **PARTIES)])
    assert outcomes(desk, "ethanol.hydrous.betim", FRIDAY) == {"A": "used", "B": "excluded"}
    assert outcomes(desk, RIBEIRAO) == {}


def test_specifications_are_taken_excluded_or_held(desk):
    expected = {"ANP S-10": "used", "Diesel S10": "used", "S500": "excluded", "S10 B": "excluded", "S10 plus": "held"}
    truck = {"product": "s10", "basis": "fca", "origin": "Santos", "price_type": "differential"}
    desk.put("deals", [deal(name, 50, specification=name, **truck) for name in expected])
    assert outcomes(desk, "diesel.fca.santos.differential") == expected


@pytest.mark.parametrize(
    ("series", "place"), [("ethanol.us.new-york", "New York"), ("ethanol.us.argo.forward", "Argo")]
)
def test_an_any_month_market_takes_whole_months_only(desk, series, place):
    def sale(name, start, end, **columns):
        dates = {"delivery_start": f"2024-{start}", "delivery_end": f"2024-{end}"}
        return deal(name, 170, 25000, "2024-03-12", product="us-ethanol", destination=place, **dates, **columns)

    desk.put(
        "deals",
        [
            sale("march", "03-01", "03-31"),
            sale("april", "04-01", "04-30"),
            sale("prompt", "03-14", "03-16"),
            sale("named", "04-08", "04-09", period="2024-04"),
        ],
    )
    assert outcomes(desk, series, "2024-03-12") == {
        "march": "used",
        "april": "used",
        "prompt": "excluded",
        "named": "excluded",
    }


@pytest.mark.parametrize(
    ("port", "diesel", "gasoline", "outcome"),
    [
        ("Itaqui", 22000, 8000, "used"),
        ("Itaqui", 12000, 10000, "excluded"),
        ("Itaqui", 35000, 30000, "excluded"),
        ("Santos", 35000, 10000, "excluded"),
    ],
)
def test_parcels_count_together_in_the_north_and_each_only_once(desk, port, diesel, gasoline, outcome):
    desk.put("quotes", quotes(DAY, {"nymex.ulsd@2024-04": 261, "nymex.ulsd@2024-05": 256}))
    ship = {"basis": "dap", "origin": "USA", "destination": port, "days": (20, 25)} | PARTIES
    parcels = [deal(name, -9, gasoline, product="gasoline-cargo", **ship) for name in ("G", "G again")]
    desk.put("deals", [deal("D", 4, diesel, product="diesel-cargo", **ship), *parcels])
    region = "north-northeast" if port == "Itaqui" else "south-southeast"
    assert outcomes(desk, f"diesel.cargo.non-russian.{region}.differential", FRIDAY) == {"D": outcome}


def test_another_tax_basis_is_converted_at_the_days_rates_or_held(desk):
    # 2500 with taxes is 2200 without 12% of ICMS, and 2069.10 without 130.90 of PIS/COFINS too.
    stated = {"com impostos": 2500, "sem ICMS": 2200, "sem impostos": "2069.10", "sem PIS/COFINS": "2351.25"}
    delivered = {"basis": "dap", "origin": "", "impostos": "sem impostos"}
    desk.put(
        "deals",
        [
            *(deal(name, price, impostos=name) for name, price in stated.items()),
            deal("Suape", 2500, destination="Suape", **delivered),
            deal("Betim", 2500, destination="Betim", **delivered),
            deal("2026", 2200, day="2026-03-25", impostos="sem ICMS"),
        ],
    )
    assert normalised(desk, RIBEIRAO) == dict.fromkeys(stated, 2500)
    assert str(normalised(desk, "ethanol.hydrous.suape", FRIDAY)["Suape"]) == "2630.9"
    assert outcomes(desk, "ethanol.hydrous.betim", FRIDAY) == {"Betim": "held"}
    assert outcomes(desk, RIBEIRAO, "2026-03-25") == {"2026": "held"}


def test_term_contracts_count_for_their_crop_year_once_received(desk):
    def contract(name, pct, day, **columns):
        return deal(name, pct, 5000, day, at="19:00", days=None, product="anhydrous-term", **columns)

    desk.put(
        "deals",
        [
            contract("early", 11, "2023-06-10", period="2024/25"),
            contract("unsaid", 10, "2024-02-20"),
            contract("april", 13, "2024-04-09"),
            contract("slow", 14, "2024-04-10", period="2024", received_at="2024-05-13 10:00"),
            contract("next", 15, "2024-04-11", period="2025"),
        ],
    )
    series = "ethanol.anhydrous.term.differential"
    assert outcomes(desk, series, "2024-05-10") == {"early": "used", "unsaid": "held", "april": "used"}
    assert desk.worked(series, "2025-03-28") == {"2024 low pct": "11.00", "2024 high pct": "14.00"}
    assert desk.worked(series, "2025-04-04") == {"2025 low pct": "15.00", "2025 high pct": "15.00"}

import pytest

from tests.support.desk import deal, haul, ptax

DAY, FRIDAY = "2024-03-25", "2024-03-28"
RIBEIRAO, CENTER_SOUTH = "ethanol.hydrous.ribeirao-preto", "ethanol.hydrous.center-south"
PARTIES = {"buyer": "Alfa", "seller": "Beta"}


def assessed(desk, series=RIBEIRAO, day=DAY):
    worked = desk.worked(series, day)
    return tuple(worked.get(f"{field} BRL/m3") for field in ("low", "high", "vwa"))


@pytest.mark.parametrize(
    ("columns", "verdict"),
    [
        ({"at": "08:00"}, "used"),
        ({"at": "16:45"}, "used"),
        ({"at": "07:59"}, "excluded: done outside trading hours"),
        ({"at": "16:46"}, "excluded: done outside trading hours"),
        ({"at": "19:30Z"}, "used"),
        ({"day": "2024-03-23"}, "excluded: done outside trading hours"),
        ({"received_at": f"{DAY} 17:15"}, "used"),
        ({"received_at": f"{DAY} 17:16"}, "held: received after the cut-off"),
        ({"days": (0, 20)}, "used"),
        ({"days": (0, 21)}, "excluded: delivery is outside 0-20 days"),
        ({"days": (-1, 3)}, "excluded: delivery is outside 0-20 days"),
        ({"days": None}, "held: it has no delivery dates"),
        ({"contract": "term"}, "excluded: a term contract, and the market is spot"),
        ({"buyer": "Usina ÁLFA", "seller": "usina alfa"}, "excluded: done between related parties"),
        ({"buyer": "Mill one", "seller": "Trader one"}, "excluded: done between related parties"),
        ({"volume": 5000}, "held: its volume is far above the market's norm"),
        ({"price": "24.8"}, "held: its price is outside the market's plausible range"),
        ({"volume": 89}, "excluded: below the minimum volume"),
        ({"linked_to": "D9"}, "held: it is a suspected leg of another deal"),
        ({"basis": "fob"}, "excluded: the market does not take the basis fob"),
        ({"origin": "Campinas"}, "excluded: its basis, origin and destination fit no market"),
        ({"origin": "USINA ALTA MOGIANA"}, "used"),
        ({"origin": "", "mill": "sao jose", "destination": "Sorocaba (SP)"}, "used"),
    ],
)
def test_period_fit_and_scrutiny_of_one_deal(desk, columns, verdict):
    desk.put("counterparties", "name,group\nMill One,Group 1\nTRADER ONE,group 1\n")
    desk.put("deals", [deal("D", **{"price": 2500} | columns)])
    assert desk.verdicts(RIBEIRAO, DAY) == {"D": verdict}


@pytest.mark.parametrize(
    ("second", "verdicts"),
    [
        ({}, ["used", "excluded: the same deal from another source: counted once"]),
        ({"source": "Source A"}, ["used", "held: the same report twice from one source"]),
        ({"price": 2510}, ["held: two sides disagree on its price or volume"] * 2),
        ({"price": 2510, "at": "15:00"}, ["used", "used"]),
        (
            {"buyer": "Beta", "seller": "Alfa"},
            ["held: a suspected wash trade: the same volume went back the other way"] * 2,
        ),
    ],
)
def test_two_reports_between_the_same_parties(desk, second, verdicts):
    desk.put("deals", [deal("A", 2500, **PARTIES), deal("B", **{"price": 2500} | PARTIES | second)])
    assert list(desk.verdicts(RIBEIRAO, DAY).values()) == verdicts


@pytest.mark.parametrize(
    ("prices", "high"),
    [
        ((2500, 2500, 2750), "2750.00"),
        ((2500, 2500, "2750.01"), "2500.00"),
        ((2500, 2750), "2750.00"),
        ((2500, 2751), None),
    ],
)
def test_an_outlier_is_more_than_ten_percent_from_the_median_of_three(desk, prices, high):
    desk.put("deals", [deal(f"D{n}", price) for n, price in enumerate(prices)])
    assert assessed(desk)[1] == high


def test_small_deals_count_in_the_vwa_once_the_aggregate_is_reached(desk):
    desk.put("deals", [deal("A", 2500, 90), deal("B", "2510.01", 135), deal("C", 2600, 44)])
    assert assessed(desk) == ("2500.00", "2510.01", "2505.01")
    desk.put("deals", [deal("C", 2600, 45)])
    assert assessed(desk) == ("2500.00", "2510.01", "2521.67")


def test_the_range_falls_back_to_bids_and_offers_then_judgement_then_the_last_range(desk):
    desk.put("deals", [deal("old", 2400, day="2024-03-22"), deal("bid", 2490, type="bid")])
    assert (assessed(desk), desk.flags(RIBEIRAO, DAY)) == (("2400.00",) * 3, "carried;single-source")
    judgement = {"date": DAY, "series": RIBEIRAO, "low": 2440, "high": 2460, "author": "editor-1", "reason": "thin day"}
    desk.put("judgements", [judgement | {"fallback_only": "yes"}])
    assert (assessed(desk), desk.flags(RIBEIRAO, DAY)) == (("2440.00", "2460.00", "2450.00"), "")
    desk.put(
        "deals",
        [deal("low bid", 2480, type="bid"), deal("offer", 2520, type="offer"), deal("high offer", 2530, type="offer")],
    )
    assert assessed(desk) == ("2490.00", "2520.00", "2505.00")
    desk.put("judgements", [judgement])
    assert assessed(desk) == ("2440.00", "2460.00", "2450.00")


@pytest.mark.parametrize(("sources", "flag"), [("AAB", "single-source"), ("AABB", ""), ("A", "single-source")])
def test_one_source_behind_more_than_half(desk, sources, flag):
    desk.put("deals", [deal(f"D{n}", 2500 + n, source=source) for n, source in enumerate(sources)])
    assert desk.flags(RIBEIRAO, DAY) == flag


def test_units_are_converted(desk):
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("deals", [deal("A", "2.45", 150000, unit="R$/litro", volume_unit="l"), deal("B", 500, 150, unit="USD/m3")])
    assert assessed(desk) == ("2450.00", "2500.00", "2475.00")


def test_a_deal_that_needs_a_missing_rate_is_held(desk):
    desk.put("deals", [deal("D", 2400, origin="Araçatuba")])
    assert desk.verdicts(CENTER_SOUTH, FRIDAY) == {
        "D": "held: it cannot be normalised without freight.road.fuels.aracatuba.paulinia"
    }


def test_a_mill_in_two_regions_is_settled_by_the_market_or_held(desk):
    desk.put(
        "freight",
        haul("Ribeirão Preto", "Paulínia", 70)
        + haul("Triângulo Mineiro", "Paulínia", 150)
        + haul("Frutal-Araxá", "Betim", 140),
    )
    desk.put(
        "deals",
        [
            deal("A", 2400, origin="Campo Florido", destination="Paulínia"),
            deal("B", 2400, origin="Campo Florido", destination="Betim"),
            deal("C", 2400, origin="Bento de Abreu"),
        ],
    )
    assert (assessed(desk, CENTER_SOUTH, FRIDAY)[0], assessed(desk, "ethanol.hydrous.betim", FRIDAY)[0]) == (
        "2480.00",
        "2540.00",
    )
    assert (
        desk.verdicts(CENTER_SOUTH, FRIDAY)["C"]
        == "held: its mill is listed in two regions: give Araçatuba or Jaú/Bauru as the origin"
    )


def test_an_unknown_mill_is_refused_with_a_suggestion(desk):
    assert "row 2: unknown mill or place 'Alta Mojiana'; did you mean 'Alta Mogiana'?" in desk.refuses(
        "load", "deals", desk.file([deal("D", 2500, origin="Alta Mojiana")])
    )


def test_a_file_loaded_twice_adds_nothing_and_an_amendment_keeps_the_original(desk):
    from baliza.records.submissions import Deal
    from baliza.store import facts

    desk.load("deals", [deal("A", 2500), deal("B", 2510)])
    assert "nothing changed" in desk.load("deals", [deal("A", 2500), deal("B", 2510)])
    assert "0 records new, 1 changed" in desk.load("deals", [deal("B", 2520), deal("A", "2500.00")])
    assert assessed(desk)[1] == "2520.00"
    assert [str(version.price) for _, version in facts.history(desk.workspace.database, Deal, key="B")] == [
        "2520",
        "2510",
    ]


def test_explain_lists_each_report_with_its_normalisation(desk):
    desk.load("freight", haul("Ribeirão Preto", "Paulínia", 70) + haul("Araçatuba", "Paulínia", 160), name="rates.csv")
    desk.load(
        "deals", [deal("A", 2400, origin="Araçatuba"), deal("B", 2500, at="18:00"), deal("C", 2500, linked_to="A")]
    )
    desk.run("motor-fuels", DAY)
    text = desk("explain", "ethanol.hydrous.sao-paulo", DAY)
    assert "= 2400 + 160.00 - 70.00" in text
    assert "from rates.csv, row 4" in text
    assert text.index("Reports used:\n  A") < text.index("Reports held:\n  C") < text.index("Reports excluded:\n  B")


def test_nothing_is_assessed_before_its_cut_off(desk):
    from datetime import UTC, date, datetime

    from msgspec.structs import replace

    from baliza.runs.compute import compute

    desk.put("deals", [deal("A", 2500)])
    scope = desk.workspace.scope("motor-fuels", date(2024, 3, 25), date(2024, 3, 25))
    before, after = (
        compute(desk.workspace, replace(scope, now=datetime(2024, 3, 25, 20, minute, tzinfo=UTC)))
        for minute in (14, 15)
    )
    assert (len(before.changes), bool(after.changes)) == (0, True)

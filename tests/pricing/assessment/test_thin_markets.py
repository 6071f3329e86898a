"""Few prices, crossed quotes, prices of no type, freight, and how long a range is carried."""

import pytest

from tests.support.desk import deal, haul, quotes

DAY = "2024-03-25"
RIBEIRAO = "ethanol.hydrous.ribeirao-preto"
SME = "biodiesel.sme-b100.houston.differential"
HOUSTON = {"product": "sme-b100", "basis": "fob", "origin": "Houston", "days": (4, 9), "volume": 3000}


def outcomes(desk, series=RIBEIRAO, day=DAY):
    return [verdict.partition(":")[0] for _, verdict in sorted(desk.verdicts(series, day).items())]


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ([("deal", 2500), ("bid", 2200)], ["held", "held"]),
        ([("deal", 2500), ("bid", 2450)], ["used", "excluded"]),
        ([("deal", 3300), ("bid", 2480), ("offer", 2520)], ["held", "used", "used"]),
        ([("bid", 2300), ("offer", 2600)], ["used", "used"]),
        ([("bid", 248), ("offer", 2520)], ["held", "held"]),
        ([("bid", 2500), ("offer", 2500)], ["used", "used"]),
        ([("bid", 2560), ("bid", 2450), ("offer", 2500)], ["held", "excluded", "held"]),
    ],
)
def test_few_prices(desk, reports, expected):
    desk.put("deals", [deal(f"R{n}", price, type=side) for n, (side, price) in enumerate(reports)])
    assert outcomes(desk) == expected


@pytest.mark.parametrize(
    ("earlier", "price", "high"),
    [(155, 421, "160.0000"), (155, 158, "158.0000"), (155, 290, None), (155, 42, None), (None, 421, None)],
)
def test_a_price_of_no_type_takes_the_one_reading_near_the_last_assessment(desk, earlier, price, high):
    desk.put("quotes", quotes(DAY, {"nymex.ulsd@2024-05": 261}) + quotes("2024-03-26", {"nymex.ulsd@2024-05": 261}))
    before = [deal("before", earlier, price_type="differential", **HOUSTON)] if earlier else []
    desk.put("deals", [*before, deal("D", price, day="2024-03-26", **HOUSTON)])
    assert outcomes(desk, SME, "2024-03-26") == ["used" if high else "held"]
    if high:
        assert desk.worked(SME, "2024-03-26")["2024-05 high USc/gal"] == high


def test_many_deals_between_two_firms_hold_only_those_told_otherwise(desk):
    firms = {"buyer": "Alfa", "seller": "Beta", "source": "Broker"}
    rows = [deal(f"D{n:03}", 2500, 100 + n, at=f"{9 + n // 60}:{n % 60:02}", **firms) for n in range(300)]
    desk.put("deals", [*rows, deal("other", 2510, at="11:00", **firms | {"source": "Another"})])
    held = [name for name, verdict in desk.verdicts(RIBEIRAO, DAY).items() if verdict.startswith("held")]
    assert sorted(held) == [*(f"D{n}" for n in range(105, 136)), "other"]


def test_a_thin_routes_rate_is_tested_per_km_and_a_held_one_enters_no_fallback(desk):
    routes = {"Ribeirão Preto": 250, "Ourinhos": 300, "Jaú": 400}
    desk.put(
        "routes",
        [
            {"origin": o, "destination": "Paulínia", "distance_km": km, "region": "Center-South"}
            for o, km in routes.items()
        ],
    )
    typo = haul("Ourinhos", "Paulínia", 1200)[:1]
    desk.put("freight", haul("Ribeirão Preto", "Paulínia", 100) + haul("Jaú", "Paulínia", 160) + typo)
    series = "freight.road.fuels.ourinhos.paulinia"
    assert outcomes(desk, series, "2024-03-22") == ["held"]
    assert set(desk.worked(series, "2024-03-22").values()) == {"120.00"}


def test_a_range_is_carried_for_thirty_days_and_its_end_is_alerted_once(desk):
    desk.put("deals", [deal("D", 2500, day="2024-03-05")])
    assert desk.flags(RIBEIRAO, "2024-04-04").startswith("carried")
    draft = desk.draft("motor-fuels", "2024-04-03", "2024-04-10")
    assert max(change.day for change in draft.changes if change.line.series == RIBEIRAO).isoformat() == "2024-04-04"
    (warning,) = [text for key, text in draft.warnings.items() if key.startswith(f"{RIBEIRAO}|")]
    assert (warning.code, str(warning.arguments["since"])) == ("range-not-carried-too-old", "2024-04-04")


def test_a_range_is_not_carried_across_a_change_in_what_the_market_means(desk):
    desk.override(f"markets: {{{RIBEIRAO}: {{changes: {{2024-03-27: {{timing: [0, 10]}}}}}}}}")
    desk.put("deals", [deal("D", 2500), deal("B100", 150, day="2024-12-30", price_type="differential", **HOUSTON)])
    assert [bool(desk.worked(RIBEIRAO, day)) for day in ("2024-03-26", "2024-03-27")] == [True, False]
    # The blenders' credit lapsed with the year.
    assert [bool(desk.worked(SME, day)) for day in ("2024-12-31", "2025-01-02")] == [True, False]


def test_a_carried_differential_follows_its_futures_month(desk):
    desk.put("quotes", quotes("2024-05-14", {"cbot.soybean-oil@2024-05": "47.50", "cbot.soybean-oil@2024-07": "48.05"}))
    desk.put("deals", [deal("D", -5, 1000, "2024-05-13", product="soybean-oil-argentina")])
    assert desk.worked("soybean-oil.argentina.differential", "2024-05-14")["low USc/lb"] == "-5.5500"

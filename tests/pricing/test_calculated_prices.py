"""Worked results for the posted, republished and formula prices of motor fuels, biofuels and Latin markets."""

from fractions import Fraction as F

import pytest

from baliza.overrides import checked_catalog
from tests.support.desk import deal, exactly, posted_pdf, ptax, quotes

DAY, WEEK_END = "2024-03-25", "2024-03-28"
GALLONS = 1000 / F("3.7854")


def values(desk, series, day=DAY):
    return list(desk.worked(series, day).values())


def test_a_posted_price_is_the_first_modality_and_a_blank_withdraws_it(desk):
    rows = [["Betim (MG)", "LPA", "3.010,00", "3.110,05", ""], ["Betim (MG)", "EXA", "3.000,00", "", ""]]
    desk.put("petrobras", posted_pdf("Gasolina A", ["01.03.2024", "25.03.2024", "26.03.2024"], rows))
    desk.put("ptax", ptax({DAY: "5.0000"}))
    series = "posted.petrobras.gasoline-a.betim"
    assert values(desk, series, "2024-03-22") == ["3.0000"]
    assert values(desk, series) == ["3.1101", exactly(F("3.1101") * F("3.7854") * 20, 3)]
    assert values(desk, series, "2024-03-26") == []


def test_a_subsidised_column_is_a_series_of_its_own(desk):
    dates = ["01.03.2024", "01.03.2024\ncom desconto", "26.03.2024"]
    desk.put("petrobras", posted_pdf("Diesel S10", dates, [["Betim (MG)", "EXA", "3.500,00", "3.060,00*", "3.500,00"]]))
    series = "posted.petrobras.diesel-s10.betim"
    assert (values(desk, series), values(desk, f"{series}.subsidised")) == (["3.5000"], ["3.0600"])
    assert values(desk, f"{series}.subsidised", "2024-03-26") == []
    assert values(desk, series, "2024-07-05") == [], "past the age limit"


def test_cbio(desk):
    desk.put(
        "cbio", "Data;Ativo;Preço Mínimo;Preço Máximo\n25/03/2024;CBIO;101,5;104,00;\n25/03/2024;CBIO;100,5;102;\n"
    )
    desk.put("ptax", ptax({DAY: "5.0000"}))
    assert desk.worked("cbio", DAY) == {
        "low BRL/CBIO": "100.50",
        "high BRL/CBIO": "104.00",
        "low USD/CBIO": "20.100",
        "high USD/CBIO": "20.800",
    }


def test_every_republished_series_is_its_quote(desk):
    inputs = {
        name: each for name, each in checked_catalog().data.inputs.items() if each.republish and each.feed == "quotes"
    }
    desk.put("quotes", quotes(WEEK_END, {name: f"{n}.12345" for n, name in enumerate(inputs, 1)}))
    changes = [
        change for report in checked_catalog().data.reports for change in desk.draft(report, WEEK_END, WEEK_END).changes
    ]
    assert {change.line[0]: str(change.value) for change in changes if change.method == "republished"} == {
        name: f"{n}.12345" for n, name in enumerate(inputs, 1)
    }


def test_converted_series_take_the_desks_quotes_where_nothing_is_assessed(desk):
    markets = {"chicago": "argo.prompt", "los-angeles": "los-angeles", "houston": "gulf-coast", "new-york": "new-york"}
    others = {"diesel.ulsd.del-suape": 250, "lcfs.california.ci-point": "0.5", "rin.d5@2024": 60, "rin.d6@2024": 55}
    desk.put(
        "quotes", quotes(DAY, {f"ethanol.us.{market}": 150 + n for n, market in enumerate(markets.values())} | others)
    )
    desk.put("ptax", ptax({DAY: "5.0000"}))
    for n, name in enumerate(markets):
        assert values(desk, f"ethanol.us-in-brl.{name}") == [exactly(F(150 + n, 100) * GALLONS * 5, 3)] * 2
    assert values(desk, "diesel.ulsd.del-suape") == ["250.0000", exactly(F("2.5") * GALLONS * 5, 3)]
    assert values(desk, "lcfs.california.ci-point.per-m3") == [exactly(GALLONS / 200, 2)]
    assert desk.worked("rin.spread.d5-d6", DAY) == {"2024 value USD/m3": exactly(GALLONS / 20, 2)}


def test_a_us_assessment_restates_the_motor_fuels_report(desk):
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("deals", [deal("D", 160, 5000, product="us-ethanol", destination="Argo")])
    desk.run("motor-fuels", DAY)
    assert desk.prices("ethanol.us-in-brl.chicago", DAY) == {}
    desk.run("biofuels", DAY)
    assert desk.prices("ethanol.us-in-brl.chicago", DAY)["low BRL/m3"] == exactly(8 * GALLONS, 3)


def test_us_markets_keep_houston_hours_through_daylight_saving(desk):
    trades = {
        "winter": ("2024-03-08", "20:30Z"),
        "summer": ("2024-03-11", "20:30Z"),
        "in time": ("2024-03-11", "19:30Z"),
    }
    desk.put(
        "deals",
        [
            deal(name, 160, 5000, day, at, product="us-ethanol", destination="Argo")
            for name, (day, at) in trades.items()
        ],
    )
    verdicts = desk.verdicts("ethanol.us.argo.prompt", "2024-03-08") | desk.verdicts(
        "ethanol.us.argo.prompt", "2024-03-11"
    )
    assert verdicts == {"winter": "used", "in time": "used", "summer": "excluded: done outside trading hours"}


def test_us_biodiesel_outrights_quarter_cents_and_the_basis_roll(desk):
    places = {
        "sme-b100": ["chicago", "houston", "new-york"],
        "sme-b99": ["chicago", "houston", "new-york"],
        "fame-b99": ["san-francisco", "los-angeles"],
    }
    markets = [(grade, place) for grade, cities in places.items() for place in cities]
    rest_of_month = (1, 9)
    days = {"new-york": (15, 20), "san-francisco": rest_of_month, "los-angeles": rest_of_month}
    desk.put(
        "deals",
        [
            deal(
                grade + place,
                "-40.13",
                3000,
                "2024-03-22",
                days=days.get(place, (3, 8)),
                product=grade,
                destination=place,
            )
            for grade, place in markets
        ],
    )
    desk.put(
        "quotes",
        [
            row
            for day in ("2024-03-22", DAY)
            for row in quotes(day, {"nymex.ulsd@2024-04": "265.01", "nymex.ulsd@2024-05": 262})
        ],
    )
    for grade, place in markets:
        worked = desk.worked(f"biodiesel.{grade}.{place}", "2024-03-22")
        assert (
            worked["2024-04 low USc/gal"]
            == worked["2024-04 high USc/gal"]
            == ("224.8800" if grade == "sme-b100" else "224.7600")
        )
    assert desk.worked("biodiesel.sme-b100.houston.differential", DAY)["2024-05 low USc/gal"] == "-37.1200"
    assert desk.worked("biodiesel.sme-b100.houston", DAY)["2024-05 delta USc/gal"] == "0.0000"


def test_argentine_sme_crush_and_hobo(desk):
    futures = {
        "cbot.soybean-oil@2024-05": 48,
        "nymex.ulsd@2024-05": 262,
        "cbot.ethanol@2024-05": 165,
        "cbot.corn@2024-05": "437.25",
    }
    desk.put(
        "quotes",
        quotes(DAY, futures) + quotes("2024-05-06", {"cbot.soybean-oil@2024-05": 44, "nymex.ulsd@2024-06": 250}),
    )
    desk.put(
        "deals",
        [deal(f"S{n}", n, 1000, product="soybean-oil-argentina") for n in (-6, -5)]
        + [deal("E", 110, 5000, days=(14, 20), product="esterification")],
    )
    assert desk.worked("biodiesel.argentina.sme", DAY) == {
        "low USD/t": "1035.68",
        "high USD/t": "1057.72",
        "mtd USD/t": "1046.70",
    }
    assert desk.worked("spread.crush", DAY) == {"2024-05 value USD/bu": "0.25"}
    assert desk.worked("spread.hobo", DAY) == {"2024-05 value USc/gal": "-98.0000"}
    assert desk.worked("spread.hobo", "2024-05-06") == {"2024-05 value USc/gal": "-80.0000"}


@pytest.mark.parametrize(
    ("day", "year", "weights"),
    [
        ("2013-08-05", 2013, "0.008 1.12 0.472 8.03"),
        ("2013-08-06", 2013, "0.004 1.13 0.486 8.12"),
        ("2014-04-24", 2013, "0.0005 1.13 0.4895 8.12"),
        ("2015-05-28", 2014, "0.01 1.16 0.16 7.87"),
        ("2015-05-29", 2014, "0.019 1.42 0.081 7.5"),
        ("2015-05-29", 2015, "0.059 1.41 0.141 7.43"),
        ("2015-11-30", 2014, "0.019 1.41 0.081 7.68"),
        ("2015-11-30", 2015, "0.069 1.49 0.061 7.9"),
        ("2015-11-30", 2016, "0.128 1.59 0.292 8.09"),
        ("2017-03-01", 2017, "0.173 1.67 0.537 8.32"),
        ("2018-03-01", 2018, "0.16 1.74 0.47 8.3"),
        ("2022-06-30", 2020, "0.34 2.1 0.49 8.63"),
        ("2022-07-01", 2020, "0.32 2.3 0.31 7.89"),
        ("2023-07-03", 2023, "0.48 2.58 0.33 8.71"),
        ("2026-06-15", 2026, "0.79 5.24 0.39 9.08"),
    ],
)
def test_rvo_uses_the_weights_known_on_the_day(desk, day, year, weights):
    rins = {"d3": 300, "d4": 90, "d5": 80, "d6": 70}
    desk.put(
        "deals",
        [deal(code, price, 500000, day, days=None, product=f"rin-{code}", period=year) for code, price in rins.items()],
    )
    expected = sum(F(weight) * price for weight, price in zip(weights.split(), rins.values(), strict=True)) / 100
    assert desk.worked("rvo", day) == {f"{year} value USc/gal": exactly(expected, 4)}


def test_deltas_and_month_to_date(desk):
    prices = {"2024-02-29": 150, "2024-03-01": 160, "2024-03-04": 163, "2024-03-05": 162}
    desk.put(
        "deals",
        [
            deal(f"{day}{n}", price + n, 5000, day, product="us-ethanol", destination="Argo")
            for day, price in prices.items()
            for n in (0, 1)
        ],
    )
    worked = desk.worked("ethanol.us.argo.prompt", "2024-03-05")
    assert (worked["delta USc/gal"], worked["mtd USc/gal"]) == ("-1.0000", "162.1667")


def cents(dollars_a_tonne, density):
    return dollars_a_tonne * F(density) / GALLONS * 100


BARREL = 42 / GALLONS
HUBS = {
    "gasoil.usgc": 250, "gasoil.nyh": 260, "gasoil.west-med": 770, "gasoil.ventspils": 760, "gasoil.singapore": 100,
    "gasoil.singapore.quality": 2, "gasoline.usgc": 240, "gasoline.nyh": 255, "gasoline.rotterdam": 800,
    "fuel-oil.usgc-3pc": 70, "fuel-oil.nyh-1pc": 85, "fuel-oil.nyh-3pc": 74, "fuel-oil.nyh-sulphur.differential": 4,
    "fuel-oil.west-med-1pc": 560, "fuel-oil.los-angeles-380": 520, "fuel-oil.rotterdam-3.5pc": 450,
    "fuel-oil.singapore-380": 470, "naphtha.arab-gulf": 640, "naphtha.west-med": 660, "naphtha.usgc": 165,
    "naphtha.usgc-40na.differential": 25, "mtbe.nyh": 280, "mtbe.usgc": 270,
}  # fmt: skip
PARITY = {
    "gasoil.peru": ("us-gulf", 250 + cents(40, "0.84"), 4),
    "gasoil.brazil": ("singapore", F(10000, 42) + cents(40, "0.84") + 2, 4),
    "gasoil.argentina": ("singapore", F(10000, 42) + cents(40, "0.84") + 2, 4),
    "gasoil.venezuela": ("new-york", 260 - cents(40, "0.84") - F("0.25"), 4),
    "gasoline.mexico": ("rotterdam", cents(840, "0.742"), 4),
    "gasoline.venezuela": ("new-york", 255 - cents(40, "0.742") - F("1.25"), 4),
    "fuel-oil.caribbean": ("west-med", 540 * BARREL, 2),
    "fuel-oil.colombia": ("new-york", 81 - 20 * BARREL, 2),
    "fuel-oil.venezuela": ("los-angeles", 500 * BARREL - F("0.125") - F("0.156"), 2),
    "fuel-oil.mexico": ("us-gulf", 70 + 20 * BARREL, 2),
    "naphtha.brazil": ("us-gulf", F("1.65") * GALLONS / F("0.702") + 40, 2),
    "naphtha.us-gulf": ("us-gulf", 215, 4),
    "mtbe.venezuela": ("new-york", 280 * F("0.944") - cents(40, "0.74"), 4),
}
TANKERS = {
    name: 40 if ".clean." in name else 20
    for name in checked_catalog().data.inputs
    if name.startswith(("freight.clean", "freight.dirty"))
}


def test_all_thirteen_parity_prices_and_their_winning_routes(desk):
    desk.put("quotes", quotes(DAY, HUBS | TANKERS))
    found = {
        c.line[0]: (c.method, str(c.value), c.flags)
        for c in desk.draft("latin", DAY, DAY).changes
        if c.line[0].startswith("parity.")
    }
    assert found == {
        f"parity.{name}": (f"route:{route}", exactly(value, places), "outdated" if "venezuela" in name else "")
        for name, (route, value, places) in PARITY.items()
    }


def test_a_missing_route_gives_the_best_of_the_others_flagged_partial(desk):
    desk.put(
        "quotes", quotes(DAY, {name: value for name, value in (HUBS | TANKERS).items() if name != "gasoil.singapore"})
    )
    (figure,) = desk.figures("parity.gasoil.brazil", DAY).values()
    assert (figure.method, str(figure.value), desk.flags("parity.gasoil.brazil", DAY)) == (
        "route:ventspils",
        exactly(cents(800, "0.84"), 4),
        "outdated;partial",
    )


def test_mexican_crudes_and_differentials_to_wti(desk):
    crudes = [
        name for name, each in checked_catalog().data.inputs.items() if name.startswith("crude.") and each.republish
    ]
    prices = dict.fromkeys(crudes, 75) | {
        "crude.wti-cushing": 78,
        "crude.wts-midland": 70,
        "crude.lls-st-james": 80,
        "crude.dated-brent": 90,
    }
    desk.put("quotes", quotes(DAY, prices | {"crude.wti-houston": 60, "crude.ice-brent": 80}))
    assert values(desk, "crude.maya") == [], "Maya needs its K factor"
    desk.put("quotes", quotes("2024-03-01", {"crude.maya.k-factor": "-3.5", "crude.isthmus.k-factor": 1}))
    prices |= {"crude.maya": F("63.5"), "crude.olmeca": F("79.99"), "crude.isthmus": 79}
    found = {change.line[0]: str(change.value) for change in desk.draft("latin", DAY, DAY).changes}
    for name in prices.keys() - {"crude.wti-cushing", "crude.dated-brent"}:
        assert (found[name], found[f"{name}.differential"]) == (exactly(prices[name], 2), exactly(prices[name] - 78, 2))


def test_weekly_lists(desk):
    desk.load(
        "tenders",
        "id,date,product,company,closes\nT1,2024-03-01,Gasoil,Refiner 1,2024-04-05\nT2,2024-03-01,Jet,Refiner"
        " 1,\nT3,2024-03-26,Crude,Refiner 2,\n",
    )
    desk.load("latin-deals", "id,data,produto,comprador,vendedor\nL1,26/03/2024,Napo,=1+1,Refiner 2\n")
    assert [row["id"] for row in desk.rows("list", "tenders", WEEK_END)] == ["T1", "T3"]
    assert [row["buyer"] for row in desk.rows("list", "latin-deals", WEEK_END)] == ["'=1+1"]

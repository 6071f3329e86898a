"""Normalisation, taxes, specifications and the other rules that only some markets have."""

from datetime import UTC, datetime

import pytest

from tests.support.desk import deal, haul, posted_pdf, ptax, quotes

DAY, WEEK_END = "2024-03-25", "2024-03-28"


def low(desk, series, day=WEEK_END):
    return next((value for name, value in desk.worked(series, day).items() if "low" in name), None)


TO_PAULINIA = ["Araçatuba", "Presidente Prudente", "Ourinhos", "Jaú-Bauru", "São José do Rio Preto"]
OTHER_STATES = ["Triângulo Mineiro", "Quirinópolis/Senador Canedo (GO)", "Dourados/Rio Brilhante (MS)"]
MINAS = [
    "Divinópolis",
    "Patos-Unaí",
    "Passos",
    "Frutal-Araxá",
    "Ituiutaba",
    "Minas Oeste",
    "Teófilo Otoni",
    "Ponte Nova",
    "Quirinópolis/Senador Canedo",
    "Ribeirão Preto",
]
PORTS = {
    "suape": ["Pernambuco", "Alagoas", "Paraíba", "Goiás", "Minas Gerais", "São Paulo", "Bahia Norte", "Bahia Sul"],
    "sao-francisco-do-conde": [
        "Bahia Norte",
        "Bahia Sul",
        "Alagoas",
        "Pernambuco",
        "Minas Gerais",
        "Goiás",
        "São Paulo",
    ],
    "fortaleza": ["Pernambuco", "Paraíba", "Bahia Norte", "Bahia Sul", "Goiás", "Rio Grande do Norte"],
}
DELIVERED = {"betim": MINAS, "uberaba": MINAS} | PORTS


@pytest.mark.parametrize("origin", TO_PAULINIA + OTHER_STATES)
def test_normalisation_to_ribeirao_preto(desk, origin):
    desk.put("freight", haul("Ribeirão Preto", "Paulínia", 70) + haul(origin, "Paulínia", "150.55"))
    desk.put("deals", [deal("D", 2400, day=WEEK_END, origin=origin, destination="Paulínia")])
    found = [
        low(desk, f"ethanol.hydrous.{name}")
        for name in ("center-south", "sao-paulo", "paulinia.implied", "paulinia", "ribeirao-preto")
    ]
    assert found == (["2480.55", "2480.55", "2550.55"] if origin in TO_PAULINIA else ["2480.55", None, None]) + [
        None,
        None,
    ]


@pytest.mark.parametrize("place", DELIVERED)
def test_normalisation_to_a_terminal_or_port_counts_there_alone(desk, place):
    origins = DELIVERED[place]
    desk.put("freight", [row for n, origin in enumerate(origins) for row in haul(origin, place, 100 + n)])
    desk.put("deals", [deal(origin, 2400, origin=origin, destination=place) for origin in origins])
    (state,) = desk.result(f"ethanol.hydrous.{place}", WEEK_END)[0].assessed
    assert {verdict.submission_id: verdict.price for verdict in state.verdicts} == {
        origin: 2500 + n for n, origin in enumerate(origins)
    }
    assert low(desk, "ethanol.hydrous.center-south") is None


def test_a_region_sells_to_a_port_at_its_states_rate_and_the_metro_area_is_brought_back_to_paulinia(desk):
    desk.put("freight", haul("São Paulo", "Suape", 600) + haul("Paulínia", "Grande São Paulo", 45))
    desk.put(
        "deals",
        [
            deal("A", 2400, origin="Araçatuba", destination="Suape"),
            deal("B", 2645, day=WEEK_END, basis="dap", destination="Guarulhos"),
        ],
    )
    assert (low(desk, "ethanol.hydrous.suape"), low(desk, "ethanol.hydrous.paulinia")) == ("3000.00", "2600.00")


def test_a_sale_with_no_destination_goes_to_the_nearer_terminal(desk):
    desk.put("freight", haul("Ituiutaba", "Betim", 200) + haul("Ituiutaba", "Uberaba", 80))
    desk.put("deals", [deal("D", 2400, origin="Ituiutaba")])
    assert (low(desk, "ethanol.hydrous.betim"), low(desk, "ethanol.hydrous.uberaba")) == (None, "2480.00")
    desk.put("routes", "origin,destination,distance_km,region\nItuiutaba,Betim,100,Center-South\n")
    assert (low(desk, "ethanol.hydrous.betim"), low(desk, "ethanol.hydrous.uberaba")) == ("2600.00", None)


def test_a_hub_is_normalised_with_its_differential_as_last_published_before_the_trade_date(desk):
    desk.put(
        "deals",
        [
            deal("RP", 2500, 300, "2024-03-20"),
            deal("P1", 2530, day="2024-03-20", origin="Pirassununga"),
            deal("P2", 2600, day="2024-03-22", origin="Piracicaba"),
            deal("P3", 2560, origin="Pirassununga"),
        ],
    )
    assert desk.worked("ethanol.hydrous.pirassununga.differential", "2024-03-22")["vwa BRL/m3"] == "30.00"
    assert desk.verdicts("ethanol.hydrous.sao-paulo", "2024-03-22")["P2"].startswith("held: it cannot be normalised")
    assert low(desk, "ethanol.hydrous.sao-paulo", DAY) == "2530.00"


def test_two_weekly_markets_take_two_weeks_of_deals(desk):
    desk.put("deals", [deal("D", 3000, day="2024-03-18", product="anhydrous", basis="dap", destination="Fortaleza")])
    assert (low(desk, "ethanol.anhydrous.fortaleza", "2024-03-22"), low(desk, "ethanol.anhydrous.fortaleza")) == (
        None,
        "3000.00",
    )


@pytest.mark.parametrize(
    ("day", "ex_tax"), [("2025-06-06", "2623.80"), ("2022-08-05", "2893.76"), ("2024-03-28", "2685.10")]
)
def test_the_ex_tax_price_uses_the_rates_of_its_day(desk, day, ex_tax):
    desk.put("deals", [deal("H", 3200, 300, day)])
    assert desk.worked("ethanol.hydrous.center-south.ex-tax", day) == {"value BRL/m3": ex_tax}
    assert desk.draft("motor-fuels", day, day).warnings == {}


def test_a_date_past_the_tax_table_warns(desk, monkeypatch):
    monkeypatch.setattr("baliza.clock.now", lambda: datetime(2026, 12, 14, 15, tzinfo=UTC))
    desk.put("deals", [deal("H", 3200, 300, "2026-12-11")])
    assert "tax.pis-cofins.hydrous is known only up to 2026-12-09" in desk.run("motor-fuels", "2026-12-11")


def test_the_spread_and_term_contracts(desk):
    terms = [deal(f"T{pct}", pct, days=None, product="anhydrous-term", period="2023") for pct in (10, "12.5")]
    desk.put(
        "deals",
        [
            deal("H", 3200, 300),
            deal("A", 3600, 300, product="anhydrous", basis="ex-mill", origin="Ribeirão Preto"),
            *terms,
        ],
    )
    assert desk.worked("ethanol.spread.anhydrous-hydrous", WEEK_END) == {"value pct": "12.50"}
    assert desk.worked("ethanol.anhydrous.term", WEEK_END) == {
        "2023 low BRL/m3": "2953.61",
        "2023 high BRL/m3": "3020.74",
    }


def test_an_ex_mill_biodiesel_deal_informs_two_terminals_unless_it_is_term(desk):
    rates = {"Paulínia": 200, "Araucária": 330, "Senador Canedo": 70}
    desk.put(
        "freight", [row for place, rate in rates.items() for row in haul("Sul de Goiás", place, rate, "biodiesel")]
    )
    sale = {"product": "biodiesel", "basis": "ex-mill", "origin": "Minerva"}
    desk.put(
        "deals",
        [
            deal("spot", 4300, **sale),
            deal("term", 4200, contract="term", **sale),
            deal("april", 4250, period="2024-04", **sale),
        ],
    )
    assert [low(desk, f"biodiesel.terminal.{place}", DAY) for place in ("paulinia", "araucaria", "senador-canedo")] == [
        "4500.00",
        None,
        "4370.00",
    ]
    assert low(desk, "biodiesel.ex-mill.sul-de-goias") == "4200.00"
    assert desk.worked("biodiesel.terminal.paulinia", "2024-04-01")["2024-04 low BRL/m3"] == "4500.00"


def test_specification_limits(desk):
    tallow = {"product": "tallow", "basis": "cif", "destination": "São Paulo", "volume": 300}
    desk.put(
        "deals",
        [
            deal("acid", 4000, ffa="3.6", **tallow),
            deal("wet", 4000, moisture="1.1", **tallow),
            deal("crude", 400, 1000, days=(20, 25), product="methanol", basis="cif", specification="crude"),
        ],
    )
    assert desk.verdicts("tallow.cif-sao-paulo", WEEK_END) == {
        "acid": "excluded: ffa is outside 0-3.5",
        "wet": "excluded: moisture is outside 0-1",
    }
    assert desk.verdicts("methanol.cif-brazil", WEEK_END) == {
        "crude": "excluded: the specification is not impca or astm-d1152"
    }


def test_a_cargo_is_converted_to_both_nymex_months_and_trades_without_a_break(desk):
    desk.put(
        "quotes",
        quotes("2024-03-22", {"nymex.ulsd@2024-04": 265, "nymex.ulsd@2024-05": "262.5", "nymex.ulsd@2024-06": 261}),
    )
    cargo = {"volume": 40000, "days": (20, 30), "product": "diesel-cargo", "origin": "Russia", "destination": "Santos"}
    desk.put(
        "deals",
        [
            deal("june", -10, day="2024-03-23", at="22:00", basis_month="2024-06", **cargo),
            deal("early", -30, day="2024-03-23", at="07:00", **cargo),
            deal("flat", 255, price_type="outright", **cargo),
        ],
    )
    assert desk.worked("diesel.cargo.russian.south-southeast.differential", WEEK_END) == {
        "2024-04 low USc/gal": "-14.0000",
        "2024-04 high USc/gal": "-10.0000",
        "2024-05 low USc/gal": "-11.5000",
        "2024-05 high USc/gal": "-7.5000",
    }
    assert desk.worked("diesel.cargo.non-russian.south-southeast.differential", WEEK_END) == {}


def test_fca_truck_is_a_differential_to_the_posted_price_and_an_outright(desk):
    rows = [
        ["Paulínia (SP)", "EXA", "3.532,60"],
        ["Araucária (PR)", "EXA", "3.503,80"],
        ["São Luís (MA)", "ETM", "3.400,00"],
    ]
    desk.put("petrobras", posted_pdf("Diesel S10", ["01.03.2024"], rows))
    desk.put(
        "deals",
        [
            deal(f"{port}{price}", price, product="s10", basis="fca", origin=port)
            for port in ("Santos", "Paranaguá", "São Luís")
            for price in (50, 3650)
        ],
    )
    found = [tuple(desk.worked(f"diesel.fca.{port}", DAY).values()) for port in ("santos", "paranagua", "sao-luis")]
    assert found == [("3582.60", "3650.00"), ("3553.80", "3650.00"), ("3450.00", "3650.00")]
    assert desk.worked("diesel.fca.santos.differential", DAY)["high BRL/m3"] == "117.40"


def test_the_credit_clause_is_surveyed_only_while_the_law_of_the_day_has_no_credit(desk):
    days = ("2019-12-19", "2019-12-20", "2025-01-02")
    desk.put("deals", [deal(day, 35, 1000, day, product="btc-clause") for day in days])
    assert [low(desk, "btc.clause", day) for day in days] == ["35.0000", "0.0000", "35.0000"]


def test_early_sulphur_credits_end_when_they_expire(desk):
    desk.put("deals", [deal("D", 300, 2500, "2020-03-25", days=None, product="tier-3-early")])
    assert [low(desk, "tier-3.early", day) for day in ("2020-03-27", "2020-04-03")] == ["300.00", None]


def test_waterborne_ethanol_takes_the_last_bulletin_by_13h_or_else_the_close(desk):
    desk.put("deals", [deal("D", 600, 10000, days=(5, 9), product="anhydrous-waterborne", basis="fob")])
    desk.put("ptax", ptax({DAY: "5.0000"}))
    assert desk.worked("ethanol.waterborne.anhydrous.fob-santos", DAY)["low BRL/m3"] == "3000.000"
    desk.put(
        "ptax",
        [
            {"dataHoraCotacao": f"{DAY} {at}", "cotacaoVenda": rate, "tipoBoletim": "Intermediário"}
            for at, rate in (("12:02", "5.0100"), ("13:03", "5.0200"))
        ],
    )
    assert desk.worked("ethanol.waterborne.anhydrous.fob-santos", DAY)["low BRL/m3"] == "3006.000"

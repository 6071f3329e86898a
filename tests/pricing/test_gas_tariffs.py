from decimal import Decimal
from fractions import Fraction as F

import pytest

from baliza.exact import rounded
from baliza.pricing.gas.retail import charges
from baliza.records.gas import RetailTariff
from tests.support.desk import exactly
from tests.support.needs import sample

DAY = "2026-03-09"
COMGAS = [
    (50000, "3.106401", "239.24"),
    (300000, "2.350432", "38043.36"),
    (500000, "2.262696", "68539.64"),
    (1000000, "2.246566", "76605.67"),
    (2000000, "2.213598", "109578.26"),
    ("", "2.184498", "195602.89"),
]
COMGAS_WITHOUT_ICMS = [(50000, "2.640441", "203.35"), (2000000, "1.881558", "93141.52"), ("", "1.856823", "166262.46")]
CEG_RIO = [
    (200, "5.2162"),
    (2000, "5.0716"),
    (10000, "4.9848"),
    (50000, "4.3858"),
    (100000, "4.1272"),
    (300000, "3.8498"),
    (600000, "3.5221"),
    (1500000, "3.5131"),
    (3000000, "3.4888"),
    ("", "3.4085"),
]
POTIGAS = [
    (1000, "3.8549"),
    (5000, "3.7469"),
    (10000, "3.6292"),
    (25000, "3.5202"),
    (50000, "3.3811"),
    (100000, "3.2365"),
    (200000, "3.0351"),
    (400000, "2.8334"),
    ("", "2.7441"),
]


def bands(rows, state="SP", distributor="One", rule="cascade", band_period="month", taxes="included", **others):
    shared = {
        "state": state,
        "distributor": distributor,
        "start": "2025-06-01",
        "rule": rule,
        "band_period": band_period,
        "taxes": taxes,
    }
    return [shared | others | dict(zip(("up_to", "rate", "fixed"), row, strict=False)) for row in rows]


def levels(desk, prefix):
    return [desk.worked(f"gas.retail.{prefix}.{level}", DAY).get("value BRL/m3") for level in ("50k", "2mn", "10mn")]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (bands(COMGAS, rule="independent"), ["3.1112", "2.2684", "2.2041"]),
        (bands(COMGAS_WITHOUT_ICMS, rule="independent", taxes="without icms", icms=15), ["3.1112", "2.2684", "2.2041"]),
        (bands(CEG_RIO), ["4.5097", "3.5823", "3.4513"]),
        (bands(POTIGAS, band_period="day"), ["3.8104", "3.4150", "3.0480"]),
        (bands([("", "1.5154")], taxes="excluded", icms=18, gross_up="joint"), ["2.0830"] * 3),
        (bands([("", "2.7986")], taxes="excluded", icms=20, gross_up="sequential"), ["3.8548"] * 3),
        (bands([("", "2.7986")], taxes="excluded", icms=20), ["3.8548"] * 3),
        (
            bands([(7000, 4), ("", 3)], band_period="week"),
            [exactly(3 + F(7000, 7 * daily), 4) for daily in (1700, 70000, 340000)],
        ),
        (bands([("", 3, 5000)], band_period="day", fixed_period="month"), ["3.1000", "3.0025", "3.0005"]),
        (bands([(2000000, 3)]), ["3.0000", "3.0000", None]),
    ],
)
def test_retail_tariffs(desk, rows, expected):
    desk.put("retail-tariffs", rows)
    assert levels(desk, "sp") == levels(desk, "sp.one") == expected


def test_gasbrasiliano_own_worked_bill(desk):
    desk.put(
        "retail-tariffs",
        bands([(15000, "3.270064"), (45000, "2.587402"), (250000, "2.410978"), (500000, "2.297665", "5813.61")]),
    )
    (tariff,) = desk.workspace.snapshot(desk.workspace.today, desk.workspace.today).table(RetailTariff)
    fee, slices = charges(tariff, Decimal(470_000))
    bill = fee + sum(volume * rate for volume, rate in slices)
    assert (str(rounded(bill, 2)), str(rounded(bill / Decimal("0.85"), 2))) == ("1132223.42", "1332027.55")


def test_a_state_is_the_mean_of_its_distributors_and_one_with_no_table_is_reported(desk):
    desk.load("retail-tariffs", bands([("", 3)]) + bands([("", "4.0001")], distributor="Two"))
    said = desk("run", "gas-power", "--from", DAY, "--to", "2026-03-10", "--offline", "--verbose")
    assert desk.prices("gas.retail.sp.2mn", DAY) == {"value BRL/m3": "3.5001"}
    assert desk.prices("gas.retail.sp.2mn", "2026-03-10") == {}
    assert "no table is loaded for AM, AL, BA, CE, ES, MG, RJ, MT, PR, PE, PB, SC, SE, RN, RS" in said


def tariff(desk, point, day=DAY):
    return desk.worked(f"gas.transport.{point}", day).get("value BRL/MMBtu")


def test_portal_names_map_to_the_points_and_only_annual_firm_tariffs_count(desk):
    desk.put("transport", sample("poc_transport/poc_contratos_2026-11-19.json").read_bytes())
    expected = {
        "tag.entry.guamare-i": "5.2299",
        "tag.entry.guamare-ii": "5.2299",
        "tag.entry.lng-sao-sebastiao-do-passe": "4.8938",
        "tag.entry.terminal-sergipe": "4.9232",
        "tag.exit.pernambuco": "4.0763",
        "tag.exit.alagoas": "3.9745",
        "nts.exit.sao-paulo": "3.3356",
        "nts.entry.tecab-interconnection": "0.5585",
        "nts.entry.paulinia": "0.5715",
        "tbg.entry.corumba": "6.6739",
        "tbg.exit.sao-paulo-2": "1.9011",
        "tbg.exit.rio-grande-do-sul": "2.6144",
        "tag.entry.atalaia-i": None,
    }
    assert {point: tariff(desk, point, "2026-11-19") for point in expected} == expected
    published = {line[0] for line in desk.result("gas.transport.tag.exit.bahia", "2026-11-19")[0].prices}
    assert published <= set(desk.workspace.plan.series_names), "every name in the sample is mapped"
    assert len(desk.rows("series", "gas.transport.*")) == 50 + 6


def booking(point, value, product="Anual Extraordinário", multiplier=1, number="1"):
    where = {"idTso": 2, "numeroPedido": number, "nomePontoZona": point, "fluxoPontoZona": "Saida"}
    return where | {
        "tipoProduto": product,
        "dataInicio": "01/01/2026",
        "dataFim": "31/03/2026",
        "vlTarifaAlocada": value,
        "vlMultiplicador": multiplier,
    }


def test_the_desk_table_wins_adds_surcharges_and_new_points_appear(desk):
    desk.put(
        "transport",
        [
            booking("BA1", "3.8"),
            booking("SE", "3.9"),
            booking("SE", "6.3", "Diário", "1.61", "2"),
            booking("ZZ9", "1.5"),
        ],
    )
    desk.put(
        "transport-tariffs",
        "network,flow,point,start,end,tariff,surcharge,surcharge_name\n"
        "TAG,exit,Bahia,2026-02-01,,4.1,0.25,linepack\nTAG,saída,,2026-03-01,2026-03-09,,0.0125,balancing\n",
    )
    assert [tariff(desk, "tag.exit.bahia", day) for day in ("2026-01-30", "2026-02-02", DAY, "2026-03-10")] == [
        "3.8000",
        "4.3500",
        "4.3625",
        "4.3500",
    ]
    assert (tariff(desk, "tag.exit.sergipe"), tariff(desk, "tag.exit.zz9")) == ("3.9125", "1.5125")
    assert desk.flags("gas.transport.tag.exit.sergipe", "2026-09-01") == "carried"


def test_zones_that_disagree_are_never_averaged(desk):
    desk.put("transport", [booking("BA1", "3.8"), booking("BA2", "3.9")])
    assert "the portal has 3.8 and 3.9" in desk.run("gas-power", DAY)
    assert desk.prices("gas.transport.tag.exit.bahia", DAY) == {}

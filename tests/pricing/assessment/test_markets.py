"""A worked result for every assessed market. The terms are written out here from the methodologies."""

import pytest

from baliza.overrides import checked_catalog
from tests.support.desk import deal

DAY, WEEK_END = "2024-03-25", "2024-03-28"
MARKETS = {}


def market(series, volume, days, low, *, on=DAY, period="", vwa=False, places=2, **columns):
    MARKETS[series] = (volume, days, low, on, period, vwa, places, columns)


for product, base in (("hydrous", 2500), ("anhydrous", 2800)):
    mill = {"product": product, "basis": "ex-mill", "vwa": True}
    market(f"ethanol.{product}.center-south", 90, (0, 20), base, on=WEEK_END, origin="Ribeirão Preto", **mill)
    for hub in ("pirassununga", "piracicaba"):
        market(f"ethanol.{product}.{hub}", 90, (0, 20), base, on=WEEK_END, origin=hub, **mill)
        market(
            f"ethanol.{product}.{hub}.differential",
            90,
            (0, 20),
            -20,
            on=WEEK_END,
            origin=hub,
            price_type="differential",
            **mill,
        )
    for port in (
        "suape",
        "sao-francisco-do-conde",
        "fortaleza",
        *(("betim", "uberaba") if product == "hydrous" else ()),
    ):
        market(
            f"ethanol.{product}.{port}",
            90,
            (0, 20),
            base,
            on=WEEK_END,
            product=product,
            basis="dap",
            destination=port,
            vwa=True,
        )
for name in ("ribeirao-preto", "sao-paulo"):
    market(
        f"ethanol.hydrous.{name}",
        90,
        (0, 20),
        2500,
        product="hydrous",
        basis="ex-tank",
        origin="Ribeirão Preto",
        vwa=True,
    )
market("ethanol.hydrous.paulinia", 90, (0, 20), 2600, product="hydrous", basis="dap", destination="Paulínia", vwa=True)
for terminal in ("paulinia", "araucaria", "senador-canedo"):
    market(
        f"biodiesel.terminal.{terminal}",
        40,
        (0, 20),
        4500,
        period="2024-03",
        product="biodiesel",
        basis="dap",
        destination=terminal,
        vwa=True,
    )
for region, origin in {
    "sorriso-nova-mutum": "Fiagril",
    "cuiaba-rondonopolis": "Cofco",
    "norte-de-goias-tocantins": "Binatural",
    "sul-de-goias": "Minerva",
    "rio-grande-do-sul": "RS",
    "parana-santa-catarina": "Santa Catarina",
    "bahia": "Bahia",
}.items():
    for suffix in ("", ".monthly"):
        market(
            f"biodiesel.ex-mill.{region}{suffix}",
            40,
            (0, 20),
            4300,
            on=WEEK_END,
            period="2024-03",
            product="biodiesel",
            basis="ex-mill",
            origin=origin,
            contract="term",
            vwa=True,
        )
market(
    "tallow.cif-sao-paulo",
    300,
    (0, 30),
    4200,
    on=WEEK_END,
    product="sebo",
    basis="cif",
    destination="São Paulo",
    ffa="3.5",
)
market(
    "tallow.fob-mato-grosso",
    300,
    (0, 30),
    3700,
    on=WEEK_END,
    product="tallow",
    basis="fob",
    origin="Mato Grosso",
    ffa=5,
)
market(
    "tallow.fob-waterborne",
    3500,
    (15, 60),
    950,
    on=WEEK_END,
    product="tallow-export",
    basis="fob",
    origin="Santos",
    moisture=2,
)
market(
    "soybean-oil.paranagua",
    5000,
    (5, 30),
    900,
    on=WEEK_END,
    product="soybean-oil-export",
    basis="fob",
    origin="Paranaguá",
)
market(
    "soybean-oil.sao-paulo",
    200,
    (0, 30),
    5100,
    on=WEEK_END,
    product="soybean-oil",
    basis="cif",
    destination="SP",
    specification="ANEC 81",
)
market("methanol.cif-brazil", 1000, (20, 30), 400, on=WEEK_END, product="methanol", basis="cif", specification="IMPCA")
for region, port in (("north-northeast", "Itaqui + Suape"), ("south-southeast", "Santos")):
    cargo = {"on": WEEK_END, "period": "2024-04", "places": 4, "basis": "dap", "destination": port}
    market(
        f"diesel.cargo.russian.{region}.differential",
        30000,
        (15, 45),
        -12,
        product="diesel-cargo",
        origin="Baltic Sea",
        **cargo,
    )
    market(
        f"diesel.cargo.non-russian.{region}.differential",
        30000,
        (15, 45),
        5,
        product="diesel-cargo",
        origin="USA",
        **cargo,
    )
    market(f"gasoline.cargo.{region}.differential", 30000, (15, 45), -20, product="gasoline-cargo", **cargo)
for port in ("santos", "paranagua", "sao-luis"):
    market(f"diesel.fca.{port}.differential", 90, (0, 7), 80, product="diesel-s10", basis="fca", origin=port)

US = {"product": "us-ethanol", "places": 4}
market("ethanol.us.argo.same-day", 5000, (0, 0), 160, destination="Argo", **US)
market("ethanol.us.argo.prompt", 5000, (1, 10), 160, destination="Argo", vwa=True, **US)
market("ethanol.us.argo.forward", 5000, None, 160, period="2024-06", destination="Argo", **US)
market("ethanol.us.new-york", 25000, None, 170, period="2024-06", destination="New York Harbor", **US)
market("ethanol.us.gulf-coast", 10000, (5, 15), 168, destination="Houston", **US)
market("ethanol.us.rule-11", 145000, (1, 5), 158, destination="Rule 11", volume_unit="USG", **US)
market(
    "ethanol.us.los-angeles", 5, (1, 15), 180, destination="Carson", volume_unit="railcars", carbon_intensity=75, **US
)
for city in ("dallas", "tampa", "atlanta"):
    market(f"ethanol.us.{city}", 5000, (3, 10), 175, destination=city, **US)
for railroad in ("bnsf", "up"):
    market(
        f"ethanol.us.nebraska.{railroad}", 5, (1, 5), 150, origin=f"Nebraska {railroad}", volume_unit="railcar", **US
    )
for grade in ("anhydrous", "hydrous"):
    market(
        f"ethanol.waterborne.{grade}.fob-santos",
        10000,
        (5, 30),
        600,
        product=f"{grade}-waterborne",
        basis="fob",
        origin="Santos",
    )
    market(f"ethanol.waterborne.{grade}.cif-brazil", 10000, (20, 30), 560, product=f"{grade}-waterborne", basis="cif")
for grade, level in (("sme-b100", 150), ("sme-b99", -40)):
    sme = {"product": grade, "period": "2024-05", "places": 4, "price_type": "differential"}
    market(f"biodiesel.{grade}.chicago.differential", 3000, (3, 15), level, destination="Chicago", **sme)
    market(f"biodiesel.{grade}.houston.differential", 3000, (3, 15), level, destination="Houston", **sme)
    market(
        f"biodiesel.{grade}.new-york.differential",
        3,
        (15, 30),
        level,
        destination="New York",
        volume_unit="railcars",
        **sme,
    )
for city in ("san-francisco", "los-angeles"):
    market(
        f"biodiesel.fame-b99.{city}.differential",
        1000,
        (0, 6),
        -30,
        period="2024-04",
        places=4,
        product="fame-b99",
        destination=city,
    )
market("soybean-oil.argentina.differential", 500, (0, 28), -6, places=4, product="soybean-oil-argentina")
market("biodiesel.argentina.esterification", 5000, (14, 42), 110, product="esterification")
for code, volume in (("d3", 100000), ("d4", 250000), ("d5", 100000), ("d6", 500000)):
    market(f"rin.{code}", volume, None, 60, period="2023", places=4, product=f"rin-{code}", vwa=code == "d6")
market("tier-3.standard", 2500, None, 2000, on=WEEK_END, product="tier-3-standard")
for name, cargo, origin, destination, volume, days in (
    ("rosario-new-york", "biodiesel", "Rosario", "New York", 5000, (7, 21)),
    ("rosario-us-gulf", "biodiesel", "Rosario", "US Gulf", 5000, (7, 21)),
    ("santos-new-york", "ethanol", "Santos", "New York", 10000, (7, 21)),
    ("us-gulf-mexico", "ethanol", "USGC", "Mexico", 5000, (10, 30)),
    ("us-gulf-itaqui", "ethanol", "US Gulf", "Itaqui", 10000, (7, 21)),
):
    market(f"freight.sea.{name}", volume, days, 70, product=f"freight.{cargo}", origin=origin, destination=destination)

WORKED_WITH_THE_RULES = {
    "ethanol.hydrous.paulinia.implied",
    "ethanol.anhydrous.term.differential",
    "btc.clause",
    "tier-3.early",
}


def test_every_market_has_a_worked_result():
    assert MARKETS.keys() | WORKED_WITH_THE_RULES == checked_catalog().data.markets.keys()


@pytest.mark.parametrize("series", MARKETS)
def test_market(desk, series):
    """Deals at the edges of the terms set the range. Those just outside, at a lower price, do not."""
    volume, days, low, day, period, has_vwa, places, columns = MARKETS[series]
    columns = columns | ({"period": period} if days is None else {})
    columns = {"price_type": "differential" if series.endswith(".differential") else "outright"} | columns
    deals = [deal("low", low, volume, days=days, **columns), deal("high", low + 2, 2 * volume, days=days, **columns)]
    if not has_vwa:
        deals.append(deal("small", low - 1, volume - 1, days=days, **columns))
    if days:
        deals += [
            deal(f"out{n}", low - 1, volume, days=edges, **columns)
            for n, edges in enumerate([(days[0] - 1, days[1]), (days[0], days[1] + 1)])
        ]
    desk.put("deals", deals)
    unit = desk.workspace.plan.calculators_of(series)[0].shapes[0].unit
    expected = {"low": low, "high": low + 2} | ({"vwa": low + 4 / 3} if has_vwa else {})
    found = {name: value for name, value in desk.worked(series, day).items() if " mtd " not in f" {name} "}
    assert found == {f"{period} {field} {unit}".strip(): f"{value:.{places}f}" for field, value in expected.items()}

"""PIS/COFINS ends with 2026, and the CBS takes its place wherever it is used."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from baliza import clock
from baliza.catalog.rates import rate_on
from baliza.overrides import checked_catalog
from baliza.pricing.model.figures import Figure
from baliza.pricing.witnesses.compare import on_price_basis
from tests.support.desk import deal

pytestmark = pytest.mark.slow
RETAIL = "gas.retail.pe.50k"
ICMS_KNOWN = "constants: {tax.icms.sao-paulo: {known_until: 2027-12-31}}"
OWN_FORMULA = """
formulas:
  my.tax: {title: Tax, report: motor-fuels, unit: BRL/l, formula: "{tax.pis-cofins.diesel}%s"}
"""


@pytest.fixture(autouse=True)
def in_february(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime(2027, 2, 10, 15, tzinfo=UTC))


def shown(desk, series, day):
    (figure,) = desk.figures(series, day).values()
    return f"{figure.value} {desk.flags(series, day)}".strip()


@pytest.mark.parametrize(
    ("name", "day", "rate"),
    [
        ("tax.pis-cofins.diesel", "2026-05-31", "0 known"),
        ("tax.pis-cofins.diesel", "2026-06-01", "0.3515 known"),
        ("tax.pis-cofins.gasoline", "2026-12-31", "0 assumed"),
        ("tax.pis-cofins.gasoline", "2027-01-07", "0 unknown"),
        ("tax.pis-cofins.gasoline", "2027-01-08", "0.7925 known"),
        ("tax.pis-cofins.biodiesel", "2027-01-08", "0.1480 known"),
        ("tax.pis-cofins.hydrous", "2028-01-03", "192.20 assumed"),
        ("blend.anhydrous", "2027-01-27", "32 known"),
        ("blend.anhydrous", "2027-01-28", "30 assumed"),
    ],
)
def test_the_rate_of_a_day(name, day, rate):
    found = rate_on(checked_catalog(), name, date.fromisoformat(day))
    assert f"{found.value} {found.certainty}" == rate


def test_a_desks_own_formula_follows_the_tax_and_cannot_count_it_twice(desk):
    desk.override(OWN_FORMULA % "")
    days = ("2026-12-30", "2027-01-07", "2027-01-08")
    assert [shown(desk, "my.tax", day) for day in days] == ["0.3515", "0.0000 partial", "0.3515"]
    desk.override(OWN_FORMULA % " + {tax.cbs.diesel}")
    assert "name tax.pis-cofins.diesel alone" in desk.refuses("series")


@pytest.mark.parametrize("entry", ["{successor: tax.cbs.disel}", "{successor: tax.cbs.hydrous}", "{ends: null}"])
def test_a_wrong_successor_is_refused(desk, entry):
    desk.override(f"constants: {{tax.pis-cofins.diesel: {entry}}}")
    assert "catalog entry tax.pis-cofins.diesel" in desk.refuses("series")


def test_a_deal_without_taxes_is_converted_at_the_cbs_or_held_while_that_is_unknown(desk):
    desk.override(ICMS_KNOWN)
    bases = {"2027-01-07": "sem impostos", "2027-01-08": "sem impostos", "2027-01-11": "sem ICMS e CBS"}
    desk.put("deals", [deal(day, "2007.80", day=day, impostos=basis) for day, basis in bases.items()])
    series = "ethanol.hydrous.ribeirao-preto"
    assert desk.verdicts(series, "2027-01-07")["2027-01-07"].startswith("held")
    # (2007.80 + 192.20) / 0.88
    assert [desk.worked(series, day)["vwa BRL/m3"] for day in ("2027-01-08", "2027-01-11")] == ["2500.00"] * 2


@pytest.mark.parametrize(
    ("dated", "expected"),
    [("2026-12-27", "3.6485"), ("2027-01-03", None), ("2027-01-10", None), ("2027-01-17", "3.6485")],
)
def test_a_witness_is_restated_at_the_cbs_once_a_whole_week_has_had_it(dated, expected):
    catalog = checked_catalog()
    reference = Figure("reference", Decimal(4), unit="BRL/l", day=date.fromisoformat(dated))
    witness = catalog.data.witnesses["petrobras-diesel-s10"]
    restated = on_price_basis(catalog, witness, reference, unit="BRL/l", day=reference.day)
    assert restated == (expected and Decimal(expected))


@pytest.mark.parametrize(
    ("table", "override", "december", "january"),
    [
        ({"taxes": "excluded"}, "", "4.0314", "3.6585 partial"),
        ({"taxes": "excluded", "pis_cofins": "9.25"}, "", "4.0314", "3.6585 partial"),
        # 3 / 0.82 + 3 * 9%
        ({"taxes": "excluded"}, "constants: {retail.cbs: {values: {2027-01-01: 9}}}", "4.0314", "3.9285"),
        ({"taxes": "excluded", "cbs": "9"}, "", "4.0314", "3.9285"),
        ({"taxes": "included"}, "", "3.0000", "3.0000 estimate"),
        ({"taxes": "without-icms"}, "", "3.6585", "3.6585 estimate"),
    ],
)
def test_a_retail_tariff_takes_the_tax_of_the_day_priced(desk, table, override, december, january):
    desk.override(override)
    band = {"state": "PE", "distributor": "Gás Exemplo", "rule": "cascade", "band_period": "month", "rate": "3.0"}
    desk.put("retail-tariffs", [band | {"start": "2026-06-01", "up_to": "", "icms": 18} | table])
    assert (shown(desk, RETAIL, "2026-12-14"), shown(desk, RETAIL, "2027-01-11")) == (december, january)
    desk.put("retail-tariffs", [band | {"start": "2027-01-08", "up_to": "", "taxes": "included"}])
    assert shown(desk, RETAIL, "2027-01-11") == "3.0000"

"""The example contracts against public figures. docs/gas-buyers.md must give what the real samples give."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from fractions import Fraction as F

import pytest

from baliza.calendars.days import months_between
from baliza.runs.compute import compute, publish
from tests.support.desk import contract, exactly
from tests.support.gas import with_market
from tests.support.needs import ROOT, sample

pytestmark = pytest.mark.slow
ANNOUNCED = {
    "February 2023": ("2023-01-31", "2023-02-01", "-11.1"),
    "February 2024": ("2024-01-31", "2024-02-01", "-2"),
    "August 2025": ("2025-07-31", "2025-08-01", "-14"),
    "November 2025": ("2025-10-31", "2025-11-03", "-1.7"),
    "February 2026": ("2026-01-30", "2026-02-02", "-7.8"),
}
ARGUS = {"Brazil": "14.281", "TAG": "12.842", "TBG": "15.491"}


def percent(value):
    return f"{Decimal(exactly(value, 1)):+}%"


@pytest.mark.parametrize(("indexed", "transport"), [(0, "8.81"), ("0.25", "2.11"), (1, "0.00")])
def test_the_bridge_adds_the_transport_that_the_indexed_part_lacks_and_then_taxes(desk, indexed, transport):
    with_market(desk).put(
        "contracts", [contract(brent_pct=10, indexed_brl_m3=indexed, index="igpm", index_base="2023-03")]
    )
    desk.put(
        "anp-gas", "Ano;Mês;TipoMercado;RegiãoAgregada;Preço em Reais por MMBtu\n2024;3;Não Térmico;Norte-Nordeste;70\n"
    )
    desk.run("gas-power", "2024-03-25")
    (row,) = desk.rows("anp-check", "--from", "2024-03-01", "--to", "2024-03-31")
    billed = F(row["billed_brl_mmbtu"])
    bridged = exactly((billed + F(transport)) / F("0.88") / F("0.9075"), 2)
    assert (row["transport_brl_mmbtu"], row["bridged_brl_mmbtu"]) == (transport, bridged)
    assert billed + F(transport) + F(row["taxes_brl_mmbtu"]) == F(bridged)
    assert [row["gap_pct"], row["bridged_gap_pct"]] == [
        exactly(F(each) / 70 * 100 - 100, 1) for each in (billed, bridged)
    ]


def test_the_docs_give_the_examples_gaps_to_anp_argus_and_petrobras(desk):
    files = {
        "ptax": ("bcb_ptax/dolar_periodo_2000_2023.csv", "bcb_ptax/reshaped_close_2021-05_2026-07.csv"),
        "fred": ("fred/DCOILBRENTEU.csv",),
        "eia": ("eia/RBRTEd.xls",),
        "anp-gas": ("anp_ppg/distribuidoras-consumidores-livres.csv",),
    }
    for kind, paths in files.items():
        for path in paths:
            desk.put(kind, sample(path).read_bytes())
    workspace = desk.workspace
    for first in months_between(date(2020, 1, 1), date(2024, 8, 1)):  # a billed price holds for its whole month
        day = workspace.catalog.schedules["daily"].on_or_after(first)
        scope = workspace.scope("gas-power", day, day, ("network",))
        publish(workspace, scope, compute(workspace, scope))
    by_network = defaultdict(list)
    for row in desk.rows("anp-check", "--from", "2020-01-01", "--to", "2024-08-31"):
        by_network[row["network"]].append(row)
    lines = []
    for network, rows in by_network.items():
        gaps = [percent(sum(F(row[column]) for row in rows) / len(rows)) for column in ("gap_pct", "bridged_gap_pct")]
        lines.append(f"| {network} | {gaps[0]} | {gaps[1]} |")
    for name, theirs in ARGUS.items():
        ours = desk.worked(f"gas.network.{name.lower()}", "2022-02-16")["value USD/MMBtu"]
        lines.append(f"| {name} | {theirs} | {ours} | {percent(F(ours) / F(theirs) * 100 - 100)} |")
    for month, (*days, announced) in ANNOUNCED.items():
        before, after = (F(desk.worked("gas.billed.brazil", day)["value BRL/m3"]) for day in days)
        lines.append(f"| {month} | {announced}% | {percent(after / before * 100 - 100)} |")
    docs = (ROOT / "docs/gas-buyers.md").read_text().replace("\u2212", "-")
    assert (len(lines), [line for line in lines if line not in docs]) == (11, [])

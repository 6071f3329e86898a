"""The engine's number must change whenever its prices do."""

import hashlib
from datetime import date

from baliza.demo.market import SimulatedMarket
from baliza.demo.simulations import anp_prices
from baliza.engine import PRICES_DIGEST
from baliza.runs.compute import compute, publish
from tests.support.market import simulated

FIRST, LAST = date(2024, 3, 11), date(2024, 3, 28)
# ANTT's shipped rates start in 2025.
EARLIER_FLOOR = """
constants:
  antt.floor.per-km: {values: {2024-01-01: 8}}
  antt.floor.per-trip: {values: {2024-01-01: 900}}
"""


def test_prices_change_only_with_the_engines_number(desk):
    desk.override(EARLIER_FLOOR)
    simulated(desk, FIRST, LAST)
    workspace = desk.workspace
    market = SimulatedMarket(workspace.catalog, FIRST, LAST)
    desk.put("anp-parity", anp_prices.parity(market), "parity.xlsx")
    desk.put("anp-pump", anp_prices.pump_weeks(market, [date(2024, 3, 16)], ["ESTADOS"]), "pump.xlsx")
    plan = workspace.plan
    rows = []
    reached = set()
    for report in plan.reports_in_order(workspace.catalog.enabled_reports):
        scope = workspace.scope(report, FIRST, LAST)
        _, draft = publish(workspace, scope, compute(workspace, scope))
        for change in draft.changes:
            line = change.line
            rows.append(" ".join(map(str, (change.day, *line, change.value, change.method, change.flags))))
            reached.add(type(plan.owner(line.series, line.field, line.unit)))
    assert reached == set(map(type, plan.calculators)), "the simulated market must reach every kind of calculator"
    digest = hashlib.sha256("\n".join(sorted(rows)).encode()).hexdigest()[:16]
    assert digest == PRICES_DIGEST, (
        f"The prices have changed. If that is meant, raise ENGINE in engine.py, and set PRICES_DIGEST to {digest}."
        " Keep the number only if nothing changed but the shipped catalog or the simulated market."
    )

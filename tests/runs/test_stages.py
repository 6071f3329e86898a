"""A DAG computes each stage in a task of its own. Together they must give what one evaluation does."""

from datetime import date

from msgspec.structs import replace

from baliza.pricing.drafts import merged
from baliza.runs import compute
from tests.support.desk import deal, haul

ROUTE = "freight.road.fuels.ribeirao-preto.paulinia"


def test_a_hold_does_not_depend_on_which_stage_pulled_in_an_earlier_day(new_desk):
    desk = new_desk(BALIZA_SIGN_OFF="exceptions")
    february = haul("Ribeirão Preto", "Paulínia", 70, day="2024-02-14")
    march = haul("Ribeirão Preto", "Paulínia", 90, day="2024-03-12")
    desk.put("freight", february + march)
    # These deals need February's rate, which no run has published and the freight stage alone never asks for.
    desk.put("deals", [deal(f"D{number}", 2450, day="2024-03-20") for number in range(3)])
    workspace = desk.workspace
    scope = workspace.scope("motor-fuels", date(2024, 3, 20), date(2024, 3, 22))

    by_stage = merged([compute.compute(workspace, replace(scope, stages=(stage,))) for stage in scope.stages])
    compute.publish(workspace, scope, by_stage)

    assert desk.prices(ROUTE, "2024-02-23")["vwa BRL/m3"] == "70.00"
    assert desk.prices(ROUTE, "2024-03-22")["vwa BRL/m3"] == "90.00"
    assert desk.rows("pending", ROUTE) == []
    assert "replay exactly" in desk("verify")

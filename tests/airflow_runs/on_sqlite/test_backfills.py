import pytest

from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME, assert_holds_the_gas_case
from tests.support.desk import deal, haul
from tests.support.needs import sample
from tests.support.servers import pld_route

pytestmark = ONE_AIRFLOW_AT_A_TIME
SPREAD, GAS = "power.spread.spot.network-49", "gas.network.brazil"
MILLS = "ethanol.hydrous.ribeirao-preto"


@pytest.fixture
def new_alerts(webhook):
    before = len(webhook.messages)
    return lambda: webhook.messages[before:]


def test_a_backfill_over_carnival_fetches_its_inputs_and_gives_the_case_values(operator, desk):
    runs = operator.backfill("gas_power", "2023-02-15", "2023-02-24")
    assert runs == {f"2023-02-{day}": "success" for day in (15, 16, 17, 22, 23, 24)}
    assert_holds_the_gas_case(desk, "2023-02-15", "2023-02-24")
    assert "replay exactly" in desk("verify")


def test_a_truncated_download_withholds_the_spreads_until_a_good_file_is_dropped(operator, desk, samples, new_alerts):
    day, whole = "2024-02-01", sample("ccee_pld/pld_horario_2024.csv").read_bytes()
    truncated = b"".join(whole.splitlines(keepends=True)[:1000])
    samples.first(pld_route(2024), truncated)

    run = operator.triggered("gas_power", **{"from": day, "to": day})
    failed = [name for name, task in operator.tasks(run).items() if task["state"] != "success"]
    assert failed == ["gate_inputs"]
    assert desk.prices(GAS, day)
    assert not desk.prices(SPREAD, day)
    (alert,) = new_alerts()
    assert "pld" in alert["title"]
    assert "of 96 rows" in alert["message"]

    (desk.home / "inbox/pld").mkdir(parents=True, exist_ok=True)
    (desk.home / "inbox/pld/pld_horario_2024.csv").write_bytes(whole)
    for paused in (False, True):
        for dag_id in ("inbox", "restatement"):
            operator.api.set_paused(dag_id, paused)
        operator.wait_until(lambda: desk.prices(SPREAD, day), "the restatement")
    assert len(new_alerts()) == 1


def test_a_backfill_with_a_source_down_sends_one_digest(operator, samples, new_alerts):
    samples.first("/b3/", (503, {}, b""))
    runs = operator.backfill("ingest_cbio", "2024-01-02", "2024-01-03")
    assert set(runs.values()) == {"failed"}
    assert len(runs) > 1
    operator.triggered("inbox")  # runs that end together leave the digest to this DAG's next minute
    operator.api.set_paused("inbox", True)
    (digest,) = new_alerts()
    assert "503" in digest["message"]


def test_a_failed_task_sends_one_alert(operator, new_alerts):
    run = operator.triggered("ingest_ptax", **{"from": "2024-02-02", "to": "2024-02-01"})
    assert run["state"] == "failed"
    (alert,) = operator.wait_until(new_alerts, "the alert")
    assert alert["title"] == "[Baliza] ingest_ptax: the task fetch failed"
    assert "2024-02-02" in alert["message"]


def test_march_2024_and_a_deal_that_comes_after_it(operator, desk):
    desk.load("freight", haul("Ribeirão Preto", "Paulínia", 70))
    desk.load("deals", [deal(f"march-{n}", 2450 + 10 * n, day="2024-03-28") for n in range(3)])
    spans = {
        "motor_fuels_weekly": ("2024-03-01", "2024-03-31"),
        "motor_fuels_freight": ("2024-03-01", "2024-03-31"),
        "motor_fuels_daily": ("2024-03-28", "2024-03-31"),
    }
    for dag_id, span in spans.items():
        operator.start_backfill(dag_id, *span)
    assert [operator.backfilled(dag_id, *span) for dag_id, span in spans.items()] == [
        {f"2024-03-{day:02}": "success" for day in days} for days in ((1, 8, 15, 22, 28), (22,), (28,))
    ]
    assert desk.prices(MILLS, "2024-03-28")["vwa BRL/m3"] == "2460.00"
    assert desk.prices("ethanol.hydrous.paulinia.implied", "2024-03-28")["vwa BRL/m3"] == "2530.00"

    published = desk.rows("prices", "ethanol.*")
    desk.load("deals", [deal("march-late", 2500, day="2024-03-28")])
    span = spans["motor_fuels_daily"]
    first_run = operator.runs("motor_fuels_daily", *span)["2024-03-28"]
    assert operator.backfill("motor_fuels_daily", *span, reprocess="completed") == {"2024-03-28": "success"}
    assert operator.runs("motor_fuels_daily", *span)["2024-03-28"]["end_date"] > first_run["end_date"]
    assert desk.rows("prices", "ethanol.*") == published

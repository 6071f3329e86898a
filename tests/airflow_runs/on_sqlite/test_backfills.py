from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME, assert_holds_the_gas_case, drop, load_the_gas_case
from tests.support.desk import deal, haul
from tests.support.needs import sample
from tests.support.servers import pld_route

pytestmark = ONE_AIRFLOW_AT_A_TIME
SPREAD, GAS = "power.spread.spot.network-49", "gas.network.brazil"
MILLS = "ethanol.hydrous.ribeirao-preto"


def test_a_backfill_over_carnival_fetches_its_inputs_and_gives_the_case_values(operator, desk):
    load_the_gas_case(desk)
    runs = operator.backfill("gas_power", "2023-02-15", "2023-02-24")
    assert runs == {f"2023-02-{day}": "success" for day in (15, 16, 17, 22, 23, 24)}
    assert_holds_the_gas_case(desk, "2023-02-15", "2023-02-24")
    assert "replay exactly" in desk("verify")


def test_a_truncated_download_withholds_the_spreads_until_a_good_file_is_dropped(operator, desk, samples, webhook):
    day, whole = "2024-02-01", sample("ccee_pld/pld_horario_2024.csv").read_bytes()
    truncated = b"".join(whole.splitlines(keepends=True)[: 31 * 96 + 40])
    samples.first(pld_route(2024), truncated)
    load_the_gas_case(desk)

    run = operator.triggered("gas_power", **{"from": day, "to": day})
    assert (run["state"], operator.red_tasks(run)) == ("failed", {"gate_inputs", "sum_up"})
    assert f"{day}: published" in run["note"]
    assert "waiting for a file in quarantine (pld" in run["note"]
    assert operator.events("baliza://reports/gas-power")[-1]["last"] == day
    (link,) = operator.of_task(run, "publish", "links")["extra_links"].values()
    assert link == f"{operator.api.url}/baliza/?report=gas-power&day={day}"
    assert desk.prices(GAS, day)
    assert not desk.prices(SPREAD, day)
    (alert,) = [each for each in webhook.messages if "pld" in each["title"]]
    assert "of 96 rows" in alert["message"]

    for dag_id in ("restatement", "inbox"):
        operator.api.unpause(dag_id)
    drop(desk, "pld/pld_horario_2024.csv", whole)
    operator.wait_until(lambda: desk.prices(SPREAD, day), "the restatement")
    operator.at_rest("inbox", "restatement")
    assert len([each for each in webhook.messages if "pld_horario_2024.csv" in each["message"]]) == 1


def test_days_whose_download_failed_are_red_and_are_published_once_the_source_recovers(operator, desk, samples):
    days = ("2024-02-05", "2024-02-06")
    load_the_gas_case(desk)
    working = samples.routes
    samples.first(pld_route(2024), (500, {}, b""))
    run = operator.triggered("gas_power", **{"from": days[0], "to": days[1]})
    assert run["state"] == "failed"
    assert run["note"].count("the download failed") == 1
    assert [(bool(desk.prices(GAS, day)), desk.prices(SPREAD, day)) for day in days] == [(True, {})] * 2

    # The samples do not reach today, so the ingest DAG is run for a day of another year.
    samples.routes = working
    operator.triggered("ingest_pld", to="2023-06-01")
    assert operator.triggered("restatement")["state"] == "success"
    assert all(desk.prices(SPREAD, day) for day in days)


def test_a_backfill_with_a_source_down_sends_one_digest(operator, desk, samples, webhook):
    samples.first("/b3/", (503, {}, b""))
    runs = operator.backfill("ingest_cbio", "2024-01-02", "2024-01-03")
    assert set(runs.values()) == {"failed"}
    assert len(runs) > 1
    notes = [run["note"] for run in operator.runs("ingest_cbio", "2024-01-02", "2024-01-03").values()]
    assert all("`gate`: the download failed" in note and "503" in note for note in notes)
    # Unpausing starts the DAG's own last scheduled run, which meets the same fault and must not add an alert.
    operator.at_rest("ingest_cbio")
    (digest,) = [each for each in webhook.messages if "cbio" in each["title"]]
    assert "503" in digest["message"]


def test_a_failed_task_sends_one_alert(operator, desk, webhook):
    run = operator.triggered("ingest_ptax", **{"from": "2024-02-02", "to": "2024-02-01"})
    assert run["state"] == "failed"
    operator.at_rest("ingest_ptax")
    (alert,) = operator.wait_until(lambda: [each for each in webhook.messages if "task" in each["title"]], "the alert")
    assert alert["title"] == "[Baliza] ingest_ptax: the task fetch failed"
    assert "2024-02-02" in alert["message"]
    assert "`fetch`: the run was refused" in run["note"]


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
        dict.fromkeys((f"2024-03-{day:02}" for day in (1, 8, 15, 22, 28)), "failed"),
        {"2024-03-22": "success"},
        {"2024-03-28": "failed"},
    ]
    # The sample of the fuel oil table is a year old by then, and all the rest goes out.
    daily = operator.runs("motor_fuels_daily", *spans["motor_fuels_daily"])["2024-03-28"]
    assert operator.red_tasks(daily) == {"sum_up"}
    assert "fuel-oil-a1 is too old" in daily["note"]
    assert desk.prices(MILLS, "2024-03-28")["vwa BRL/m3"] == "2460.00"
    assert desk.prices("ethanol.hydrous.paulinia.implied", "2024-03-28")["vwa BRL/m3"] == "2530.00"

    published = desk.rows("prices", "ethanol.*")
    desk.load("deals", [deal("march-late", 2500, day="2024-03-28")])
    span = spans["motor_fuels_daily"]
    assert operator.backfill("motor_fuels_daily", *span, reprocess="completed") == {"2024-03-28": "failed"}
    assert operator.runs("motor_fuels_daily", *span)["2024-03-28"]["end_date"] > daily["end_date"]
    assert desk.rows("prices", "ethanol.*") == published
    note = operator.runs("motor_fuels_daily", *span)["2024-03-28"]["note"]
    assert (note.count("Baliza:"), "published nothing new" in note) == (1, True)

"""The inbox, downtime, a user's DAG, idling and the clean-up."""

import os
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

from baliza.calendars.days import BRASILIA
from baliza.operations import checkpoints
from baliza.operations.downtime import Duty
from baliza.orchestration.watchers import InboxWatcher, StoreWatcher
from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME, drop
from tests.support.desk import deal, quotes

pytestmark = ONE_AIRFLOW_AT_A_TIME
WOKEN = ("inbox", "restatement")
SECRET = "Sigilosa"


def settle(operator, desk):
    """Waits until every write is restated, and the runs that this woke have ended."""

    def is_restated():
        return checkpoints.read(desk.workspace, checkpoints.RESTATED, int) == desk.workspace.database.latest_write()

    operator.wait_until(is_restated, "the restatement", 600)
    operator.at_rest(*WOKEN, "after_latin")


def test_a_dropped_file_restates_its_price_and_wakes_a_users_dag(operator, desk):
    day = "2015-06-01"
    desk.put("quotes", quotes(day, {"crude.mars": 60}))
    desk.run("latin", day)
    for dag_id in ("after_latin", *WOKEN):
        operator.api.unpause(dag_id)
    settle(operator, desk)
    assert operator.events("baliza://reports/latin")[-1]["last"] == day, "a publication by command has its event too"

    drop(desk, f"quotes/{SECRET} late.csv", quotes(day, {"crude.mars": 61}))
    operator.wait_until(lambda: desk.prices("crude.mars", day) == {"value USD/bbl": "61.00"}, "the new price", 600)
    settle(operator, desk)
    assert {"source": "quotes", "first": day, "last": day, "files": 1, "rows": 1} in operator.events(
        "baliza://sources/quotes"
    )
    event = operator.events("baliza://reports/latin")[-1]
    assert (event["first"], event["last"], event["new"]) == (day, day, 0)
    assert event["restated"] > 0
    woken = operator.all_runs("after_latin")[-1]
    counted = operator.of_task(woken, "count_crude_prices", "xcomEntries/return_value")["value"]
    assert int(counted) == len(desk.rows("prices", "crude.*", "--from", day, "--to", day)) > 0
    assert files_with_the_secret(desk) == []


def files_with_the_secret(desk):
    """Searches Airflow's own database and logs."""
    files = [path for path in (desk.home / "airflow").rglob("*") if path.is_file()]
    return [path for path in files if SECRET.encode() in path.read_bytes()]


def test_the_inbox_refuses_one_file_takes_the_next_and_tells_airflow_no_name(operator, desk, webhook):
    earlier_runs = len(operator.all_runs("inbox"))
    operator.api.unpause("inbox")
    parties = {"buyer": f"{SECRET} SA", "seller": f"Usina {SECRET}", "source": f"Corretora {SECRET}"}
    drop(desk, f"deals/{SECRET} bad.csv", [deal("s1", f"{SECRET}?", day="2015-06-02", **parties)])
    drop(desk, f"deals/{SECRET} good.csv", [deal("s2", 1500, day="2015-06-03", **parties)])
    drop(desk, "deals/Thumbs.db", b"x")
    inbox = desk.home / "inbox"
    for ending, name in (("refused", "bad"), ("done", "good")):
        copies = f"**/{ending}/**/*{SECRET} {name}*"
        operator.wait_until(lambda copies=copies: len(list(inbox.glob(copies))) == 2, "the copy and its receipt", 600)
    operator.at_rest("inbox")
    assert operator.triggered("restatement")["state"] == "success"
    assert [path.name for path in (inbox / "deals").iterdir() if path.is_file()] == ["Thumbs.db"]
    (red,) = [run for run in operator.all_runs("inbox")[earlier_runs:] if run["state"] == "failed"]
    assert red["note"].startswith("**Baliza:** `take_inbox`: ")
    assert "unreadable, and nothing was stored" in red["note"]
    again = operator.cleared(red, "take_inbox", downstream=False)
    assert (again["state"], again["note"] or "") == ("success", "")
    assert [each for each in webhook.messages if f"{SECRET} bad.csv" in each["title"]]
    assert files_with_the_secret(desk) == []


def test_the_days_missed_in_downtime_are_published_with_one_alert(operator, desk, webhook):
    dag_id, today = "unscheduled_latin", desk.workspace.today
    days = [today - timedelta(days=back) for back in range(20, 1, -1)]
    desk.put("quotes", [row for day in days for row in quotes(str(day), {"crude.mars": 70})])
    # The DAG's last run before the downtime would have left this checkpoint.
    since = datetime.combine(days[0], datetime.min.time(), BRASILIA) - timedelta(seconds=1)
    duty = Duty(dag_id, "latin", "every-day", ("benchmarks", "parity"), since)
    checkpoints.write(desk.workspace, f"duty.{dag_id}", duty)
    for unpaused in (dag_id, "references"):
        operator.api.set_paused(unpaused, False)
    operator.triggered("freshness")
    operator.at_rest("freshness")
    operator.at_rest(dag_id)

    # A DAG has its duty before its first run, and a paused DAG has none.
    assert sorted(checkpoints.names(desk.workspace, "duty.")) == ["duty.references", f"duty.{dag_id}"]
    assert checkpoints.read(desk.workspace, "duty.references", Duty).stages == ("figures", "comparisons")
    (run,) = [run for run in operator.all_runs(dag_id) if run["dag_run_id"].startswith("missed__")]
    assert run["conf"]["from"] == str(days[0])
    open_days = [day for day in days if desk.workspace.catalog.calendars["us"].is_open(day)]
    assert all(desk.prices("crude.mars", day) == {"value USD/bbl": "70.00"} for day in open_days)
    kinds = [row["kind"] for row in desk.rows("alerts", "--limit", 1000)]
    assert (kinds.count("downtime"), kinds.count("missed publication")) == (1, 0)
    assert len([each for each in webhook.messages if f"latin: {days[0]} to" in each["message"]]) == 1


def age(airflow, run):
    """Makes a run and its logs 40 days old."""
    with closing(sqlite3.connect(airflow.folder / "airflow.db", timeout=300)) as database, database:
        aged = "UPDATE dag_run SET end_date = datetime('now', '-40 days') WHERE dag_id = ? AND run_id = ?"
        database.execute(aged, (run["dag_id"], run["dag_run_id"]))
    logs = airflow.folder / "logs" / f"dag_id={run['dag_id']}" / f"run_id={run['dag_run_id']}"
    for path in (logs, *logs.rglob("*")):
        os.utime(path, (0, 0))
    return logs


def test_an_idle_desk_makes_no_run_and_the_clean_up_takes_only_what_is_old_and_its_own(operator, airflow, desk):
    desk.load("quotes", quotes("2015-07-01", {"crude.mars": 60}))
    desk.run("latin", "2015-07-01")
    operator.api.set_paused("after_latin", False)
    operator.api.unpause("inbox")
    operator.triggered("restatement")
    settle(operator, desk)
    # Only a timetable or a watcher can start these DAGs. They have no next date, and the watchers are asked below.
    assert [operator.dag(dag_id)["next_dagrun_run_after"] for dag_id in WOKEN] == [None, None]
    operator.pause_all()

    before = {dag_id: operator.all_runs(dag_id) for dag_id in (*WOKEN, "after_latin")}
    old_run = before["restatement"].pop(0)
    old_logs, users_logs = age(airflow, old_run), age(airflow, before["after_latin"][0])
    desk.workspace.archive.folder.write("drafts/crashed/scope", b"x")
    for path in [desk.home / "archive/drafts/crashed/scope", *desk.home.glob("archive/raw/*/*")]:
        os.utime(path, (0, 0))
    kept = [desk.rows("prices"), desk.rows("audit"), sorted(desk.home.glob("archive/raw/*/*"))]

    run = operator.last_nights_clean_up()
    assert {task["state"] for task in operator.instances(run)} == {"success"}
    with closing(sqlite3.connect(airflow.folder / "airflow.db", timeout=300)) as database:
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
    assert (old_logs.exists(), users_logs.exists()) == (False, True)
    assert not (desk.home / "archive/drafts/crashed").exists()
    assert [desk.rows("prices"), desk.rows("audit"), sorted(desk.home.glob("archive/raw/*/*"))] == kept
    for dag_id, runs in before.items():
        assert [run["dag_run_id"] for run in operator.all_runs(dag_id)] == [run["dag_run_id"] for run in runs]
    for watcher in (InboxWatcher(), StoreWatcher()):
        assert [watcher.has_work(desk.workspace) for _ in range(2)] == [False, False]


def test_reading_a_dag_file_again_makes_no_new_version(operator):
    dag_ids = ("inbox", "restatement", "latin")
    operator.parse_again(*dag_ids)
    for dag_id in dag_ids:
        assert operator.api.call("GET", f"dags/{dag_id}/dagVersions")["total_entries"] == 1

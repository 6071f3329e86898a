"""What surrounds every step: its alerts, what its log may say, and its Connections."""

import os
from datetime import UTC, date, datetime
from types import SimpleNamespace
from unittest import mock

import pytest

from baliza import clock
from baliza.errors import BalizaError
from baliza.operations import downtime
from baliza.operations.run_summary import summary_of
from baliza.orchestration import connections
from baliza.runs.compute import run_range
from baliza.settings import Settings
from tests.support.desk import deal, quotes
from tests.support.needs import ROOT

DAY = "2024-03-25"


@pytest.fixture
def xcoms():
    return {}


@pytest.fixture
def task(desk, webhook, xcoms):
    """Runs a step as a task would, with its failure callback. Returns the error that Airflow would log."""
    from baliza.orchestration.steps.failures import alert_failure
    from baliza.orchestration.steps.task_run import running

    def run(step, dag_id="restatement", run_type="asset_triggered", conf=None, folder=ROOT / "dags", **instance):
        moment = clock.now()
        params = {"from": None, "to": None}
        context = {
            "dag": SimpleNamespace(dag_id=dag_id, params=params, fileloc=str(folder / f"{dag_id}.py")),
            "params": params | (conf or {}),
            "ti": SimpleNamespace(task_id="step", get_dr_count=lambda **_: 1, xcom_push=xcoms.__setitem__, **instance),
            "dag_run": SimpleNamespace(
                run_id=str(moment), run_type=run_type, logical_date=moment, run_after=moment, clear_number=0, conf=conf
            ),
        }
        with mock.patch.dict(os.environ, desk.environ):
            try:
                with running(context) as task_run:
                    step(task_run)
            except Exception as error:
                alert_failure(context | {"exception": error})
                return error

    return run


def fails_with(error):
    def step(_):
        raise error

    return step


def titles(webhook):
    return [message["title"].removeprefix("[Baliza] ") for message in webhook.messages]


def test_a_task_that_keeps_failing_alerts_once_and_recovers_and_its_log_names_no_file(task, webhook):
    errors = [task(fails_with(BalizaError("cannot use deals/Corretora.csv"))) for _ in range(5)]
    assert task(lambda _: None) is None
    assert titles(webhook) == ["restatement: the task step failed", "Recovered: restatement: the task step failed"]
    assert "Corretora.csv" in webhook.messages[0]["message"]
    assert "Corretora" not in str(errors[0])
    assert errors[0].__suppress_context__


def test_a_red_task_leaves_a_cause_in_the_desks_language_that_names_no_file(task, desk, xcoms):
    from baliza.orchestration.notes import CAUSE_KEY
    from baliza.orchestration.steps.ingest_steps import take_inbox

    desk.environ["BALIZA_LANGUAGE"] = "pt"
    task(fails_with(BalizaError("cannot use deals/Corretora.csv")))
    assert "Veja o alerta" in xcoms[CAUSE_KEY]
    assert "Corretora" not in xcoms[CAUSE_KEY]
    desk.workspace.archive.keep("deals", "Corretora.csv", b"nonsense", "dropped in the inbox", fetched=False)
    task(take_inbox)
    assert "`baliza quarantine`" in xcoms[CAUSE_KEY]
    assert "Corretora" not in xcoms[CAUSE_KEY]


def test_a_note_gives_the_runs_summary_or_else_each_red_tasks_cause_once():
    from baliza.orchestration.notes import CAUSE_KEY, NOTE_KEY, EndedTask, note_of

    tasks = [
        EndedTask("fetch", is_red=False, left={}),
        EndedTask("chunk", is_red=True, left={CAUSE_KEY: "no room"}),
        EndedTask("chunk", is_red=True, left={CAUSE_KEY: "no room"}),
        EndedTask("gate", is_red=True, left={CAUSE_KEY: "no room"}),
        EndedTask("killed", is_red=True, left={}),
    ]
    told, untold = note_of(tasks).split("\n\n")
    assert told == "`chunk`, `gate`: no room"
    assert untold.startswith("`killed`: it failed")
    assert note_of([*tasks, EndedTask("sum_up", is_red=True, left={NOTE_KEY: "the summary"})]) == "the summary"
    assert note_of(tasks[:1]) == ""


@pytest.mark.parametrize(
    ("conf", "cause"),
    [
        ({"from": "2024-03-26", "to": DAY}, "before it starts"),
        ({"start": DAY}, "unknown key, `start`. This DAG's keys are `from`, `to`"),
        ({"from": "25/03/2024"}, "is not a date"),
        ({"to": "1024-03-25"}, "outside the years"),
        ({"from": "2099-01-01"}, "in the future"),
    ],
)
def test_a_run_with_wrong_dates_or_keys_is_refused(task, webhook, conf, cause):
    error = task(lambda run: run.dates(), "latin", "manual", conf)
    assert error.reason.code == "run-refused"
    assert cause in str(error)
    (alert,) = webhook.messages
    assert "Trigger the DAG again" in alert["message"]


@pytest.mark.parametrize("state", ["failed", "upstream_failed"])
def test_nothing_is_worked_out_afresh_after_a_gate_that_did_not_finish(task, desk, state):
    from baliza.orchestration.report_jobs import Job
    from baliza.orchestration.steps.report_steps import compute_stage, publish

    def states(_, task_ids, run_ids):
        return {run_ids[0]: dict.fromkeys(task_ids, state)}

    desk.put("quotes", quotes(DAY, {"crude.mars": 70}))
    job = Job("latin", "", ("benchmarks", "parity"))
    for step in (lambda run: compute_stage(run, job, "parity"), lambda run: publish(run, job)):
        error = task(step, "latin", "manual", {"to": DAY}, get_task_states=states, xcom_pull=lambda *_, key: None)
        assert error.reason.code == "task-nothing-handed-over"
    assert desk.rows("prices") == []


@pytest.mark.slow
@pytest.mark.parametrize("is_stopped_at_once", [False, True])
def test_dags_that_had_not_run_by_wednesday_owe_their_days_on_monday(
    task, desk, first_release, monkeypatch, is_stopped_at_once
):
    """With the first release's DAG files too. If it is stopped at once, no task runs before Monday."""
    from baliza.orchestration.steps.duties import note_all_duties

    def watch():
        folder = (first_release if is_stopped_at_once else ROOT) / "dags"
        is_paused = lambda dag_id: SimpleNamespace(is_paused=dag_id == "biofuels")  # noqa: E731
        assert task(note_all_duties, "freshness", folder=folder, get_dag=is_paused) is None

    monkeypatch.setattr(clock, "now", lambda: datetime(2024, 3, 6, 13, tzinfo=UTC))
    downtime.note_start(desk.workspace)
    if not is_stopped_at_once:
        watch()
    monkeypatch.setattr(clock, "now", lambda: datetime(2024, 3, 11, 13, tzinfo=UTC))
    downtime.note_start(desk.workspace)
    watch()
    missed = {each.dag_id: (str(each.first), str(each.last)) for each in downtime.missed_days(desk.workspace)}
    missed.pop("references", None)  # the first release had no such DAG
    assert missed == {
        "gas_power": ("2024-03-06", "2024-03-08"),
        "latin": ("2024-03-06", "2024-03-08"),
        "motor_fuels_daily": ("2024-03-06", "2024-03-08"),
        "motor_fuels_weekly": ("2024-03-02", "2024-03-08"),
    }


def test_a_bad_override_gives_one_alert_for_all_dags(task, desk, webhook):
    desk.override("reports: {latin: {due: teatime}}")
    assert all(task(lambda _: None, dag_id) for dag_id in ("latin", "inbox", "freshness"))
    desk.override("")
    task(lambda _: None)
    assert titles(webhook) == ["a catalog override is wrong", "Recovered: a catalog override is wrong"]
    assert "reports: latin" in webhook.messages[0]["message"]


def test_a_store_that_is_down_alerts_once_and_again_when_it_is_back(task, desk, webhook):
    from baliza.orchestration.steps.failures import tell_if_store_is_back

    desk.environ["BALIZA_DB_URL"] = f"sqlite:///{desk.home}/unmounted/baliza.db"
    assert all(task(lambda _: None, dag_id) for dag_id in ("latin", "inbox", "freshness"))
    del desk.environ["BALIZA_DB_URL"]
    tell_if_store_is_back(desk.workspace)
    desk.workspace.send_alerts()
    assert titles(webhook) == ["latin: the task step failed", "Recovered: the store can be used again"]


def test_a_backfill_that_takes_a_bad_file_from_the_inbox_does_not_hold_its_alert(task, desk, webhook):
    desk.workspace.archive.keep("deals", "broker.csv", b"nonsense", "dropped in the inbox", fetched=False)
    assert task(lambda run: run.admit([]), "gas_power", "backfill") is None
    assert titles(webhook) == ["deals: broker.csv cannot be read"]


def causes(desk, report, day):
    day = date.fromisoformat(day)
    summary = summary_of(desk.workspace, run_range(desk.workspace, report, day, day), day, day)
    return {each.state for each in summary.left_out}, {each.state for each in summary.failures}


def test_only_a_gate_a_quarantine_or_an_age_fails_a_run(desk):
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    desk.put("deals", [deal("D1", 2450)])
    assert causes(desk, "motor-fuels", DAY) == ({"pending", "not-supplied", "lacks-price"}, set())
    desk.refuses("load", "deals", desk.file([deal("D2", 245000)]))
    assert causes(desk, "motor-fuels", DAY)[1] == {"waits-for-file"}
    desk.put("quotes", quotes(DAY, {"crude.mars": 70}))
    assert causes(desk, "latin", "2024-04-25")[1] == {"too-old"}
    desk.override("bounds: {crude.mars: {USD/bbl: [5, 9]}}")
    assert causes(desk, "latin", DAY)[1] == {"stopped"}


def test_a_named_connection_replaces_its_setting_and_is_never_passed_over():
    store = "postgres://desk:p%40ss@127.0.0.1:9/prices?sslmode=require"
    with mock.patch.dict(os.environ, {"BALIZA_DB_CONN_ID": "store"}):
        with pytest.raises(BalizaError, match="has not read"):
            _ = Settings().db_url
        with pytest.raises(BalizaError, match="no such Connection"):
            connections.read_in_tasks()
        os.environ["AIRFLOW_CONN_STORE"] = store
        connections.read_in_tasks()
        assert Settings().db_url == store.replace("postgres:", "postgresql:")


@pytest.mark.slow
def test_dag_files_have_the_overrides_on_object_storage_from_a_task_and_never_read_them(task, desk, monkeypatch):
    import fsspec

    from baliza.orchestration import parse_catalog

    def set_variable(key, value, description):
        variables[f"AIRFLOW_VAR_{key.upper()}"] = value

    def reports_when_parsed():
        with mock.patch.dict(os.environ, desk.environ | variables):
            return parse_catalog.last_good_catalog.__wrapped__().enabled_reports

    variables = {}
    monkeypatch.setenv("AIRFLOW_HOME", str(desk.home))
    monkeypatch.setattr(parse_catalog.Variable, "set", set_variable)
    desk.environ["BALIZA_CATALOG_URL"] = "memory://overrides"
    storage = fsspec.filesystem("memory")
    storage.pipe("/overrides/desk.yaml", b"reports: {latin: {enabled: false}}")
    assert "latin" in reports_when_parsed()
    assert task(lambda _: None) is None
    assert "latin" not in reports_when_parsed()
    storage.pipe("/overrides/desk.yaml", b"reports: {latin: {due: teatime}}")
    assert task(lambda _: None)
    assert "latin" not in reports_when_parsed()
    variables.clear()  # as when Airflow cannot give the Variable
    assert "latin" not in reports_when_parsed()

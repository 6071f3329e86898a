"""Each name that Baliza takes from outside Airflow's public interface. A test fails when Airflow moves its name."""

import inspect
from datetime import UTC, datetime
from fnmatch import fnmatch
from types import SimpleNamespace

import pytest

MOMENT = datetime(2024, 3, 25, tzinfo=UTC)


def test_the_desk_finds_the_caller_as_airflows_own_routes_do():
    from airflow.api_fastapi.app import get_auth_manager
    from airflow.api_fastapi.core_api.security import bearer_scheme, get_user, oauth2_scheme

    request, token, bearer = inspect.signature(get_user).parameters.values()
    assert inspect.iscoroutinefunction(get_user)
    assert (request.name, token.default.dependency, bearer.default.dependency) == (
        "request",
        oauth2_scheme,
        bearer_scheme,
    )
    assert not inspect.signature(get_auth_manager).parameters


def test_the_core_configuration_makes_up_a_secret_key_where_none_is_set():
    from airflow.configuration import conf

    key = conf.get_default_value("api", "secret_key")
    assert len(key) >= 16
    assert "SECRET_KEY" not in key


def test_a_connection_can_be_read_outside_a_task(monkeypatch):
    from airflow.models.connection import Connection

    monkeypatch.setenv("AIRFLOW_CONN_STORE", "postgres://desk:word@127.0.0.1:9/prices?sslmode=require")
    found = Connection.get_connection_from_secrets("store")
    assert (found.conn_id, found.conn_type, found.login, found.password) == ("store", "postgres", "desk", "word")
    assert (found.host, found.port, found.schema) == ("127.0.0.1", 9, "prices")
    assert found.extra_dejson == {"sslmode": "require"}


def test_airflows_engine_is_in_its_settings():
    from airflow import settings
    from airflow.utils.session import create_session

    with create_session() as session:
        assert session.get_bind() is settings.engine


def test_a_run_has_a_note_of_1000_characters_and_its_xcoms_know_its_id():
    from airflow.models import import_all_models
    from airflow.models.dagrun import DagRun, DagRunNote
    from airflow.models.xcom import XComModel

    import_all_models()
    assert (DagRun.note.target_class, DagRunNote.content.type.length) == (DagRunNote, 1000)
    assert {"dag_run_id", "task_id", "map_index", "key", "value"} <= set(XComModel.__table__.columns.keys())
    assert {"state", "session"} <= set(inspect.signature(DagRun.get_task_instances).parameters)
    assert "name" in DagRun.dag_model.mapper.class_.tags.mapper.columns


def test_the_tables_that_the_clean_up_reads_have_their_columns():
    from baliza.orchestration import old_runs

    used = {
        old_runs.DagRun: {"id", "dag_id", "run_type", "state", "end_date"},
        old_runs.DagModel: {"dag_id", "relative_fileloc"},
        old_runs.DagTag: {"name"},
        old_runs.AssetModel: {"id", "uri"},
        old_runs.AssetEvent: {"id", "asset_id", "timestamp"},
        old_runs.Log: {"id", "dag_id", "dttm"},
    }
    for model, columns in used.items():
        assert columns <= set(model.__table__.columns.keys()), model


def test_deleting_a_run_or_an_event_deletes_the_rows_that_refer_to_it():
    from airflow.models import import_all_models
    from airflow.models.base import metadata

    import_all_models()
    on_delete = {
        (table.name, key.referred_table.name): str(key.ondelete).upper()
        for table in metadata.tables.values()
        for key in table.foreign_key_constraints
        if key.referred_table.name in ("dag_run", "task_instance", "asset_event")
    }
    assert on_delete["task_instance", "dag_run"] == on_delete["xcom", "task_instance"] == "CASCADE"
    assert {pair: rule for pair, rule in on_delete.items() if rule not in ("CASCADE", "SET NULL")} == {}


def test_logs_are_in_the_folders_that_the_clean_up_looks_in(tmp_path):
    from airflow.dag_processing.manager import DagFileProcessorManager
    from airflow.sdk import conf

    assert conf.get("logging", "log_filename_template").startswith("dag_id={{ ti.dag_id }}/run_id={{ ti.run_id }}/")
    manager = DagFileProcessorManager(max_runs=1, base_log_dir=str(tmp_path))
    manager._dag_bundles = [SimpleNamespace(name="bundle")]
    path = manager._render_log_filename(SimpleNamespace(bundle_name="bundle", rel_path="latin.py"))
    assert fnmatch(path, f"{tmp_path}/????-??-??/bundle/latin.py.log")


@pytest.mark.parametrize(
    ("run_type", "weight"), [("scheduled", 100), ("asset_triggered", 100), ("manual", 10), ("backfill", 1)]
)
def test_a_runs_id_starts_with_its_type(run_type, weight):
    from airflow.models.dagrun import DagRun

    from baliza.orchestration.priorities import DaysWorkFirst

    run_id = DagRun.generate_run_id(run_type=run_type, logical_date=MOMENT, run_after=MOMENT)
    assert DaysWorkFirst().get_weight(SimpleNamespace(run_id=run_id)) == weight


def test_the_plugin_manager_lists_the_priority_strategies_by_name():
    from airflow.plugins_manager import get_priority_weight_strategy_plugins

    found = get_priority_weight_strategy_plugins()
    assert found, "Airflow's example plugins register a strategy"
    assert list(found) == [f"{each.__module__}.{each.__name__}" for each in found.values()]


def test_the_api_server_writes_under_three_paths_and_its_api_for_tasks_has_a_health_route():
    from airflow.api_fastapi.app import create_app
    from airflow.api_fastapi.core_api.routes.public import public_router
    from airflow.api_fastapi.core_api.routes.ui import ui_router
    from airflow.api_fastapi.execution_api.routes import health

    assert (public_router.prefix, ui_router.prefix) == ("/api/v2", "/ui")
    assert 'app.mount("/execution"' in inspect.getsource(create_app)
    assert "/health" in [route.path for route in health.router.routes]


def test_airflow_reads_a_tasks_outlets_links_and_callbacks_after_the_task_has_run():
    from airflow.sdk import DAG, task
    from airflow.sdk.execution_time import task_runner

    with DAG("any"):
        operator = task(task_id="any")(lambda: None)().operator
    assert (operator.outlets, operator.operator_extra_links, operator.on_success_callback) == ([], (), [])
    assert "ti.task.outlets" in inspect.getsource(task_runner._handle_current_task_success)
    assert "task.operator_extra_links" in inspect.getsource(task_runner.finalize)
    assert 'task, "on_success_callback"' in inspect.getsource(task_runner.finalize)

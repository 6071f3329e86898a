"""Policy across all DAGs, the timetable, and the dates of each kind of run."""

import ast
import json
import subprocess
import sys
from datetime import UTC, date, datetime, time

import pytest

from baliza.errors import BalizaError
from baliza.kinds import KINDS
from baliza.orchestration.steps.run_dates import check_keys, dates_of
from baliza.overrides import checked_catalog
from tests.support.needs import ROOT

pytestmark = pytest.mark.slow
OVERRIDE = "reports: {latin: {enabled: false}}\nsources: {ream: {enabled: false}}"
PARSE = """
import json, runpy, sys
from airflow.dag_processing.dagbag import DagBag
from airflow.serialization.encoders import encode_timetable
bag = DagBag(sys.argv[1])
dags = {
    name: {
        "documented": bool(dag.doc_md), "tags": sorted(dag.tags), "params": sorted(dag.params), "catchup": dag.catchup,
        "scheduled": dag.timetable.can_be_scheduled, "summary": getattr(dag.timetable, "description", ""),
        "timetable": encode_timetable(dag.timetable),
        "tasks": {
            t.task_id: [t.owner, t.retries, bool(t.on_failure_callback), t.depends_on_past, sorted(t.upstream_task_ids)]
            for t in dag.tasks
        },
        "wiring": {
            t.task_id: [
                t.trigger_rule, [asset.uri for asset in t.outlets], repr(getattr(t, "op_args", "")).count("compute_")
            ]
            for t in dag.tasks
        },
    }
    for name, dag in bag.dags.items()
}
plugin = runpy.run_path(sys.argv[1] + "/../plugins/baliza_plugin.py")["BalizaPlugin"]
heavy = [name for name in ("pandas", "great_expectations", "baliza.desk.app") if name in sys.modules]
timetables = [f"{each.__module__}.{each.__name__}" for each in plugin.timetables]
found = {"dags": dags, "errors": bag.import_errors, "heavy": heavy, "timetables": timetables}
open(sys.argv[2], "w").write(json.dumps(found))
"""


def parse(desk, folder, override=OVERRIDE):
    desk.override(override)
    environ = desk.environ | {
        "PYTHONPATH": str(ROOT / "include"),
        "AIRFLOW_HOME": str(desk.home),
        "AIRFLOW__CORE__PLUGINS_FOLDER": str(folder / "plugins"),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "False",
    }
    subprocess.run(
        [sys.executable, "-c", PARSE, folder / "dags", desk.home / "dags.json"],
        env=environ,
        check=True,
        capture_output=True,
    )
    return json.loads((desk.home / "dags.json").read_text())


@pytest.fixture(scope="module")
def parsed_desk(new_desk):
    return new_desk()


@pytest.fixture(scope="module")
def parsed(parsed_desk):
    return parse(parsed_desk, ROOT)


def runs_in_a_year(encoded):
    from croniter import croniter_range

    from baliza.orchestration.timetables import PublishingDays

    terms = encoded["__var"]
    if "rule" in terms:
        return len(list(PublishingDays.deserialize(terms).schedule.days(date(2027, 1, 1), date(2027, 12, 31))))
    if "expression" in terms:
        return len(list(croniter_range(datetime(2027, 1, 1), datetime(2027, 12, 31, 23, 59), terms["expression"])))
    assert encoded["__type"].endswith(("AssetTriggeredTimetable", "NullTimetable"))
    return 0


def code_alone(path):
    """A file without its comments and docstrings."""
    tree = ast.parse(path.read_text())
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = ""
    return ast.unparse(tree)


def test_airflow_finds_each_file_by_its_code_alone(tmp_path):
    from airflow.utils.file import might_contain_dag_via_default_heuristic

    found = {}
    for path in (ROOT / "dags").glob("*.py"):
        (tmp_path / path.name).write_text(code_alone(path))
        found[path.name] = might_contain_dag_via_default_heuristic(str(tmp_path / path.name))
    assert set(found.values()) == {True}, found


@pytest.mark.xdist_group("dags")
class TestPolicy:
    def test_they_parse_without_heavy_imports(self, parsed):
        assert (parsed["errors"], parsed["heavy"]) == ({}, [])

    def test_every_source_and_report_has_its_dag(self, parsed):
        ingest = {f"ingest_{name.replace('-', '_')}" for name, kind in KINDS.items() if kind.feed}
        reports = {
            "gas_power",
            "gas_retail",
            "motor_fuels_freight",
            "motor_fuels_daily",
            "motor_fuels_weekly",
            "biofuels",
            "latin",
            "references",
        }
        assert parsed["dags"].keys() == ingest | reports | {"inbox", "restatement", "freshness", "maintenance"}
        assert {name for name, dag in parsed["dags"].items() if not dag["scheduled"]} == {"latin", "ingest_ream"}
        assert parsed["dags"]["gas_power"]["summary"].startswith("At 16:30 America/Sao_Paulo")
        computed = {(tag, task) for dag in parsed["dags"].values() for tag in dag["tags"] for task in dag["tasks"]}
        assert computed >= {
            (name, f"compute_{stage}")
            for name, report in checked_catalog().data.reports.items()
            for stage in report.stages
        }

    def test_owner_retries_alerts_and_notes(self, parsed):
        for dag in parsed["dags"].values():
            assert (dag["documented"], "baliza" in dag["tags"], dag["catchup"]) == (True, True, False)
            assert dag["params"] == ([] if "upkeep" in dag["tags"] else ["from", "to"])
            assert {tuple(task[:4]) for task in dag["tasks"].values()} == {("baliza", 2, True, False)}

    def test_the_schedules_make_under_30000_runs_a_year(self, parsed):
        """That leaves 10,000 of the 40,000 allowed for the runs that files and writes wake: 40 each working day."""
        runs = {name: runs_in_a_year(dag["timetable"]) for name, dag in parsed["dags"].items()}
        assert (runs["inbox"], runs["restatement"], runs["freshness"], runs["maintenance"]) == (0, 0, 17_520, 365)
        assert 240 < runs["gas_power"] < 255
        assert sum(runs.values()) < 30_000, runs

    def test_a_bad_override_leaves_the_last_good_schedules(self, parsed, parsed_desk, new_desk):
        assert parse(new_desk(), ROOT, "closures: null")["dags"].keys() == parsed["dags"].keys()
        assert parse(parsed_desk, ROOT, "reports: [")["dags"] == parsed["dags"]

    def test_gates_stand_between_the_steps(self, parsed):
        assert {name: task[4] for name, task in parsed["dags"]["motor_fuels_weekly"]["tasks"].items()} == {
            "check_dates": [],
            "plan_chunks": ["check_dates"],
            "fetch_inputs": ["check_dates"],
            "run_chunk": ["fetch_inputs", "plan_chunks"],
            "gate_inputs": ["run_chunk"],
            "compute_freight": ["gate_inputs"],
            "compute_daily": ["compute_freight"],
            "compute_weekly": ["compute_daily"],
            "gate_prices": ["compute_daily", "compute_freight", "compute_weekly"],
            "publish": ["gate_prices"],
            "sum_up": ["publish"],
        }

    def test_copies_of_the_released_files_make_the_same_dags(self, parsed, new_desk, first_release):
        released = parse(new_desk(), first_release)
        assert (released["errors"], len(released["dags"])) == ({}, 25)
        for name, dag in released["dags"].items():
            # Those two polled on a timetable, and a user's copies still do.
            alike = ["tasks", "wiring"] if name in ("inbox", "restatement") else list(dag)
            assert [dag[part] for part in alike] == [parsed["dags"][name][part] for part in alike], name
        assert released["timetables"] == ["baliza.orchestration.timetables.PublishingDays"]


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2023-02-17T00:00", "2023-02-22T00:00", ["2023-02-17T19:30", "2023-02-22T19:30"]),
        ("2023-02-17T03:00", "2023-02-22T03:00", ["2023-02-17T19:30", "2023-02-22T19:30"]),
        ("2023-02-17T19:31", "2023-02-23T02:59", ["2023-02-22T19:30"]),
        ("2018-02-16T00:00", "2018-02-19T23:59", ["2018-02-16T18:30", "2018-02-19T19:30"]),
    ],
)
def test_the_timetable_skips_closed_days_and_follows_daylight_saving(first, last, expected):
    from airflow.timetables.base import TimeRestriction

    from baliza.orchestration.timetables import PublishingDays

    timetable = PublishingDays.deserialize(
        PublishingDays(checked_catalog().schedules["daily"], time(16, 30), "America/Sao_Paulo").serialize()
    )
    moments, interval = [], None
    while info := timetable.next_dagrun_info(
        last_automated_data_interval=interval, restriction=TimeRestriction(utc(first), utc(last), True)
    ):
        interval = info.data_interval
        moments.append(info.run_after)
    assert moments == list(map(utc, expected))


@pytest.mark.parametrize(
    ("params", "logical", "run_after", "expected"),
    [
        ({}, "2023-02-23T19:30", "2023-02-23T19:30", ("2023-02-23", "2023-02-23")),
        ({}, "2023-02-22T19:30", "2026-01-05T10:00", ("2023-02-18", "2023-02-22")),
        ({"from": None}, None, "2023-02-24T00:30", ("2023-02-23", "2023-02-23")),
        ({}, None, "2023-02-20T15:00", ("2023-02-17", "2023-02-17")),
        ({"from": "2022-01-01", "to": "2022-12-31"}, None, "2023-02-24T12:00", ("2022-01-01", "2022-12-31")),
        ({"from": "2023-01-01"}, None, "2023-02-24T12:00", ("2023-01-01", "2023-02-24")),
    ],
    ids=["scheduled", "backfill after Carnival", "manual at night", "manual on a closed day", "range", "open range"],
)
def test_the_dates_of_a_run(params, logical, run_after, expected):
    found = dates_of(
        params, logical and utc(logical), utc(run_after), "America/Sao_Paulo", checked_catalog().schedules["daily"]
    )
    assert found == tuple(map(date.fromisoformat, expected))


def test_only_keys_that_are_neither_the_dags_nor_airflows_are_refused():
    given = ["from", "openlineage", "airflow/task_span_detail_level", "start", "To"]
    with pytest.raises(BalizaError) as refusal:
        check_keys(given, known=["from", "to"])
    arguments = refusal.value.reason.arguments
    assert (str(arguments["unknown"]), str(arguments["known"])) == ("`To`, `start`", "`from`, `to`")


def test_a_range_that_ends_before_it_starts_is_refused():
    with pytest.raises(BalizaError, match="before it starts"):
        dates_of({"from": "2023-02-02", "to": "2023-02-01"}, None, utc("2023-03-01"), "UTC", None)

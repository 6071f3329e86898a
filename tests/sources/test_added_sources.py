"""A source declared in another package needs no edit to Baliza."""

import json
import os
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest

from baliza.errors import BalizaError
from baliza.kinds import KINDS, SOURCES, sources_in_use, stale_after
from baliza.sources.entry_points import added_sources

DAG_FILE = Path(__file__).parents[2] / "dags" / "ingest.py"
BALIZA = "from baliza.cli import main; main()"
READ_DAGS = """
import json, sys
from airflow.dag_processing.dagbag import DagBag
bag = DagBag(sys.argv[1])
dags = {name: [dag.timetable.expression, sorted(dag.task_ids)] for name, dag in bag.dags.items()}
open(sys.argv[2], "w").write(json.dumps(dags))
"""
FEES = b"date,fee\n2024-03-04,41.25\n2024-03-11,42.75\n"


def install(folder, *targets):
    """Lays a package out as pip would."""
    info = folder / "harbour-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: harbour\nVersion: 1.0\n")
    points = [f"source{number} = {target}" for number, target in enumerate(targets)]
    (info / "entry_points.txt").write_text("\n".join(["[baliza.sources]", *points]))
    shutil.copy(Path(__file__).with_name("harbour_source.py"), folder)


@pytest.fixture
def python(desk, site, tmp_path):
    """Runs code in a new process that has the package installed."""
    install(tmp_path, "harbour_source:FEES", "harbour_source:DUES")
    site.first("harbour/fees.csv", FEES)

    def run(code, *arguments):
        path = os.pathsep.join([str(tmp_path), *sys.path])
        environ = os.environ | desk.environ | {"PYTHONPATH": path, "AIRFLOW__CORE__LOAD_EXAMPLES": "False"}
        return subprocess.run([sys.executable, "-c", code, *arguments], env=environ, capture_output=True, text=True)

    return run


@pytest.mark.slow
def test_it_gets_a_load_kind_and_a_gate(desk, python):
    assert "harbour-fees" in python(BALIZA, "load", "--help").stdout
    too_high = desk.file("date,fee\n2024-03-18,420.25\n")
    ran = python(BALIZA, "load", "harbour-fees", desk.file(FEES), too_high)
    assert ran.returncode == 1
    assert "2 rows read; 2 records new" in ran.stdout
    assert "row 2: 420.25 on 2024-03-18 is above 90" in ran.stderr


@pytest.mark.slow
def test_it_gets_an_inbox_folder(desk, python):
    python(BALIZA, "run", "latin", "--offline", "--from", "2024-03-11", "--to", "2024-03-11")
    dropped = desk.home / "inbox" / "harbour-dues" / "dues.csv"
    dropped.write_bytes(FEES)
    os.utime(dropped, (0, 0))
    ran = python(BALIZA, "run", "latin", "--offline", "--from", "2024-03-11", "--to", "2024-03-11")
    assert "harbour-dues dues.csv: 2 rows read" in ran.stdout


def test_it_gets_a_doctor_line_until_it_is_switched_off(desk, python):
    report = python(BALIZA, "doctor").stdout
    fees, dues = (line for line in report.splitlines() if "harbour-" in line)
    assert "1 file fetched, 2 rows parsed" in fees
    assert "loaded by hand" in dues
    desk.override("sources: {harbour-fees: {enabled: false}}")
    report = python(BALIZA, "doctor").stdout
    assert "harbour-dues" in report
    assert "harbour-fees" not in report


@pytest.mark.slow
def test_it_gets_a_dag_if_it_is_fetched(desk, python):
    ran = python(READ_DAGS, DAG_FILE, desk.home / "dags.json")
    assert ran.returncode == 0, ran.stderr
    dags = json.loads((desk.home / "dags.json").read_text())
    _, tasks = dags["ingest_ptax"]
    assert dags["ingest_harbour_fees"] == ["0 8 * * 1", tasks]
    assert "ingest_harbour_dues" not in dags


@pytest.mark.parametrize(
    ("targets", "taken", "cause"),
    [
        (["baliza.sources.bcb:PTAX"], KINDS, "'ptax', which is already in use"),
        (["baliza.sources.bcb:PTAX"] * 2, (), "'ptax', which is already in use"),
        (["harbour_missing:FEES"], (), "cannot be loaded .ModuleNotFoundError"),
        (["baliza.sources.bcb:PTAX_URL"], (), "is a str, not a Source"),
    ],
)
def test_a_bad_entry_point_is_refused_with_its_package(tmp_path, monkeypatch, targets, taken, cause):
    install(tmp_path, *targets)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(BalizaError, match=f"of the package harbour .*{cause}"):
        added_sources(taken)


def test_the_catalog_overrides_what_a_source_declares(desk):
    desk.override("sources: {cbio: {stale_after_days: 10}, pld: {stale_after_days: null}, ream: null}")
    catalog = desk.workspace.catalog
    limits = [stale_after(catalog, SOURCES[name]) for name in ("ptax", "cbio", "pld")]
    assert limits == [timedelta(days=5), timedelta(days=10), None]
    assert SOURCES.keys() - {source.name for source in sources_in_use(catalog)} == {"ream"}

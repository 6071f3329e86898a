"""A program that prunes the runs, events and logs of the DAGs tagged `baliza`, and of no others.

Its argument is the number of days to keep.
"""

import shutil
import sys
from datetime import timedelta
from pathlib import Path
from typing import Any

import pendulum
from airflow.models import import_all_models
from airflow.models.asset import AssetEvent, AssetModel
from airflow.models.dag import DagModel, DagTag
from airflow.models.dagrun import DagRun
from airflow.models.log import Log
from airflow.sdk import conf
from airflow.utils.session import create_session
from sqlalchemy import delete, func, select

from baliza import clock

_ROWS_AT_ONCE = 2000  # the scheduler waits for each transaction


def _delete(model: Any, *conditions: Any) -> int:
    """Deletes the matching rows in batches. The database cascades to a run's task instances, XComs and note."""
    deleted = 0
    while True:
        with create_session() as session:
            ids = session.scalars(select(model.id).where(*conditions).limit(_ROWS_AT_ONCE)).all()
            if not ids:
                return deleted
            session.execute(delete(model).where(model.id.in_(ids)).execution_options(synchronize_session=False))
        deleted += len(ids)


def _prune_database(dag_ids: list[str], before: Any) -> None:
    # `airflow db clean --dag-ids` fails in 3.3 on tables that have no such column.
    # Each DAG's last scheduled run stays, because its timetable works out the next run from it.
    last_scheduled = select(func.max(DagRun.id)).where(DagRun.run_type == "scheduled").group_by(DagRun.dag_id)
    has_ended = DagRun.state.in_(["success", "failed"])
    runs = _delete(
        DagRun, DagRun.dag_id.in_(dag_ids), has_ended, DagRun.end_date < before, DagRun.id.not_in(last_scheduled)
    )
    own_assets = select(AssetModel.id).where(AssetModel.uri.startswith("baliza://"))
    events = _delete(AssetEvent, AssetEvent.asset_id.in_(own_assets), AssetEvent.timestamp < before)
    lines = _delete(Log, Log.dag_id.in_(dag_ids), Log.dttm < before)
    print(f"Removed runs: {runs}. Asset events: {events}. Lines of Airflow's event log: {lines}")  # not shown


def _is_older(folder: Path, before: Any) -> bool:
    return all(path.stat().st_mtime < before.timestamp() for path in (folder, *folder.rglob("*")))


def _prune_task_logs(dag_ids: list[str], before: Any) -> None:
    logs = Path(conf.get("logging", "base_log_folder"))
    old = [run for dag_id in dag_ids for run in logs.glob(f"dag_id={dag_id}/run_id=*") if _is_older(run, before)]
    for folder in old:
        shutil.rmtree(folder, ignore_errors=True)
    print(f"Runs whose logs were removed: {len(old)}")  # not shown


def _prune_parsing_logs(files: set[str], before: Any) -> None:
    logs = Path(conf.get("logging", "dag_processor_child_process_log_directory"))
    for file in files:
        for path in logs.glob(f"????-??-??/*/{file}.log"):
            if path.stat().st_mtime < before.timestamp():
                path.unlink()
    for folder in [*logs.glob("????-??-??/*/"), *logs.glob("????-??-??/")]:
        is_past = folder.relative_to(logs).parts[0] < str(before.date())
        if is_past and folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()


def prune(days: float) -> None:
    before = pendulum.instance(clock.now()) - timedelta(days=days)
    import_all_models()
    with create_session() as session:
        query = select(DagModel.dag_id, DagModel.relative_fileloc).join(DagTag).where(DagTag.name == "baliza")
        dags = session.execute(query).all()
    dag_ids = [dag.dag_id for dag in dags]
    _prune_database(dag_ids, before)
    _prune_task_logs(dag_ids, before)
    _prune_parsing_logs({dag.relative_fileloc for dag in dags}, before)


if __name__ == "__main__":
    prune(float(sys.argv[1]))

"""Notes what each report's DAG is expected to publish, so that its missed days can be found."""

import os
from pathlib import Path

from airflow.dag_processing.dagbag import DagBag

from baliza.operations import downtime
from baliza.orchestration.report_jobs import JOBS, Job
from baliza.orchestration.steps.task_run import TaskRun

_MAKERS_OF_REPORT_TASKS = (b"ReportTasks", b"report_tasks")


def note_duty(run: TaskRun, dag_id: str, job: Job) -> None:
    schedule = job.schedule_in(run.workspace.catalog)
    downtime.note_duty(run.workspace, dag_id, report=job.report, schedule=schedule, stages=job.stages)


def _scheduled_jobs(folder: Path) -> dict[str, Job]:
    """Reads the reports' DAG files, and no others. Airflow gives a task no list of the DAGs."""
    jobs = {}
    for path in sorted(folder.rglob("*.py")):
        if os.access(path, os.R_OK) and any(name in path.read_bytes() for name in _MAKERS_OF_REPORT_TASKS):
            for dag_id, dag in DagBag(path, safe_mode=False).dags.items():
                if dag_id in JOBS and dag.timetable.can_be_scheduled:
                    jobs[dag_id] = JOBS[dag_id]()
    return jobs


def note_all_duties(run: TaskRun) -> None:
    """Notes the duty of each DAG that is due to run on its own, whether or not it has run yet."""
    for dag_id, job in _scheduled_jobs(run.dags_folder).items():
        if run.is_unpaused(dag_id):
            note_duty(run, dag_id, job)
    downtime.forget_start(run.workspace)

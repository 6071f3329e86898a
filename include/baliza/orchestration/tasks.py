"""The tasks that DAG files put in order. A task imports its step when it runs, so that parsing stays light."""

from collections.abc import Sequence
from typing import Any

from airflow.providers.standard.operators.trigger_dagrun import TriggerDagRunOperator
from airflow.sdk import Asset, chain, task

from baliza.kinds import KINDS
from baliza.orchestration.assets import DROPPED_FILES, INPUTS, NEW_WRITES, report_asset, source_asset
from baliza.orchestration.dags import Task, catalog, linked, this_run
from baliza.orchestration.links import QUALITY_PAGE, TODAY_PAGE
from baliza.orchestration.report_tasks import ReportTasks as ReportTasks


def _distinct(*assets: Asset) -> list[Asset]:
    return list(dict.fromkeys(assets))


def fetch_source(source: str) -> Task:
    @task
    def fetch() -> None:
        """Downloads and archives the source's files, and those of earlier days whose download failed."""
        from baliza.orchestration.steps import ingest_steps

        with this_run() as run:
            ingest_steps.fetch_source(run, source)

    return linked(fetch(), QUALITY_PAGE)


def gate_source(source: str) -> Task:
    @task(outlets=[INPUTS, source_asset(source)])
    def gate() -> None:
        """Parses, checks and stores the new files. It is skipped if there are none."""
        from baliza.orchestration.steps import ingest_steps

        with this_run() as run:
            ingest_steps.gate_source(run, source)

    return linked(gate(), QUALITY_PAGE)


def take_inbox(*outlets: Asset) -> Task:
    @task(outlets=_distinct(INPUTS, *map(source_asset, KINDS), *outlets))
    def take_inbox() -> None:
        """Archives, checks and stores the files in the inbox. It is skipped if there are none."""
        from baliza.orchestration.steps import ingest_steps

        with this_run() as run:
            ingest_steps.take_inbox(run)

    return linked(take_inbox(), QUALITY_PAGE)


def restate(*outlets: Asset) -> Task:
    @task(outlets=_distinct(*map(report_asset, catalog().enabled_reports), *outlets))
    def restate() -> None:
        """Works out again the published days whose inputs have changed."""
        from baliza.orchestration.steps import upkeep_steps

        with this_run() as run:
            upkeep_steps.restate_and_announce(run)

    return linked(restate(), TODAY_PAGE)


def watch(*outlets: Asset) -> Task:
    @task(outlets=_distinct(DROPPED_FILES, NEW_WRITES, *outlets))
    def watch() -> list[dict[str, Any]]:
        """Alerts on what is late or about to run out, pings the heartbeat, and lists the runs that were missed."""
        from baliza.orchestration.steps import upkeep_steps

        with this_run() as run:
            return upkeep_steps.watch_desk(run)

    return linked(watch(), QUALITY_PAGE)


def run_missed_days(missed: Task) -> Task:
    """Makes the task that starts each run that `watch` lists."""
    trigger = TriggerDagRunOperator.partial(task_id="run_missed_days", logical_date=None, skip_when_already_exists=True)
    return trigger.expand_kwargs(missed)


@task
def prune_files() -> None:
    """Removes the drafts of failed runs, and old Data Docs pages."""
    from baliza.orchestration.steps import upkeep_steps

    with this_run() as run:
        upkeep_steps.prune_files(run)


@task
def prune_airflow() -> None:
    """Removes the old runs, asset events and logs of Baliza's DAGs."""
    from baliza.orchestration.steps import upkeep_steps

    with this_run() as run:
        upkeep_steps.prune_airflow(run)


# Shorthands that make all of a DAG's tasks in one call. Users' copies of DAG files import them.


def report_tasks(report: str, order: Sequence[str | Sequence[str]], schedule: str = "") -> None:
    """Makes and chains all of a report's tasks. Stages that are listed together in `order` run side by side."""
    tasks = ReportTasks(report, schedule)
    computed = []
    levels = []
    for level in order:
        if isinstance(level, str):
            alone = tasks.compute(level)
            computed.append(alone)
            levels.append(alone)
        else:
            side_by_side = [tasks.compute(stage) for stage in level]
            computed.extend(side_by_side)
            levels.append(side_by_side)
    chain(tasks.fetch_inputs(), tasks.earlier_years(), tasks.gate_inputs(), *levels)
    chain(tasks.gate_prices(*computed), tasks.publish(), tasks.sum_up())


def ingest_tasks(source: str) -> None:
    """Makes and chains a source's two tasks: fetch, then gate."""
    chain(fetch_source(source), gate_source(source))


def single_task(name: str, *outlets: Asset) -> None:
    """Makes the upkeep task with this id, and adds `outlets` to its own."""
    upkeep = {"take_inbox": take_inbox, "restate": restate, "watch": watch}
    made = upkeep[name](*outlets)
    if name == "watch":
        run_missed_days(made)

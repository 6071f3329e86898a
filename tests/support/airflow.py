"""Drives a running Airflow through its REST API."""

import csv
import os
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest
import requests

from baliza import clock
from baliza.calendars.days import brasilia_date
from tests.support.feeds import KEY
from tests.support.needs import shared

# One group runs in one test process, so there is never more than one Airflow.
ONE_AIRFLOW_AT_A_TIME = [pytest.mark.slow, pytest.mark.xdist_group("airflow")]


def closing_brazil_now():
    """A catalog override under which no Brazilian report has a scheduled run to start, whatever the time."""
    today = brasilia_date(clock.now())
    return f"closures: {{brazil: {[str(today + timedelta(days=days)) for days in (-1, 0, 1)]}}}"


class Operator:
    def __init__(self, api, processes):
        self.api, self.wait_until = api, processes.wait_until

    def start_backfill(self, dag_id, first, last, reprocess="none"):
        self.api.set_paused(dag_id, False)
        body = {"dag_id": dag_id, "from_date": f"{first}T00:00:00Z", "to_date": f"{last}T23:59:00Z"}
        self.api.call("POST", "backfills", body | {"reprocess_behavior": reprocess})

    def backfilled(self, dag_id, first, last):
        """Waits for the backfill's runs to end. Returns the state of each day's run."""
        self.wait_until(lambda: not self.has_runs_going(dag_id), f"the backfill of {dag_id}", 600)
        # Airflow takes up to 30 s to close a backfill that has ended, and refuses the DAG another until then.
        for backfill in self.api.call("GET", f"backfills?dag_id={dag_id}")["backfills"]:
            with suppress(requests.HTTPError):  # it is closed already
                self.api.call("PUT", f"backfills/{backfill['id']}/cancel")
        return {day: run["state"] for day, run in self.runs(dag_id, first, last).items()}

    def backfill(self, dag_id, first, last, reprocess="none"):
        self.start_backfill(dag_id, first, last, reprocess)
        return self.backfilled(dag_id, first, last)

    def runs(self, dag_id, first, last):
        found = self.api.call("GET", f"dags/{dag_id}/dagRuns?run_type=backfill&order_by=logical_date")["dag_runs"]
        return {run["logical_date"][:10]: run for run in found if first <= run["logical_date"][:10] <= last}

    def triggered(self, dag_id, **conf):
        run_id = self.api.trigger(dag_id, conf)
        return self.wait_until(lambda: self.api.ended_run(dag_id, run_id), f"a run of {dag_id}", 600)

    def cleared(self, run, *task_ids, downstream):
        """Clears tasks of a run that has ended, and returns the run once it has ended again."""
        dag_id, run_id = run["dag_id"], run["dag_run_id"]
        body = {"dag_run_id": run_id, "task_ids": task_ids, "include_downstream": downstream}
        self.api.call("POST", f"dags/{dag_id}/clearTaskInstances", body | {"dry_run": False, "only_failed": False})
        return self.wait_until(lambda: self.api.ended_run(dag_id, run_id), f"the cleared run of {dag_id}", 600)

    def last_nights_clean_up(self):
        """Unpauses `maintenance`, which starts last night's run. Returns that run once it has ended."""
        self.api.set_paused("maintenance", False)
        self.wait_until(lambda: self.all_runs("maintenance"), "the clean-up")
        self.at_rest("maintenance")
        return self.all_runs("maintenance")[0]

    def all_runs(self, dag_id):
        return self.api.call("GET", f"dags/{dag_id}/dagRuns?order_by=id&limit=100")["dag_runs"]

    def has_runs_going(self, dag_id):
        return bool(self.api.call("GET", f"dags/{dag_id}/dagRuns?state=queued&state=running&limit=1")["dag_runs"])

    def at_rest(self, *dag_ids):
        """Waits until none of these DAGs has a run going, or an event to run for."""

        def is_busy(dag_id):
            waiting = self.api.call("GET", f"dags/{dag_id}/assets/queuedEvents")["queued_events"]
            return waiting or self.has_runs_going(dag_id)

        self.wait_until(lambda: not any(map(is_busy, dag_ids)), f"the runs of {dag_ids}", 600)

    def pause_all(self):
        """Lets every run end, and pauses every DAG."""
        dag_ids = [dag["dag_id"] for dag in self.api.call("GET", "dags?paused=false")["dags"]]
        self.at_rest(*dag_ids)
        for dag_id in dag_ids:
            self.api.set_paused(dag_id, True)
        # A schedule or a watcher may have started a task just before the pause.
        at_work = "dags/~/dagRuns/~/taskInstances?state=queued&state=running"
        self.wait_until(lambda: not self.api.call("GET", at_work)["task_instances"], "the last tasks")

    def dag(self, dag_id):
        return self.api.call("GET", f"dags/{dag_id}")

    def parse_again(self, *dag_ids):
        """Has Airflow read these DAGs' files again, and waits until it has."""
        before = [self.dag(dag_id) for dag_id in dag_ids]
        for dag in before:
            self.api.request_parsing(dag["dag_id"])

        def is_parsed(dag):
            return self.dag(dag["dag_id"])["last_parsed_time"] != dag["last_parsed_time"]

        self.wait_until(lambda: all(map(is_parsed, before)), f"reading the files of {dag_ids}")

    def instances(self, run):
        path = f"dags/{run['dag_id']}/dagRuns/{run['dag_run_id']}/taskInstances?order_by=map_index"
        return self.api.call("GET", path)["task_instances"]

    def tasks(self, run):
        return {task["task_id"]: task for task in self.instances(run)}

    def red_tasks(self, run):
        return {name for name, task in self.tasks(run).items() if task["state"] not in ("success", "skipped")}

    def of_task(self, run, task_id, what):
        return self.api.call("GET", f"dags/{run['dag_id']}/dagRuns/{run['dag_run_id']}/taskInstances/{task_id}/{what}")

    def events(self, uri):
        """The extras of an asset's events, oldest first."""
        (asset,) = [each for each in self.api.call("GET", f"assets?uri_pattern={uri}")["assets"] if each["uri"] == uri]
        found = self.api.call("GET", f"assets/events?asset_id={asset['id']}&order_by=timestamp&limit=100")
        return [event["extra"] for event in found["asset_events"]]


def drop(desk, path, content):
    """Puts a file in the inbox with an old time, so that the inbox does not wait for it to finish arriving."""
    staged = desk.file(content)
    os.utime(staged, (0, 0))
    target = desk.home / "inbox" / path
    target.parent.mkdir(parents=True, exist_ok=True)
    staged.rename(target)


def load_the_gas_case(desk):
    for kind in ("contracts", "quotes"):
        desk("load", kind, shared(f"cases/gas-power/{kind}.csv"))


def assert_holds_the_gas_case(desk, first, last):
    def by_key(rows):
        return {
            tuple(row[name] for name in KEY): row["value"] if row["value"] == "absent" else Decimal(row["value"])
            for row in rows
        }

    rows = csv.DictReader(shared("cases/gas-power/expected.csv").read_text().splitlines())
    expected = by_key(row for row in rows if first <= row["date"] <= last)
    published = by_key(desk.rows("prices", "--from", first, "--to", last))
    assert len(expected) > 40
    assert {key: published.get(key, "absent") for key in expected} == expected

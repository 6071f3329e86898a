"""Watches the desk twice an hour, and pings the heartbeat.

It alerts on stale sources, missed publications and catalog tables that are about to run out. After downtime, it starts
each report's DAG for the days that were missed, unless that DAG is paused.
"""

from airflow.sdk import CronTriggerTimetable

from baliza.orchestration.dags import baliza_dag
from baliza.orchestration.tasks import run_missed_days, watch

with baliza_dag("freshness", CronTriggerTimetable("5,35 * * * *", timezone="UTC"), __doc__, "upkeep", dated=False):
    missed = watch()
    run_missed_days(missed)

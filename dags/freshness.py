"""Alerts on stale sources and missed publications, twice an hour.

Each is alerted once. The limits are under `sources` in the catalog. It also renders new Data Docs pages.
"""

from airflow.sdk import CronTriggerTimetable

from baliza.orchestration.dags import baliza_dag
from baliza.orchestration.tasks import watch

with baliza_dag("freshness", CronTriggerTimetable("5,35 * * * *", timezone="UTC"), __doc__, "upkeep", dated=False):
    watch()

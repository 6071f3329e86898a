"""Cleans up after Baliza each night. Prices, raw files and the audit trail are never pruned.

`prune_airflow` keeps `BALIZA_KEEP_RUNS_DAYS` of runs and logs, and touches only DAGs tagged `baliza`. It is skipped
unless `BALIZA_AIRFLOW_DB_URL` is set, as it is under `baliza up` and Compose.
"""

from airflow.sdk import CronTriggerTimetable

from baliza.orchestration.dags import baliza_dag
from baliza.orchestration.tasks import prune_airflow, prune_files

nightly = CronTriggerTimetable("20 3 * * *", timezone="America/Sao_Paulo")

with baliza_dag("maintenance", nightly, __doc__, "upkeep", dated=False):
    prune_files()
    prune_airflow()

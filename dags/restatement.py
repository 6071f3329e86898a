"""Restates the published days that a late or revised input bears on.

New inputs and prices wake it, and it also runs every five minutes. It finds its work in the store, so a missed
wake-up loses nothing and it needs no backfill. Whoever may edit this DAG is an editor on the desk.
"""

from airflow.sdk import AssetOrTimeSchedule, CronTriggerTimetable

from baliza.orchestration.dags import INPUTS, PRICES, baliza_dag
from baliza.orchestration.tasks import restate
from baliza.settings import EDITORS_DAG

schedule = AssetOrTimeSchedule(timetable=CronTriggerTimetable("*/5 * * * *", timezone="UTC"), assets=INPUTS | PRICES)

with baliza_dag(EDITORS_DAG, schedule, __doc__, "upkeep", dated=False):
    restate()

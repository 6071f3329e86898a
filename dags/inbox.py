"""Takes the files dropped in the inbox, every minute.

Drop a file in the folder of its kind, such as `inbox/deals` or `inbox/pld`. It is archived, removed from the folder,
gated and stored. A file that is refused raises an alert with its bad rows.
"""

from airflow.sdk import CronTriggerTimetable

from baliza.orchestration.dags import baliza_dag
from baliza.orchestration.tasks import take_inbox

with baliza_dag("inbox", CronTriggerTimetable("* * * * *", timezone="UTC"), __doc__, "upkeep", dated=False):
    take_inbox()

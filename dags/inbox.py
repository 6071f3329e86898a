"""Takes the files dropped in the inbox, when there are any.

Drop a file in the folder of its kind, such as `inbox/deals` or `inbox/pld`. It is archived, gated and stored, and moves
to `done` or `refused`. A file that is refused raises an alert with its bad rows.

The triggerer watches the folder. It starts within two minutes after this DAG is unpaused.
"""

from airflow.sdk import AssetAny

from baliza.orchestration.assets import DROPPED_FILES
from baliza.orchestration.dags import baliza_dag
from baliza.orchestration.tasks import take_inbox

with baliza_dag("inbox", AssetAny(DROPPED_FILES), __doc__, "upkeep", dated=False):
    take_inbox()

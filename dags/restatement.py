"""Restates the published days that a late or revised input bears on.

New inputs and prices wake it, and so does any other write to the store. It finds its work in the store, so a missed
wake-up loses nothing and it needs no backfill. Whoever may edit this DAG is an editor on the desk.
"""

from airflow.sdk import AssetAny

from baliza.orchestration.assets import INPUTS, NEW_WRITES, PRICES
from baliza.orchestration.dags import baliza_dag
from baliza.orchestration.tasks import restate
from baliza.settings import EDITORS_DAG

with baliza_dag(EDITORS_DAG, AssetAny(INPUTS, PRICES, NEW_WRITES), __doc__, "upkeep", dated=False):
    restate()

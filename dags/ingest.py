"""One ingest DAG for each source, on the cadence of its publisher."""

from airflow.sdk import CronTriggerTimetable

from baliza.kinds import SOURCES, sources_in_use
from baliza.orchestration.dags import baliza_dag, catalog
from baliza.orchestration.tasks import ingest_tasks

NOTES = """Fetches, gates and stores `{source}`. {why}

`gate` is skipped when there is nothing new, and red when the download failed or was blocked. If the site refuses
scripts, download the file in a browser and drop it in the inbox folder `{source}`.
"""

in_use = sources_in_use(catalog())

for source in SOURCES.values():
    if source.feed is None:
        continue  # loaded by hand: the inbox DAG takes its files
    cadence = source.feed.cadence
    schedule = CronTriggerTimetable(cadence.cron, timezone="America/Sao_Paulo") if source in in_use else None
    with baliza_dag(source.dag_id, schedule, NOTES.format(source=source.name, why=cadence.reason), "ingest"):
        ingest_tasks(source.name)

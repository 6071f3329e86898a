"""One ingest DAG for each source, on the cadence of its publisher."""

from airflow.sdk import CronTriggerTimetable

from baliza.orchestration.dags import baliza_dag, catalog
from baliza.orchestration.tasks import ingest_tasks

NOTES = """Fetches, gates and stores `{source}`. {why}

`gate` is skipped when there is nothing new, and red when the download failed or was blocked. If the site refuses
scripts, download the file in a browser and drop it in the inbox folder `{source}`.
"""

# Brasília time.
CADENCES = {
    "ptax": ("20 13,14,16,18 * * 1-5", "The close comes just after 13:00, and has come as late as 17:51."),
    "igpm": ("0 10 * * 1-5", "FGV releases it on the month's second-to-last business day."),
    "ipca": ("5 10 * * 1-5", "IBGE releases it near the 10th."),
    "pld": ("30 8,21 * * *", "CCEE posts tomorrow's prices in the evening."),
    "cvu": ("30 19 * * *", "ONS refreshes the file at 12:00 and 19:00."),
    "dispatch": ("0 6 * * 6", "It links each plant's code to the register."),
    "capacity": ("10 6 * * 6", "It gives each plant's fuel."),
    "petrobras": ("0 9,17 * * *", "Posted prices are taken at about 17:00."),
    "acelen": ("2 17 * * 1-5", "Posted prices are taken at about 17:00."),
    "ream": ("4 17 * * 1-5", "Posted prices are taken at about 17:00."),
    "transport": ("0 7 * * 1-5", "Tariffs change mostly in January."),
    "fred": ("0 15 * * 1-5", "Its daily prices arrive up to a week late."),
    "eia": ("10 15 * * 3,4", "EIA releases a week of prices on Wednesday."),
    "anp-gas": ("20 6 * * 6", "ANP's prices come two to three months late."),
    "cbio": ("10 9,17,21 * * 1-5", "The day's trades may be posted after the cut-off, and then restate it."),
}

for source, (cron, why) in CADENCES.items():
    schedule = CronTriggerTimetable(cron, timezone="America/Sao_Paulo") if source in catalog().enabled_sources else None
    with baliza_dag(f"ingest_{source.replace('-', '_')}", schedule, NOTES.format(source=source, why=why), "ingest"):
        ingest_tasks(source)

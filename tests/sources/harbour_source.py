"""Two sources as another package would declare them. The publisher and its figures are made up for the tests."""

from datetime import timedelta

from baliza.plugin import Cadence, Column, Feed, GateRules, Norm, Observation, Source, between, read_table

COLUMNS = [Column("date", "date", need="value"), Column("fee", "number", need="value")]


def fetch(client, catalog, first, last):
    yield client.need("fees.csv", "fees.csv")


def observation(row):
    return Observation(day=row["date"], row=row["row"], series="harbour.fee", value=row["fee"])


def parse(upload):
    return read_table(upload.content, COLUMNS, observation)


def norm(norms, row):
    return Norm(row.value, bounds=between(10, 90))


FEES = Source(
    name="harbour-fees",
    title="Harbour fees",
    credit="An example harbour",
    feed=Feed(
        publisher="harbour",
        url="https://harbour.invalid",
        fetch=fetch,
        brings="everything",
        cadence=Cadence(cron="0 8 * * 1", reason="Fees are posted on Mondays."),
        good_for=timedelta(hours=1),
    ),
    parse=parse,
    gate=GateRules(norm=norm),
    stale_after=timedelta(days=10),
)
DUES = Source(
    name="harbour-dues", title="Harbour dues", credit="An example harbour", parse=parse, gate=GateRules(norm=norm)
)

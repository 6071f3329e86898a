"""Other publishers' figures, and the days on which they say that they came out."""

from datetime import date

from baliza.records.benchmarks import Observation
from baliza.records.fact import Fact, topic_of


class Reference(Observation):
    """One figure, under its `reference.*` name, and dated the last day of the period that it is about."""

    sort = "reference"
    period: str = ""  # a RIN's vintage

    @property
    def topic(self) -> str:
        return topic_of(self.series, self.period)


class ReferencePosting(Fact, kw_only=True):
    """The day on which a source says that it posted the figures dated `day`."""

    sort = "reference-posting"
    source: str
    posted_on: date

    @property
    def topic(self) -> str:
        return self.source

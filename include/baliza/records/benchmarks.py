"""Dated values of a series: public observations, licensed quotes, exchange rates and other publishers' figures."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from baliza.records.fact import Fact, topic_of


class Observation(Fact):
    """One value of a public series, under the publisher's own id."""

    sort = "observation"
    series: str
    value: Decimal

    @property
    def topic(self) -> str:
        return self.series


class Quote(Fact):
    sort = "quote"
    series: str
    value: Decimal
    period: str = ""

    @property
    def topic(self) -> str:
        return topic_of(self.series, self.period)


class Bulletin(Fact):
    """A PTAX sell rate: the close, or one of the polls before it."""

    sort = "bulletin"
    label: Literal["close", "poll"]
    stamp: datetime
    value: Decimal

    @property
    def topic(self) -> str:
        return self.label

    @property
    def key(self) -> str:
        return f"close|{self.day}" if self.label == "close" else f"poll|{self.stamp:%Y-%m-%dT%H:%M}"


class Reference(Observation):
    """Another publisher's figure, under its `reference.*` name. Its `day` is the last of the period it covers."""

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

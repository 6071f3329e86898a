"""Dated values of a series: public observations, licensed quotes, exchange rates and other publishers' figures."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Literal

from baliza.records.fact import Fact, topic_of

UNSTAMPED = time(23, 59)  # given to a close whose file has no time of day
IPEADATA = ".ipeadata"  # after an index's name, for its figures by the second route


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


class CurvePoint(Fact):
    """What the desk's curve of `day` expects of a series in a month: a benchmark's mean, or an index's rate."""

    sort = "curve"
    series: str
    period: str
    value: Decimal

    @property
    def topic(self) -> str:
        return topic_of(self.series, self.period)


class OutlookPoint(CurvePoint):
    """The same from EIA's outlook. Its `day` is the one on which the edition came out."""

    sort = "outlook"


class Bulletin(Fact):
    """A PTAX sell rate: the close, or one of the polls before it."""

    sort = "bulletin"
    label: Literal["close", "poll"]
    stamp: datetime
    value: Decimal

    @property
    def is_stamped(self) -> bool:
        return self.stamp.time() != UNSTAMPED

    def confirms(self, stored: Fact) -> bool:
        return isinstance(stored, Bulletin) and stored.value == self.value

    def adds_nothing_to(self, stored: Fact) -> bool:
        return self.confirms(stored) and not self.is_stamped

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

"""The editions that a run could not write to the output folder."""

from datetime import date

from baliza.records.fact import Fact


class OwedEditions(Fact, kw_only=True):
    """The days of one report whose folders are still to be written. It changes no price."""

    sort = "owed-editions"
    report: str
    days: tuple[date, ...] = ()

    @property
    def key(self) -> str:
        return self.report

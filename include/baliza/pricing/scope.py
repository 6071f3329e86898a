"""What one run is asked to work out."""

from datetime import date, datetime

from msgspec import Struct

from baliza.records.line import Line


class Scope(Struct, frozen=True):
    """All that a run needs besides the store. It is kept with the run, for replay."""

    report: str
    stages: tuple[str, ...]
    first: date
    last: date
    now: datetime
    sign_off: str
    catalog: str  # its version
    seen: int  # the last write that the run could see
    blocked: frozenset[tuple[str, str, str, date]] = frozenset()  # series, period, unit and day, by the price gate

    def blocks(self, line: Line, day: date) -> bool:
        """Whether the price gate has blocked the line. It blocks all the fields of a price together."""
        return (line.series, line.period, line.unit, day) in self.blocked

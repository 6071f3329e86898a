"""A row of a publisher's history that cannot be read."""

from baliza.records.fact import Fact


class BadRow(Fact):
    """Its day is known, so only that day need go to quarantine. It is never stored."""

    sort = "bad-row"
    cause: str
    part: str = ""  # of the file, such as one series, where its other parts can be stored for that day

    @property
    def key(self) -> str:
        return f"bad|{self.part}|{self.row}|{self.cause}|{self.day}"

"""Where the emailing of one edition stands."""

from datetime import datetime
from typing import Literal

from baliza.records.fact import Fact


class Mailing(Fact, kw_only=True):
    """The emailing of one edition in one language. Its `day` is the edition's. It changes no price."""

    sort = "mailing"
    report: str
    edition: str
    language: str
    corrected_in: int  # the write of the last correction that the message carries, or 0
    is_repeat: bool  # the recipients already have an earlier version of the edition
    state: Literal["sending", "failed", "sent"]
    since: datetime  # the first try at this version
    at: datetime  # the latest try
    settled: tuple[str, ...] = ()  # hashes of the addresses that have this version, or that refused it for good

    @property
    def topic(self) -> str:
        return f"{self.report}|{self.edition}|{self.language}"

"""What editors and operators did: rulings, approvals, corrections, commentary and API keys."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal

import msgspec

from baliza.messages import Text
from baliza.names import slug
from baliza.records.fact import Fact
from baliza.records.line import Line
from baliza.records.submissions import Submission


class Act(Fact):
    """Something an editor or operator did, with the author and the reason. The time is that of its write."""

    author: str
    reason: Text  # the author's own words, or a message where Baliza acted
    series: str


class Judgement(Act, kw_only=True):
    """An editor's own low and high for an assessment."""

    sort = "judgement"
    low: Decimal
    high: Decimal
    period: str = ""
    fallback_only: bool = False  # serves only if there is no deal, bid or offer

    @property
    def key(self) -> str:
        return PriceAct.key_of(self.series, self.period, self.day)


class Ruling(Act, kw_only=True):
    """Admits or excludes a deal or a freight rate. An empty series means every market.

    Its `day` is the trade date: the earliest, if the deal's sources disagree.
    """

    sort = "ruling"
    submission_id: str = msgspec.field(name="report")
    submission_write_id: int = msgspec.field(name="report_entry")
    admit: bool
    # The first two releases stored none of these three.
    submission_sort: str = ""
    fingerprint: str = ""  # of the submission as the editor saw it
    others: tuple[str, ...] = ()  # the deal's other submissions at the time

    @classmethod
    def on(cls, submission: Submission, others: Sequence[Submission] = (), **fields: Any) -> "Ruling":
        return cls(
            day=min(each.day for each in (submission, *others)),
            submission_id=submission.key,
            submission_write_id=submission.write_id,
            submission_sort=submission.sort,
            fingerprint=submission.fingerprint,
            others=tuple(each.key for each in others),
            **fields,
        )

    @staticmethod
    def key_of(submission_id: str, series: str, submission_sort: str) -> str:
        return f"{submission_id}|{series}|{submission_sort}"

    @property
    def key(self) -> str:
        return self.key_of(self.submission_id, self.series, self.submission_sort)

    def was_made_on(self, version: Submission) -> bool:
        """Whether this is the version of the submission that the editor saw."""
        if self.fingerprint:
            return self.fingerprint == version.fingerprint
        return self.submission_write_id == version.write_id


class Approval(Act, kw_only=True):
    sort = "approval"
    period: str
    seen: str  # the values that the editor saw

    @property
    def key(self) -> str:
        return PriceAct.key_of(self.series, self.period, self.day)


class LineAct(Act, kw_only=True):
    """An act on one field of a price."""

    period: str
    field: str
    unit: str
    value: Decimal

    @property
    def line(self) -> Line:
        return Line(self.series, self.period, self.field, self.unit)

    @staticmethod
    def key_of(line: Line, day: date) -> str:
        return "|".join((*line, str(day)))

    @property
    def key(self) -> str:
        return self.key_of(self.line, self.day)


class Correction(LineAct, kw_only=True):
    sort = "correction"
    category: str
    flags: str | None = None  # the new flags of the whole price, if a reassessment has set them
    reassessed_with: str = ""  # for a reassessment, the version of the catalog that it used
    second: str = ""  # the second person, where the desk requires one


class Release(LineAct, kw_only=True):
    """Lets one value past the price gate."""

    sort = "release"


class PriceAct(Act, kw_only=True):
    """An act on all the fields of one price."""

    period: str

    @staticmethod
    def key_of(series: str, period: str, day: date) -> str:
        return f"{series}|{period}|{day}"

    @property
    def key(self) -> str:
        return self.key_of(self.series, self.period, self.day)


class Retraction(PriceAct, kw_only=True):
    """Withdraws a published price. A later correction brings it back."""

    sort = "retraction"
    category: str
    reassessed_with: str = ""  # for a reassessment that found no submission left, the catalog's version
    second: str = ""


class Proposal(PriceAct, kw_only=True):
    """A correction that waits for a second person. Its write's id is its number."""

    sort = "proposal"
    corrections: tuple[Correction, ...] = ()
    retractions: tuple[Retraction, ...] = ()
    rulings: tuple[Ruling, ...] = ()  # on the submissions of a reassessed price
    state: Literal["open", "seconded", "declined"] = "open"
    fingerprint: str = ""  # tells the proposals of one price apart; the first releases kept one for each price

    @property
    def key(self) -> str:
        return f"{super().key}|{self.fingerprint}" if self.fingerprint else super().key


class SetAside(PriceAct, kw_only=True):
    """Keeps a pending price back until an editor approves it."""

    sort = "set-aside"


class Amendment(Act, kw_only=True):
    """Says who amended or cancelled a deal on the desk, and why. The deal's new version is a one-row file."""

    sort = "amendment"
    series: str = ""
    submission_id: str
    changes: tuple[tuple[str, str, str], ...] = ()  # each column, with its old and its new cell
    cancels: bool = False

    @property
    def key(self) -> str:
        return self.submission_id


class Waiver(PriceAct, kw_only=True):
    """Records that a run with a looser sign-off setting published a pending assessment."""

    sort = "waiver"
    seen: str  # its values
    run_saw: int  # the last write that the run could see


class Commentary(Act, kw_only=True):
    """Plain text, in either language or both. A later version replaces it, and an empty one takes it down."""

    sort = "commentary"
    series: str = ""
    report: str
    english: str = ""
    portuguese: str = ""

    @property
    def topic(self) -> str:
        return self.report

    def text_in(self, language: str) -> str:
        """The commentary in this language, or in the other one if that is all there is."""
        if language == "pt":
            return self.portuguese or self.english
        return self.english or self.portuguese


class ApiKey(Act, kw_only=True):
    """The issue of a named key, or its revocation. The secret itself is stored nowhere."""

    sort = "api-key"
    series: str = ""
    name: str
    digest: str  # the secret's SHA-256
    revoked: bool = False

    @property
    def key(self) -> str:
        return slug(self.name)

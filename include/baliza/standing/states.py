"""The states that a price can be in, and the words for each."""

from collections.abc import Mapping, Set
from datetime import date
from typing import Literal, NamedTuple, get_args

from baliza.kinds import KINDS
from baliza.messages import Text, message

# A price that could be in two states is in the earlier one.
PriceState = Literal[
    "waits-for-file",
    "stopped",
    "download-failed",
    "too-old",
    "in-doubt",
    "pending",
    "waits-for-price",
    "withdrawn",
    "not-supplied",
    "lacks-price",
    "no-price",
    "not-run",
    "not-due",
    "published",
]
PRICE_STATES: tuple[PriceState, ...] = get_args(PriceState)
# Something is wrong in these, so they turn a run red and make `baliza status` fail.
BLOCKED: tuple[PriceState, ...] = ("waits-for-file", "stopped")
SHORT: tuple[PriceState, ...] = ("download-failed", "too-old", "in-doubt")
FAULTS = (*BLOCKED, *SHORT)
HELD: tuple[PriceState, ...] = ("pending", "waits-for-price")
# An ordinary desk has many of these: it does not buy every quote or cover every market.
ROUTINE: tuple[PriceState, ...] = ("not-supplied", "lacks-price")


class Why(NamedTuple):
    """A state, and what it comes down to."""

    state: PriceState
    subject: Text = ""  # the input or the other price
    detail: Text = ""
    kind: str = ""  # of the file that is in quarantine, that could not be downloaded, or that would bring the input
    gate: int = 0  # at which that file waits
    since: date | None = None  # the date of a too old input's last value, or of an awaited price that no run gave

    def brief(self) -> Text:
        """Says why in words that anyone may read, and that are the same for every day of one cause."""
        subject = _named(self.subject)
        kind = _named(self.kind)
        match self.state:
            case "waits-for-file" if subject:
                return message(
                    "standing-input-in-quarantine",
                    "lacks {input}: waiting for a file in quarantine ({kind}, gate {gate})",
                    input=subject,
                    kind=self.kind,
                    gate=self.gate,
                )
            case "waits-for-file":
                return message(
                    "standing-waits-for-file",
                    "waiting for a file in quarantine ({kind}, gate {gate})",
                    kind=kind,
                    gate=self.gate,
                )
            case "stopped" if subject:
                return message("standing-on-stopped", "built on {price}, which the price gate stopped", price=subject)
            case "stopped":
                return message("standing-stopped", "stopped by the price gate")
            case "download-failed":
                return message("standing-download-failed", "lacks {kind}: the download failed", kind=kind)
            case "too-old":
                return message("standing-too-old", "{input} is too old", input=subject)
            case "in-doubt":
                return message("standing-in-doubt", "{input} is in doubt", input=subject)
            case "pending":
                return message("standing-pending", "waiting for sign-off")
            case "waits-for-price" if not subject:
                return message("standing-waits-for-a-price", "waiting for a pending price")
            case "waits-for-price" if self.since:
                return message(
                    "standing-waits-for-run", "waiting for {price}, which no run has given yet", price=subject
                )
            case "waits-for-price":
                return message("standing-waits-for-price", "waiting for {price}, which is pending", price=subject)
            case "withdrawn":
                return message("standing-withdrawn", "it was withdrawn")
            case "not-supplied" | "lacks-price" | "no-price" if subject:
                return message("standing-lacks", "lacks {input}", input=subject)
            case "not-supplied" | "lacks-price" | "no-price":
                return message("standing-no-price", "its run gave it no price")
            case "not-run":
                return message("standing-not-run", "no run has worked it out")
            case "not-due":
                return message("standing-not-due", "it is not due")
            case "published":
                return message("standing-published", "it is published")

    def in_full(self, *, for_editors: bool = True) -> Text:
        """Says why, with the detail. That may name a gas contract or a held deal, which only editors may see."""
        is_confidential = self.subject == "contracts" or self.state == "pending"
        if not self.detail or (is_confidential and not for_editors):
            return self.brief()
        if self.state in ("too-old", "in-doubt"):
            return message(
                "standing-lacks-since", "lacks {input}: {detail}", input=_named(self.subject), detail=self.detail
            )
        return message("standing-with-detail", "{why}: {detail}", why=self.brief(), detail=self.detail)


class Standing(NamedTuple):
    """The prices of one report that are not out for one reason."""

    why: Why
    days_of: Mapping[tuple[str, str], Set[date]]  # by series and period; an empty period stands for any

    @property
    def series(self) -> list[str]:
        return sorted({series for series, _ in self.days_of})

    @property
    def days(self) -> set[date]:
        return set().union(*self.days_of.values())


def _named(subject: Text) -> Text:
    """Gives a kind of file its title."""
    return KINDS[subject].named if isinstance(subject, str) and subject in KINDS else subject

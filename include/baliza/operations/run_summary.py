"""What a run published and what it did not, in words that any of Airflow's viewers may read."""

from collections import Counter
from datetime import date
from typing import Literal

import msgspec

from baliza.calendars.days import span_text
from baliza.ingest import quarantine
from baliza.pricing.drafts import Gap
from baliza.runs.compute import RunOutcome
from baliza.workspace import Workspace

Cause = Literal["gate", "quarantine", "age", "sign-off", "lack"]
_FAILURES = ("gate", "quarantine", "age")
_MOST_LINES = 12


class UnpublishedSeries(msgspec.Struct):
    """Series that did not go out for one cause. A gap's detail may name a contract, so it is not kept."""

    cause: Cause
    subject: str
    series: int
    first: date
    last: date

    def text(self) -> str:
        count = self.series
        days = span_text(self.first, self.last)
        subject = self.subject
        wordings = {
            "gate": f"{count} series stopped by the price gate ({days})",
            "quarantine": f"{count} series stopped by a {subject} file in quarantine ({days})",
            "age": f"{count} series stopped, as {subject} is too old ({days})",
            "sign-off": f"{count} series wait for sign-off ({days})",
            "lack": f"{count} series lack {subject} ({days})",
        }
        return wordings[self.cause]


class Summary(msgspec.Struct):
    """What a run, or one chunk of a run, published and left out."""

    first: date
    last: date
    written: dict[str, int]  # by status
    unchanged: int
    left_out: list[UnpublishedSeries]

    @property
    def failures(self) -> list[UnpublishedSeries]:
        """The causes that turn a run red. A wait for sign-off does not, nor does an input that the desk never had."""
        return [each for each in self.left_out if each.cause in _FAILURES]

    def text(self) -> str:
        """Writes the summary in Markdown, with the failures first."""
        counts = ", ".join(f"{count:,} {status}" for status, count in self.written.items()) or "nothing new"
        lines = [f"{span_text(self.first, self.last)}: published {counts}; {self.unchanged:,} unchanged."]
        ordered = sorted(self.left_out, key=lambda each: (each.cause not in _FAILURES, each.cause == "lack"))
        if ordered:
            lines.append("\nNot published:")
            lines += [f"- {each.text()}" for each in ordered[:_MOST_LINES]]
        if len(ordered) > _MOST_LINES:
            lines.append(f"- and {len(ordered) - _MOST_LINES} more causes: see the desk")
        return "\n".join(lines)


def _unpublished(workspace: Workspace, gap: Gap) -> UnpublishedSeries:
    subject = str(gap.subject)
    cause: Cause
    if gap.cause == "blocked":
        cause = "gate"
    elif gap.cause == "pending":
        cause = "sign-off"
    elif gap.cause == "quarantine":
        cause = "quarantine"
        subject = "desk"
    elif gap.source and quarantine.has_told(workspace, gap):
        cause = "quarantine"
        subject = gap.source
    elif gap.since:
        cause = "age"
    else:
        cause = "lack"
    return UnpublishedSeries(cause, subject, series=len(gap.series), first=min(gap.days), last=max(gap.days))


def summary_of(workspace: Workspace, outcome: RunOutcome, first: date, last: date) -> Summary:
    left_out = [_unpublished(workspace, gap) for gap in outcome.left_out.gaps if gap.days]
    return Summary(first, last, written=dict(outcome.written), unchanged=outcome.unchanged, left_out=left_out)


def joined(summaries: list[Summary]) -> Summary:
    written: Counter[str] = Counter()
    for each in summaries:
        written.update(each.written)
    return Summary(
        first=min(each.first for each in summaries),
        last=max(each.last for each in summaries),
        written=dict(written),
        unchanged=sum(each.unchanged for each in summaries),
        left_out=[item for each in summaries for item in each.left_out],
    )

"""What a run published and what it did not, in words that any of Airflow's viewers may read."""

from collections import Counter
from datetime import date

import msgspec

from baliza import messages
from baliza.calendars.days import span_text
from baliza.messages import Text, counted_message, grouped, message
from baliza.runs.compute import RunOutcome, written_text
from baliza.standing.query import standings
from baliza.standing.states import FAULTS, PRICE_STATES, PriceState
from baliza.workspace import Workspace

_MOST_LINES = 12


class UnpublishedSeries(msgspec.Struct):
    """Series that did not go out for one cause."""

    state: PriceState
    why: Text
    series: set[str]
    first: date
    last: date

    def text(self) -> Text:
        return counted_message(
            "series-left-out",
            "{count} series ({days}): {why}",
            "{count} series ({days}): {why}",
            count=len(self.series),
            days=span_text(self.first, self.last),
            why=self.why,
        )


class Summary(msgspec.Struct):
    """What a run, or one chunk of a run, published and left out."""

    first: date
    last: date
    written: dict[str, int]  # by status
    unchanged: int
    left_out: list[UnpublishedSeries]  # the gravest first

    @property
    def failures(self) -> list[UnpublishedSeries]:
        """The causes that turn a run red. A wait for sign-off does not, nor does an input that the desk never had."""
        return [each for each in self.left_out if each.state in FAULTS]

    def text(self) -> Text:
        """Writes the summary in Markdown."""
        published = message(
            "run-published",
            "{days}: published {written}; {unchanged} unchanged.",
            days=span_text(self.first, self.last),
            written=written_text(self.written),
            unchanged=grouped(self.unchanged),
        )
        if not self.left_out:
            return published
        items: list[Text] = [message("not-published-heading", "Not published:")]
        items += [each.text() for each in self.left_out[:_MOST_LINES]]
        if (rest := len(self.left_out) - _MOST_LINES) > 0:
            items.append(
                counted_message(
                    "more-causes",
                    "and {count} more cause: see the desk",
                    "and {count} more causes: see the desk",
                    count=rest,
                )
            )
        return messages.joined([published, messages.joined(items, "\n- ")], "\n\n")


def _each_cause_once(left_out: list[UnpublishedSeries]) -> list[UnpublishedSeries]:
    by_cause: dict[Text, UnpublishedSeries] = {}
    for each in sorted(left_out, key=lambda each: PRICE_STATES.index(each.state)):
        same = by_cause.get(each.why, each)
        by_cause[each.why] = UnpublishedSeries(
            same.state,
            same.why,
            series=same.series | each.series,
            first=min(same.first, each.first),
            last=max(same.last, each.last),
        )
    return list(by_cause.values())


def summary_of(workspace: Workspace, outcome: RunOutcome, first: date, last: date) -> Summary:
    found = standings(workspace.database, workspace.plan, outcome.report, first, last, sorted(outcome.stages))
    left_out = [
        UnpublishedSeries(each.why.state, each.why.brief(), set(each.series), min(each.days), max(each.days))
        for each in found
    ]
    return Summary(first, last, dict(outcome.written), outcome.unchanged, left_out=_each_cause_once(left_out))


def joined(summaries: list[Summary]) -> Summary:
    written: Counter[str] = Counter()
    for each in summaries:
        written.update(each.written)
    return Summary(
        first=min(each.first for each in summaries),
        last=max(each.last for each in summaries),
        written=dict(written),
        unchanged=sum(each.unchanged for each in summaries),
        left_out=_each_cause_once([item for each in summaries for item in each.left_out]),
    )

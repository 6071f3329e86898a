"""Finds the means from which a viewer could work out a gas contract's price."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from baliza.calendars.days import DAY, Span, span_text
from baliza.catalog.model import Catalog
from baliza.messages import Reason, Text, column_name, joined, listed
from baliza.pricing.gas.contracts import too_few_to_hide
from baliza.pricing.gas.terms import ContractRows, by_network
from baliza.records.gas import Contract

_GIVEN_AWAY = Reason(
    "contracts-given-away",
    "Viewers can work out {contracts} from {means} ({days}), a mean of too few contracts."
    " Set {column} to yes to hide it from them, or to no.",
)
_GIVEN_AWAY_BY_DIFFERENCE = Reason(
    "contracts-given-away-by-difference",
    "Viewers still see Brazil's mean and other networks' ({days}). One who knows how many contracts each has can"
    " work out the rest from them: {contracts}.",
)


def _steady_spans(rows: Sequence[Contract]) -> list[Span]:
    """Cuts time at each day on which some terms start or end."""
    starts = sorted({day for row in rows for day in (row.day, row.end + DAY)})
    return [Span(first, following - DAY) for first, following in pairwise(starts)]


def _names(contracts: Sequence[Contract]) -> Text:
    return joined(row.contract for row in contracts)


def _exposed(catalog: Catalog, rows: ContractRows, day: date) -> Iterator[tuple[str, Text]]:
    """Yields each mean that gives contracts away on a day, with their names. A difference of means has no name."""
    decided = {row.contract for row in rows.rows if row.confidential is not None}
    in_force = rows.in_force(day)
    hidden = []
    for network, members in by_network(in_force):
        if not too_few_to_hide(catalog, len(members), day):
            continue
        if any(row.contract in rows.confidential for row in members):
            hidden += members
        elif undecided := [row for row in members if row.contract not in decided]:
            yield network, _names(undecided)
    if hidden and too_few_to_hide(catalog, len(hidden), day) and not too_few_to_hide(catalog, len(in_force), day):
        yield "", _names(hidden)


def exposure_notes(catalog: Catalog, contracts: Sequence[Contract]) -> list[Text]:
    """Says which means give a contract away, and on which days. Only editors may read it."""
    rows = ContractRows(contracts)
    spans_of: dict[tuple[str, Text], list[Span]] = defaultdict(list)
    for span in _steady_spans(contracts):
        for exposed in _exposed(catalog, rows, span.first):
            spans = spans_of[exposed]
            if spans and spans[-1].last + DAY == span.first:
                spans[-1] = Span(spans[-1].first, span.last)
            else:
                spans.append(span)
    notes: list[Text] = []
    for (network, names), spans in spans_of.items():
        days = listed(span_text(*span) for span in spans)
        if network:
            means = joined(f"gas.{family}.{network}" for family in ("network", "billed", "next-reset"))
            notes.append(_GIVEN_AWAY(contracts=names, means=means, days=days, column=column_name("confidential")))
        else:
            notes.append(_GIVEN_AWAY_BY_DIFFERENCE(contracts=names, days=days))
    return notes

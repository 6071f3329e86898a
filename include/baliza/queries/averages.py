"""Period averages for settlement: the plain mean of published values, with the days behind it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from baliza.arguments import check_order
from baliza.calendars.days import DAY, Span, add_months, days_between, month_end
from baliza.errors import BalizaError
from baliza.exact import exact_arithmetic, mean, places_of, rounded
from baliza.messages import message
from baliza.pricing.formulas.derived import Republished
from baliza.pricing.model.calculator import Calculator
from baliza.pricing.plan import Plan
from baliza.records.line import Line
from baliza.store import prices, runs
from baliza.store.prices import Price, Selection
from baliza.workspace import Workspace

BY = ("week", "month", "quarter")


class Average(NamedTuple):
    span: Span
    line: Line
    value: Decimal
    flags: str
    used: Sequence[Price]
    lacking: Sequence[date]  # scheduled days with no price, past or still to come


def span_holding(day: date, by: str) -> Span:
    """The whole week, month or quarter that holds the day."""
    if by == "week":
        monday = day - timedelta(days=day.weekday())
        return Span(monday, monday + 6 * DAY)
    if by == "month":
        return Span(day.replace(day=1), month_end(day))
    first = add_months(day, -((day.month - 1) % 3))
    return Span(first, add_months(first, 3) - DAY)


def _span_within(asked: Span, day: date, by: str | None) -> Span:
    if not by:
        return asked
    whole = span_holding(day, by)
    return Span(max(whole.first, asked.first), min(whole.last, asked.last))


def _plan_for(workspace: Workspace, row: Price) -> Plan:
    """Today's plan or, if the series has left the catalog, the plan that published the row."""
    if workspace.plan.calculators_of(row.series):
        return workspace.plan
    return workspace.plan_of(runs.run_of(workspace.database, row.write_id).scope.catalog)


def _lacking(lead: Calculator, period: str, span: Span, used: Sequence[Price]) -> list[date]:
    """The scheduled days that have no price. A delivery month is expected only on the days when the market lists it."""
    priced = {row.date for row in used}
    if lead.schedule.rule.frequency == "weekly":  # a publisher may date a holiday week on another of its days
        priced = {day for row in used for day in days_between(*span_holding(row.date, "week"))}
    unpriced = [day for day in lead.schedule.days(span.first, span.last) if day not in priced]
    is_on_its_calendar = any(period in lead.periods(row.date) for row in used)  # a gas contract may have its own
    if not period or not is_on_its_calendar:
        return unpriced
    return [day for day in unpriced if period in lead.periods(day)]


def _average(plan: Plan, span: Span, line: Line, used: Sequence[Price]) -> Average:
    lead = plan.lead_calculator(line.series)
    values = [row.value for row in used if row.value is not None]
    places = max(map(places_of, values))
    if isinstance(lead, Republished):  # its rows keep every digit quoted, which may be more than its decimals
        places = plan.catalog.decimals_of(line.unit)
    lacking = _lacking(lead, line.period, span, used)
    flags = {flag for row in used for flag in row.flags.split(";") if flag}
    if lacking:
        flags.add("partial")
    with exact_arithmetic():
        value = rounded(mean(values), places)
    return Average(span=span, line=line, value=value, flags=";".join(sorted(flags)), used=used, lacking=lacking)


def averages(workspace: Workspace, selection: Selection, by: str | None = None) -> list[Average]:
    """The mean of each line over the range or, with `by`, over each week, month or quarter within it."""
    if not (selection.first and selection.last):
        raise BalizaError(message("average-needs-dates", "an average needs a first and a last date"))
    if by and by not in BY:
        raise BalizaError(
            message("average-by-unknown", "an average is by week, month or quarter, and not by {by!r}", by=by)
        )
    check_order(selection.first, selection.last)
    asked = Span(selection.first, selection.last)
    groups: dict[tuple[Span, Line], list[Price]] = defaultdict(list)
    for row in prices.latest(workspace.database, selection):
        groups[_span_within(asked, row.date, by), row.line].append(row)
    return [_average(_plan_for(workspace, used[-1]), span, line, used) for (span, line), used in sorted(groups.items())]

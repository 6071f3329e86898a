"""What a reader looks at first, on the desk and in an edition: a series' last price, and the largest moves."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple, get_args

from baliza.exact import HUNDRED, rounded
from baliza.pricing.plan import Plan
from baliza.publish import late_references
from baliza.publish.board import A_WEEK, BoardRow, as_printed, by_line, rows_of
from baliza.publish.curves import front_period
from baliza.store import prices
from baliza.store.database import Database
from baliza.store.prices import Selection

MoveSpan = Literal["day", "week", "longer"]
RECENT = timedelta(days=45)  # longer than the longest gap of any schedule
# Series with these words in their names stand near zero, where a move in percent means nothing.
_DIFFERENCES = {"spread", "differential", "gap"}


class LargeMove(NamedTuple):
    percent: Decimal
    span: MoveSpan
    row: BoardRow


def front_row(rows: Sequence[BoardRow]) -> BoardRow:
    """Picks the front period from one series' rows of a day."""
    by_period = {row.period: row for row in rows}
    return by_period[front_period(by_period, rows[0].day)]


def last_price(
    database: Database, plan: Plan, series: str, day: date, code: str, *, on_the_week: bool = False
) -> BoardRow | None:
    """Returns the series' last price that was out by the day, for its front period, however old it is."""
    newest = prices.last_day_of(database, series, on_or_before=day) if plan.calculators_of(series) else None
    if newest is None:
        return None
    found = list(prices.latest(database, Selection(series, newest - late_references.LONGEST_LAG, newest)))
    if late_references.lags(plan, plan.lead_calculator(series).report):
        out = late_references.OutByDay(database, plan, day)
        found = [as_printed(plan, row) for row in found if out.has(series, row.date)]
    if not found:
        return None
    dated = by_line(found)[series]
    *earlier_days, latest = dated
    before = late_references.week_before(latest, dated) if on_the_week else max(earlier_days, default=date.min)
    rows = list(rows_of(plan, series, dated, [latest], before=before, on_the_week=on_the_week, code=code))
    return front_row(rows) if rows else None


def percent_move(plan: Plan, row: BoardRow) -> Decimal | None:
    """Returns a row's change in percent, unless its price is one of which a percentage means nothing."""
    market = plan.catalog.data.markets.get(row.series)
    is_difference = bool(_DIFFERENCES & set(row.series.split("."))) or bool(market and market.differential)
    if is_difference or row.unit == "pct" or row.value is None or row.earlier is None or not row.change:
        return None
    if row.earlier.value <= 0 or row.value <= 0:
        return None
    return rounded(row.change / row.earlier.value * HUNDRED, 1)


def _span_of(plan: Plan, row: BoardRow) -> MoveSpan:
    assert row.earlier
    schedule = plan.lead_calculator(row.series).schedule
    if schedule.rule.frequency == "daily" and row.earlier.day == schedule.previous(row.day):
        return "day"
    return "week" if (row.day - row.earlier.day).days in A_WEEK else "longer"


def largest_moves(plan: Plan, rows: Iterable[BoardRow]) -> list[LargeMove]:
    """Ranks the new prices' moves over like periods: the day's, then the week's, then those over longer.

    Each section gives one of each, so that one market's prices do not fill the list.
    """
    comparable = [row for row in rows if row.is_fresh and row.compares_like_periods]
    moves = [LargeMove(percent, _span_of(plan, row), row) for row in comparable if (percent := percent_move(plan, row))]
    largest: dict[object, LargeMove] = {}
    for move in sorted(moves, key=lambda move: (get_args(MoveSpan).index(move.span), -abs(move.percent))):
        report = plan.lead_calculator(move.row.series).report
        largest.setdefault((move.span, report, plan.section_of(report, move.row.series)), move)
    return list(largest.values())

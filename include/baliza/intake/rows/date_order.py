"""Settles, for a whole file, whether its dates have the day or the month first."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise

from baliza.errors import FileError
from baliza.intake.columns import DATED, Column
from baliza.intake.files.cells import Cell
from baliza.intake.parse import dates
from baliza.intake.parse.qualifiers import date_order_in
from baliza.intake.read_state import ReadState
from baliza.intake.rows.subtables import Subtable
from baliza.messages import Advice, column_name, message, term

_SHORTEST_RUN = 3
_FRIDAY = 4
_STATE_THE_ORDER = Advice(
    command=message(
        "state-date-order-by-flag",
        "state the order with --dates month-first or --dates day-first, in the header or in a profile",
    ),
    page=message(
        "state-date-order-in-form",
        "state the order in the upload form's field 'Order of dates', in the header or in a profile",
    ),
)
_READ_AS_STATED = {
    "day-first": message("dates-stated-day-first", "dates are read day-first, as stated"),
    "month-first": message("dates-stated-month-first", "dates are read month-first, as stated"),
}


def _stated_order(subtables: Sequence[Subtable], state: ReadState) -> str:
    in_profile = None if state.profile.dates == "consecutive" else state.profile.dates
    orders = {state.dates or in_profile}
    for subtable in subtables:
        orders |= {subtable.noted.clock.dates, *(qualifiers.dates for qualifiers in subtable.qualifiers.values())}
        orders |= {date_order_in(str(cell)) for cell in set(subtable.cells.get("date_format", ()))}
    stated = [order for order in orders if order]
    if len(stated) > 1:
        raise FileError(
            message(
                "date-orders-disagree",
                "its dates are stated both as day first and as month first, by a header, a note or the user",
            )
        )
    return next(iter(stated), "")


def _days(cells: Iterable[Cell], month_first: bool) -> set[date]:
    days = set()
    for cell in cells:
        with suppress(ValueError):
            days.add(dates.read_date(cell, month_first))
    return days


def _has_run(days: set[date], shortest: int = _SHORTEST_RUN) -> bool:
    """Whether so many of the days are consecutive. Monday counts as the day after Friday."""
    length = 1
    for earlier, later in pairwise(sorted(days)):
        longest_step = timedelta(days=3 if earlier.weekday() == _FRIDAY else 1)
        length = length + 1 if later - earlier <= longest_step else 1
        if length >= shortest:
            return True
    return False


def _ambiguous_cells(column: Column, subtables: Sequence[Subtable], state: ReadState) -> set[Cell]:
    """A column's dates that are written as 03/04/2024, without the firsts of months where those are expected."""
    found = set()
    for subtable in subtables:
        for row, cell in zip(subtable.rows, subtable.cells.get(column.name, ()), strict=False):
            if cell not in found and (leading := dates.leading_numbers(cell)):
                first, _ = leading
                is_monthly = column.monthly(row) if callable(column.monthly) else column.monthly
                if first != 1 or (state.is_desk and not is_monthly):
                    found.add(cell)
    return found


def _check_for_run(subtables: Sequence[Subtable], state: ReadState) -> None:
    cells_by_column = [
        _ambiguous_cells(column, subtables, state) for column in state.columns if column.holds in ("date", "moment")
    ]
    if any(_has_run(_days(cells, month_first=False)) for cells in cells_by_column):
        return
    for cells in cells_by_column:
        if _has_run(_days(cells, month_first=True)):
            raise FileError(
                message(
                    "date-order-ambiguous",
                    "dates such as {text!r} are ambiguous: only month first makes them neighbouring days; {advice}",
                    text=min(map(str, cells))[:40],
                    advice=_STATE_THE_ORDER,
                )
            )


def _check_for_months(cells: set[Cell], state: ReadState) -> None:
    """Refuses a history dated 02/01, 03/01 and 04/01, as a US site writes months, unless those are still to come."""
    months = _days(cells, month_first=True)
    fewest = 2 if state.account.profile else _SHORTEST_RUN  # a desk's own table may well hold two days of January
    if len(months) >= fewest and all(day.day == 1 for day in months) and max(months) <= state.received_on:
        raise FileError(
            message(
                "dates-may-be-months",
                "dates such as {text!r} are all the 1st when read month first, as in a monthly export;"
                " download the daily one or, if they are days of January, {advice}",
                text=max(map(str, cells))[:40],
                advice=_STATE_THE_ORDER,
            )
        )


def _order_of_neighbours(cells: set[Cell]) -> str:
    """The order that makes neighbours of a daily history's dates. Refuses them if both orders do, or neither."""
    orders = [order for order in _READ_AS_STATED if _has_run(_days(cells, order == "month-first"), shortest=2)]
    if len(orders) != 1:
        raise FileError(
            message(
                "export-date-order-unknown",
                "dates such as {text!r} could be day first or month first; {advice}",
                text=min(map(str, cells))[:40],
                advice=_STATE_THE_ORDER,
            )
        )
    return orders[0]


def _unproven_order(cells_by_column: dict[str, set[Cell]], subtables: Sequence[Subtable], state: ReadState) -> str:
    """The order of dates that could each be read in both ways."""
    history = {cell for column in state.columns if column.of_history for cell in cells_by_column.get(column.name, ())}
    _check_for_months(history, state)
    if state.profile.dates == "consecutive" and history:
        order = _order_of_neighbours(history)
        note = message(
            "dates-read-as-neighbours", "dates are read {order}, which makes them neighbouring days", order=term(order)
        )
        state.account.note(note)
        return order
    _check_for_run(subtables, state)
    state.account.note(message("dates-assumed-day-first", "dates are read day-first, though none of them proves it"))
    return "day-first"


def _span(days: set[date]) -> timedelta:
    return max(days) - min(days)


def _check_for_swaps(name: str, cells: set[Cell], month_first: bool) -> None:
    """Refuses a column that Excel opened in the wrong date order, so that some dates are swapped and some are text."""
    typed = _days((cell for cell in cells if isinstance(cell, date)), month_first)
    texts = [cell for cell in cells if dates.leading_numbers(cell)] if typed else []
    left = _days(texts, month_first)
    if not left or any(day.day > 12 for day in typed) or any(day.day <= 12 for day in left):
        return
    swapped = {day.replace(month=day.day, day=day.month) for day in typed}
    if _span(swapped | left) < _span(typed | left):
        raise FileError(
            message(
                "dates-swapped-by-excel",
                "{column} mixes Excel's dates with text, and Excel seems to have swapped day and month;"
                " load the original",
                column=column_name(name),
            )
        )


def is_month_first(subtables: Sequence[Subtable], state: ReadState) -> bool:
    cells_by_column = {
        column.name: {cell for subtable in subtables for cell in subtable.cells.get(column.name, ())}
        for column in state.columns
        if column.holds in (*DATED, "time")
    }
    cells = set().union(*cells_by_column.values())
    leading = {pair for cell in cells if (pair := dates.leading_numbers(cell))}
    if not leading:
        return False
    if order := _stated_order(subtables, state):
        state.account.note(_READ_AS_STATED[order])
    elif any(first > 12 >= second for first, second in leading):
        order = "day-first"
    elif any(second > 12 for _, second in leading) or any(map(dates.has_am_or_pm, cells)):
        order = "month-first"
        state.account.note(
            message("dates-shown-month-first", "dates are read month-first, as some of them or an AM or PM show")
        )
    elif any(first != second for first, second in leading):
        order = _unproven_order(cells_by_column, subtables, state)
    for name, column_cells in cells_by_column.items():
        _check_for_swaps(name, column_cells, order == "month-first")
    return order == "month-first"

"""The one place that turns any kind of Airflow run into the dates it is for."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from baliza.arguments import as_date, check_order
from baliza.calendars.days import DAY
from baliza.calendars.schedules import Schedule


def dates_of(
    params: Mapping[str, Any], logical_date: datetime | None, run_after: datetime, zone: str, schedule: Schedule | None
) -> tuple[date, date]:
    """The form's from and to. Without them: the schedule's last day, and the days since the one before it.

    A manual run may have no logical date, and from 21:00 in Brasília a UTC date is already tomorrow.
    """
    local = (logical_date or run_after).astimezone(ZoneInfo(zone))
    day = date(local.year, local.month, local.day)
    first = as_date(params["from"]) if params.get("from") else None
    last = as_date(params["to"]) if params.get("to") else None
    if first and last:
        check_order(first, last)
        return first, last
    if first:
        return first, max(day, first)
    if last:
        return last, last
    if schedule is None:
        return day, day
    day = schedule.on_or_before(day)
    return schedule.previous(day) + DAY, day

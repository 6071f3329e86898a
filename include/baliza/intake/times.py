"""Dates and times in the desk's tables, checked against each other."""

from datetime import date, datetime

from baliza.intake.parse.zones import on_clock
from baliza.intake.reader import Row


def local_time(moment: date | datetime, zone: str, what: str) -> datetime:
    """On the market's own clock."""
    if not isinstance(moment, datetime):
        raise ValueError(f"{what} needs a time of day, as in 2024-03-25 14:30")
    return on_clock(moment, zone) if moment.tzinfo else moment


def received_time(row: Row, at: datetime, zone: str) -> datetime | None:
    """When the desk learnt of a submission made at `at`, if the row says."""
    received = row["received_at"] and local_time(row["received_at"], zone, "received_at")
    if received and received < at:
        raise ValueError("received_at is before the time of the report itself")
    return received


def check_dates(row: Row) -> None:
    """Refuses a row whose end is before its start."""
    if row["end"] and row["end"] < row["start"]:
        raise ValueError("it ends before it starts")

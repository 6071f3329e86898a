"""Puts rows straight into a store, for tests of what reads them."""

import os
from datetime import date
from unittest import mock

import baliza
from baliza import clock
from baliza.store import tables
from baliza.store.database import insert_many, insert_row


def publish(desk, series, values, *, period="", field="value", unit="USD/bbl", status="new", flags=""):
    """`values` is by day, and None withdraws a price. Returns a moment just after."""
    database = desk.workspace.database
    names = {"series": series, "period": period, "field": field, "unit": unit}
    with database.writing() as connection:
        write_id = database.add_write(connection, "test", [])
        line_id = connection.scalar(tables.line.select().filter_by(**names))
        line_id = line_id or insert_row(connection, tables.line, **names)
        columns = ("entry_id", "line_id", "day", "value", "report", "status", "method", "flags")
        rows = [(write_id, line_id, day, value, "latin", status, "formula", flags) for day, value in values.items()]
        insert_many(connection, tables.price, columns, rows)
        # Paging finds the reports by their runs.
        days = dict.fromkeys(("first_day", "last_day", "feed_day"), date.fromisoformat(min(values)))
        run = {"report": "latin", "scope": "", "gaps": "", "first_price": 0, "prices": 0}
        insert_row(connection, tables.run, entry_id=write_id, **run, **days)
    return clock.now()


def in_python(desk, name, *arguments, **options):
    with mock.patch.dict(os.environ, desk.environ):
        return getattr(baliza, name)(*arguments, **options)

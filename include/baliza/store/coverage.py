"""Which days runs have worked out, and with which catalog and sign-off setting."""

from datetime import date
from typing import NamedTuple

import msgspec
from sqlalchemy import func, select

from baliza.pricing.model.scope import Scope, Setup
from baliza.store.database import Database
from baliza.store.snapshot import decode_assessed
from baliza.store.tables import assessment, coverage, line, price, run, write


class Covered(NamedTuple):
    """A span of days for which one run worked out one part of a report."""

    write_id: int
    part: str
    first: date
    last: date
    setup: Setup


class PulledIn(NamedTuple):
    """A price or an assessment that a run published for a day before the run's first day."""

    write_id: int
    setup: Setup
    day: date
    series: str
    field: str
    unit: str


def _setup_of(scope: str) -> Setup:
    return msgspec.json.decode(scope, type=Scope).setup


def covered(database: Database, report: str, first: date, last: date) -> list[Covered]:
    query = (
        select(coverage.c.entry_id, coverage.c.stage, coverage.c.first_day, coverage.c.last_day, run.c.scope)
        .join_from(coverage, run, coverage.c.entry_id == run.c.entry_id)
        .where(coverage.c.report == report, coverage.c.last_day >= first, coverage.c.first_day <= last)
        .order_by(coverage.c.entry_id)
    )
    return [
        Covered(row.entry_id, row.stage, row.first_day, row.last_day, _setup_of(row.scope))
        for row in database.rows(query)
    ]


def pulled_in(database: Database, report: str, first: date, last: date) -> list[PulledIn]:
    pulling = (
        select(run.c.entry_id, run.c.scope, run.c.first_day, write.c.first_day.label("earliest"))
        .join_from(run, write)
        .where(run.c.report == report, write.c.first_day < run.c.first_day)
        .where(run.c.first_day > first, write.c.first_day <= last)
    )
    found = []
    for each in database.rows(pulling):
        setup = _setup_of(each.scope)
        span = (max(first, each.earliest), min(last, each.first_day))
        prices = (
            select(price.c.day, line.c.series, line.c.field, line.c.unit)
            .join_from(price, line)
            .where(price.c.report == report, price.c.day.between(*span), price.c.entry_id == each.entry_id)
        )
        states = select(assessment.c.payload).where(
            assessment.c.report == report, assessment.c.day.between(*span), assessment.c.entry_id == each.entry_id
        )
        given = [PulledIn(each.entry_id, setup, *row) for row in database.rows(prices)]
        for row in database.rows(states):
            state = decode_assessed(each.entry_id, row.payload)
            given.append(PulledIn(each.entry_id, setup, state.day, state.series, "low", state.unit))
        found += [one for one in given if one.day < each.first_day]
    return found


def last_unversioned_run(database: Database) -> int:
    """The write of the last run that recorded no engine, which the first release made. 0 if there is none."""
    return database.scalar(select(func.max(run.c.entry_id)).where(~run.c.scope.contains('"engine":'))) or 0

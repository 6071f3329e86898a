"""Stores facts directly, for tests of pricing that need no file."""

from datetime import date
from decimal import Decimal

from baliza.pricing.model.figures import flags_text
from baliza.records.posted import PostedPrice
from baliza.store import facts


def store(desk, kind, rows):
    """One write, as a load of that kind would make."""
    database = desk.workspace.database
    sorts = dict.fromkeys(map(type, rows))
    changes = [each for sort in sorts for each in facts.revisions(database, [row for row in rows if type(row) is sort])]
    if changes:
        with database.writing() as connection:
            facts.append(connection, database.add_write(connection, kind, facts.days_changed(changes)), changes)


def cell(day, value, modality="EXA", subsidy="", where="petrobras.diesel-s10.paulinia", **others):
    refiner, product, location = where.split(".")
    return PostedPrice(
        day=date.fromisoformat(str(day)),
        refiner=refiner,
        product=product,
        location=location,
        modality=modality,
        subsidy=subsidy,
        value=None if value is None else Decimal(value),
        **others,
    )


def shown(desk, series, day):
    """The series' first price with its flags, or ''."""
    figure = next(iter(desk.figures(series, day).values()), None)
    return f"{figure.value} {flags_text(figure.flags)}".strip() if figure else ""

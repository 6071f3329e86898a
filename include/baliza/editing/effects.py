"""Carries out an act only if the editor has been shown the prices that it publishes.

The act and its restatement run in one transaction, so the prices that it publishes are read, and not predicted. If the
editor has not agreed to them, the transaction is rolled back.
"""

import hashlib
from collections.abc import Callable, Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from baliza.pricing.plan import Plan
from baliza.store import prices, revised
from baliza.store.database import Database
from baliza.workspace import Workspace

T = TypeVar("T")
PriceKey = tuple[str, str, date]  # series, period and day


class Move(NamedTuple):
    """One figure that changes. It has no published value if it is new, and no new value if it is withdrawn."""

    date: date
    series: str
    period: str
    field: str
    unit: str
    published: Decimal | None
    new: Decimal | None
    status: str

    @property
    def price(self) -> PriceKey:
        return self.series, self.period, self.date


def fingerprint_of(moves: Sequence[Move]) -> str:
    """A hash of the moves, whatever their order."""
    cells = sorted(" ".join(map(str, move)) for move in moves)
    return hashlib.sha256("\n".join(cells).encode()).hexdigest()[:24]


class Consent(NamedTuple):
    """What an editor has agreed to publish: a list of moves, or some assessments and what is calculated on them."""

    fingerprint: str = ""
    approved: Collection[PriceKey] = ()

    def covers(self, plan: Plan, moves: Sequence[Move]) -> bool:
        if not moves or self.fingerprint == fingerprint_of(moves):
            return True
        others = {move.series for move in moves if move.price not in self.approved}
        return bool(self.approved) and not any(each.assessed for name in others for each in plan.calculators_of(name))


class NeedsConsentError(Exception):
    """Nothing was stored, since the act would publish these moves."""

    def __init__(self, moves: list[Move]) -> None:
        self.moves = moves


class PriceRows(NamedTuple):
    """The price rows that an act wrote, as a range of ids."""

    after: int
    through: int


class CarriedOut(NamedTuple, Generic[T]):
    result: T
    rows: PriceRows


def moves_in(database: Database, rows: PriceRows) -> list[Move]:
    """Lists what some rows changed. A figure that was written several times moves once, from first to last."""
    moves: dict[object, Move] = {}
    for row, was, _ in revised.every_row(database, after=rows.after, through=rows.through):
        move = Move(row.date, *row.line, published=was, new=row.value, status=row.status)
        if first := moves.get((row.line, row.date)):
            move = first._replace(new=row.value)
        moves[row.line, row.date] = move
    return list(moves.values())


def carry_out(workspace: Workspace, act: Callable[[Workspace], T], consent: Consent | None) -> CarriedOut[T]:
    """Stores an act with all its effects, or nothing. A program's act has no `consent`, and needs none."""
    with workspace.in_one_transaction() as inside:
        after = prices.last_id(inside.database)
        result = act(inside)
        rows = PriceRows(after, through=prices.last_id(inside.database))
        if consent is not None:
            moves = moves_in(inside.database, rows)
            if not consent.covers(inside.plan, moves):
                raise NeedsConsentError(moves)
    return CarriedOut(result, rows)

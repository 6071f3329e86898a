"""Decides whether a row amends a stored submission or is a new one. The id alone cannot say, as ids are reused."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from msgspec.structs import replace

from baliza.errors import Problem
from baliza.messages import joined, marked, message
from baliza.names import slug
from baliza.records.submissions import AMENDED, CANCELLED, Listing, Submission
from baliza.store import facts
from baliza.store.database import Database
from baliza.store.facts import History

# No market knows this status, so an editor decides. It is a code word that stores hold, so it never changes.
REVIVED = marked("reported again after its cancellation")


@dataclass
class Identified:
    """A file's rows, each keyed to the submission that it creates or amends."""

    rows: list[Any]
    superseded: list[Any] = field(default_factory=list)  # by a cancellation or an amendment, here or in the store
    outdated: list[Any] = field(default_factory=list)  # those of them that the store holds as an earlier version
    reused: list[Any] = field(default_factory=list)  # new, with an id that another submission has
    cancel_nothing: list[Any] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


@dataclass
class _Use:
    """One submission that bears an id."""

    number: int
    stored: list[Any]  # its versions, oldest first
    is_withdrawn: bool = False
    rows: list[Any] = field(default_factory=list)  # of this file

    @property
    def latest(self) -> Any:
        return (self.rows or self.stored)[-1]

    @property
    def known_as(self) -> list[Any]:
        """The versions by whose trade dates a new row can find this submission.

        The first release let another day's deal take over an id, so older versions count only if one was an amendment.
        """
        is_amended = any(_status(version) == AMENDED for version in self.stored)
        return self.stored if is_amended and _status(self.stored[-1]) else self.stored[-1:]

    @property
    def stands(self) -> bool:
        return bool(self.rows) or not self.is_withdrawn


def _status(row: Any) -> str:
    return row.status if isinstance(row, Submission) else ""


def _owner(row: Any) -> Hashable:
    """Returns the id with who gave it, and for what product."""
    if isinstance(row, Listing):
        return row.id, slug(row.cells.get("company", "")), slug(row.cells.get("product", ""))
    return row.id, slug(row.source), row.product


def _trade_date(row: Any) -> date | None:
    """Returns the date that tells two uses of an id apart. A tender has none: it is listed again at each stage."""
    if isinstance(row, Listing) and row.list_name == "tenders":
        return None
    return row.day


def _parties(row: Any) -> Hashable:
    return tuple(slug(getattr(row, name, "")) for name in ("buyer", "seller", "origin", "destination"))


class _Register:
    """The submissions that bear one id: those stored, and those that the file adds."""

    def __init__(self, first_key: str, histories: Mapping[int, History[Any]]) -> None:
        self._first_key = first_key
        self.uses = [_Use(number, each.versions, is_withdrawn=not each.stands) for number, each in histories.items()]
        self._by_date: dict[Hashable, _Use] = {}
        self._last_number = len(self.uses)
        self.standing = sum(use.stands for use in self.uses)
        # A submission is still known by a date that it was amended from, unless another now has that date.
        for use in self.uses:
            for version in use.known_as:
                self._by_date[_owner(version), _trade_date(version)] = use
        for use in self.uses:
            if use.stands:
                self._by_date[_owner(use.latest), _trade_date(use.latest)] = use

    def candidates(self, row: Any) -> list[_Use]:
        """The submissions that the row could amend."""
        if same_date := self._by_date.get((_owner(row), _trade_date(row))):
            return [same_date]
        if _status(row) != AMENDED:
            return []
        found = [use for use in self.uses if use.stands and _owner(use.latest) == _owner(row)]
        return [use for use in found if _parties(use.latest) == _parties(row)] or found

    def new_use(self, taken: set[str]) -> _Use:
        """Adds a submission under the next free number, skipping a key that is another row's own id, such as `7#2`."""
        self._last_number += 1
        while self._last_number > 1 and facts.key_of_use(self._first_key, self._last_number) in taken:
            self._last_number += 1
        return self.use_numbered(self._last_number)

    def use_numbered(self, number: int) -> _Use:
        self.uses.append(_Use(number, stored=[], is_withdrawn=True))
        return self.uses[-1]

    def add(self, use: _Use, row: Any) -> None:
        if not use.stands:
            self.standing += 1
        use.rows.append(row if row.use == use.number else replace(row, use=use.number))
        self._by_date[_owner(row), _trade_date(row)] = use


def _rows_that_count(use: _Use) -> list[Any]:
    """Returns the rows that count for one submission. Several mean a contradiction, which the gate blocks."""
    for status in (CANCELLED, AMENDED):
        if stated := [row for row in use.rows if _status(row) == status]:
            if all(row.received_at for row in stated):
                stated.sort(key=lambda row: row.received_at)
            return stated[-1:]
    first, *others = use.rows
    return [first, *(row for row in others if not facts.says_the_same(row, first))]


def _against_store(use: _Use, row: Any) -> Any | None:
    """Returns the row to store, or None. An old row that is sent again undoes no amendment or cancellation."""
    if use.is_withdrawn or _status(row) == CANCELLED:
        return row
    *earlier, stored = use.stored
    was_replaced = any(facts.says_the_same(version, row) for version in earlier)
    if _status(stored) in (CANCELLED, REVIVED) and (was_replaced or _status(row) != AMENDED):
        return replace(row, status=REVIVED, status_given=row.status)
    if _status(stored) == AMENDED and was_replaced and _status(row) != AMENDED:
        return None
    return row


def _originals_first(rows: Iterable[Any]) -> list[Any]:
    """A file may list an amendment above the row that it amends."""
    return sorted(rows, key=lambda row: {AMENDED: 1, CANCELLED: 2}.get(_status(row), 0))


def identified(database: Database, rows: Sequence[Any]) -> Identified:
    """Keys each deal, freight rate or listing to its submission. Rows of other sorts pass unchanged."""
    if not rows or not hasattr(rows[0], "use"):
        return Identified(list(rows))
    by_first_key = defaultdict(list)
    for row in rows:
        by_first_key[row.key].append(row)
    histories = facts.uses_of(database, type(rows[0]), by_first_key)
    taken = set(by_first_key)
    found = Identified(rows=[])
    for first_key, sharing in by_first_key.items():
        register = _Register(first_key, dict(enumerate(histories[first_key], 1)))
        for row in _originals_first(sharing):
            _place(row, register, taken, found)
        for use in register.uses:
            if use.rows:
                counted = _rows_that_count(use)
                kept = [settled for row in counted if (settled := _against_store(use, row))]
                places = {(row.sheet, row.row) for row in kept}
                found.rows += kept
                found.outdated += [row for row in counted if (row.sheet, row.row) not in places]
                found.superseded += [row for row in use.rows if (row.sheet, row.row) not in places]
    order = {(row.sheet, row.row): position for position, row in enumerate(rows)}
    found.rows.sort(key=lambda row: order[row.sheet, row.row])
    return found


def _place(row: Any, register: _Register, taken: set[str], found: Identified) -> None:
    candidates = register.candidates(row)
    if len(candidates) > 1:
        cause = message(
            "amendment-has-several-days",
            "it amends {id!r}, and that id was used on several days ({dates}); give the trade date of one",
            id=row.id,
            dates=joined(use.latest.day for use in candidates[-6:]),
        )
        found.problems.append(Problem(row.row, cause))
        return
    use = candidates[0] if candidates else register.new_use(taken)
    register.add(use, row)
    if not candidates:
        if register.standing > 1:
            found.reused.append(use.latest)
        if _status(row) == CANCELLED:
            found.cancel_nothing.append(use.latest)


def _number_for(row: Submission, stored: Sequence[History[Any]], in_use: Collection[int]) -> int:
    """Picks the number of a submission that is read again. Rulings and verdicts name it, so it stays if it can."""
    same = [
        number
        for number, history in enumerate(stored, 1)
        if any((_owner(version), version.day) == (_owner(row), row.day) for version in history.versions)
    ]
    free = [number for number in (row.use, *same) if number not in in_use]
    return free[0] if free else max(len(stored), *in_use) + 1


def as_loaded(loads: Iterable[Sequence[Submission]], stored: Sequence[History[Any]]) -> dict[int, list[Submission]]:
    """Returns, by number, the versions of one id's submissions that these loads would give by themselves."""
    versions: dict[int, list[Submission]] = {}
    for rows in loads:
        register = _Register(rows[0].id, {number: History(each, stands=True) for number, each in versions.items()})
        for row in _originals_first(rows):
            candidates = register.candidates(row)
            if candidates:
                # An amendment that fits several can no longer be refused, so it stays where it is stored.
                use = max(candidates, key=lambda use: use.number == row.use)
            else:
                use = register.use_numbered(_number_for(row, stored, {use.number for use in register.uses}))
            register.add(use, row)
        for use in register.uses:
            version = _against_store(use, _rows_that_count(use)[-1]) if use.rows else None
            if version and not (use.stored and facts.says_the_same(use.stored[-1], version)):
                versions[use.number] = [*use.stored, version]
    return versions

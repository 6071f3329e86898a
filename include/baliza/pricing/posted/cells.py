"""Finds the cells of a refiner's table that set a location's prices on a day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from baliza.calendars.days import DAY
from baliza.messages import message
from baliza.pricing.model.calculator import Context
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import stopped_days, waiting_files
from baliza.records.fact import ALWAYS
from baliza.records.posted import PostedEdition, PostedPrice

_CARRIED_AFTER = "posted.carried-after"


class PricesInForce(NamedTuple):
    """A location's prices, from one of its columns until the next."""

    dated: date  # the location's latest column
    listed: PostedPrice | None
    discounts: dict[str, PostedPrice]  # by the subsidy's label
    charged: PostedPrice | None
    carried: tuple[PostedPrice, ...] = ()  # the cells that a later column should have repeated, and did not
    charged_is_unsure: bool = False  # several subsidies are posted, and no column gives the price after all of them


class _Posting(NamedTuple):
    """One modality's latest list cell, and the discount cells of its latest date."""

    dated: date
    listed: PostedPrice | None
    discounts: list[PostedPrice]


def _is_offered(cell: PostedPrice | None) -> bool:
    return cell is not None and (cell.value is not None or cell.quarantined)


def _refiner_of(location: str) -> str:
    return location.split(".")[1]


def _table_of(location: str) -> str:
    return location.rpartition(".")[0]


def _joins_all(cell: PostedPrice, discounts: list[PostedPrice]) -> bool:
    """Whether a column's label names every measure that the others do."""
    measures = set(cell.subsidy.split("-"))
    return all(measures >= set(other.subsidy.split("-")) for other in discounts)


def _from_postings(postings: list[_Posting], dated: date, *, whole_columns: bool) -> PricesInForce:
    """Picks the list price, discounts and price charged from the modalities' postings, which come in order of rank."""
    listed = None
    charged = None
    is_unsure = False
    discounts: dict[str, PostedPrice] = {}
    carried = []
    for posting in postings:
        latest = dated if whole_columns else posting.dated
        if listed is None and _is_offered(posting.listed):
            listed = posting.listed
        if posting.listed and posting.listed.day < latest:
            carried.append(posting.listed)
        for cell in posting.discounts:
            discounts.setdefault(cell.subsidy, cell)
            if cell.day < latest:
                carried.append(cell)
        if charged is None and posting.discounts:
            charged = min(posting.discounts, key=lambda cell: cell.value or 0)
            is_unsure = not _joins_all(charged, posting.discounts)
        elif charged is None:
            charged = listed
    return PricesInForce(dated, listed, discounts, charged, carried=tuple(carried), charged_is_unsure=is_unsure)


class Postings:
    """Reads the posted tables for one evaluation."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._snapshot = context.snapshot
        self._catalog = context.catalog
        self._standings: dict[tuple[str, date], PricesInForce] = {}
        self._latest_columns: dict[tuple[str, date], date] = {}
        self._locations: dict[str, list[str]] = defaultdict(list)
        for location in self._snapshot.topics(PostedPrice):
            self._locations[_table_of(location)].append(location)
        self._has_stopped_files = bool(waiting_files(self._snapshot))

    def standing(self, location: str, day: date) -> PricesInForce | None:
        """Returns the cells in force on the day, whatever their age."""
        cells = self._snapshot.latest(PostedPrice, location, day)
        if not cells:
            return None
        key = (location, cells[0].day)
        if key not in self._standings:
            self._standings[key] = self._by_modality(*key)
        return self._standings[key]

    def replaced_on(self, location: str, standing: PricesInForce, day: date) -> PricesInForce | None:
        """Returns the cells of the publishing day before, if `standing` took effect on this day."""
        # A column dated on a closed day takes effect on the next publishing day.
        previous = self._catalog.calendars["brazil"].on_or_before(day - DAY)
        return self.standing(location, previous) if standing.dated > previous else None

    def _has_whole_columns(self, location: str, day: date) -> bool:
        """Whether each of the refiner's dates has a cell for every row that it still posts."""
        return self._catalog.applies(f"whole-columns.{_refiner_of(location)}", day)

    def _columns(self, location: str, dated: date, *, whole_columns: bool) -> Iterator[Sequence[PostedPrice]]:
        """Yields the location's cells date by date, newest first, as far back as they can still set a price."""
        limit = timedelta(days=int(self._catalog.number("age-limit.posted", dated)))
        # Asking for the earliest day first reads all the columns in one query.
        self._snapshot.latest(PostedPrice, location, dated - limit if whole_columns else ALWAYS)
        oldest = ALWAYS
        day = dated
        while day >= oldest and (cells := self._snapshot.latest(PostedPrice, location, day)):
            if cells[0].day < oldest:
                return
            yield cells
            if whole_columns and oldest == ALWAYS and any(not cell.subsidy for cell in cells):
                oldest = cells[0].day - limit
            day = cells[0].day - DAY

    def _by_modality(self, location: str, dated: date) -> PricesInForce:
        """Returns the prices in force, taking each modality at its own latest posting."""
        whole_columns = self._has_whole_columns(location, dated)
        latest: dict[str, date] = {}
        listed: dict[str, PostedPrice] = {}
        discounts: dict[str, list[PostedPrice]] = defaultdict(list)
        for cells in self._columns(location, dated, whole_columns=whole_columns):
            for cell in cells:
                latest.setdefault(cell.modality, cell.day)
                if not cell.subsidy:
                    listed.setdefault(cell.modality, cell)
                elif cell.day == latest[cell.modality] and _is_offered(cell):
                    discounts[cell.modality].append(cell)
        postings = [
            _Posting(latest[modality], listed.get(modality), discounts[modality])
            for modality in self._catalog.data.modalities
            if modality in latest
        ]
        return _from_postings(postings, dated, whole_columns=whole_columns)

    def _latest_column(self, table: str, day: date) -> date:
        """Returns the latest date that any of a table's locations has."""
        if (table, day) not in self._latest_columns:
            found = [self._snapshot.latest(PostedPrice, location, day) for location in self._locations[table]]
            self._latest_columns[table, day] = max(cells[0].day for cells in found if cells)
        return self._latest_columns[table, day]

    def is_left_behind(self, location: str, standing: PricesInForce, day: date) -> bool:
        """Whether the table has a later date that lacks the location, or whose cell is in quarantine."""
        if self._has_stopped_files:
            stopped = stopped_days(self._snapshot, _refiner_of(location), location)
            if any(standing.dated < each <= day for each in stopped):
                return True
        return self._has_whole_columns(location, day) and standing.dated < self._latest_column(_table_of(location), day)

    def _last_seen(self, location: str, standing: PricesInForce, day: date) -> date:
        """Returns the last day on which a column or a download showed that the prices still stood."""
        if self.is_left_behind(location, standing, day):
            return standing.dated
        table = _table_of(location)
        editions = self._snapshot.latest(PostedEdition, table, day)
        return max([self._latest_column(table, day), *(edition.day for edition in editions)])

    def unseen_since(self, location: str, standing: PricesInForce, day: date) -> date | None:
        """Returns the day on which the prices were last seen to stand, if that is so long ago that they are carried."""
        if _CARRIED_AFTER not in self._catalog.data.constants:
            return None
        limit = self._catalog.number(_CARRIED_AFTER, day)
        if (day - standing.dated).days <= limit:
            return None
        seen = self._last_seen(location, standing, day)
        return seen if (day - seen).days > limit else None

    def check_age(self, location: str, standing: PricesInForce, day: date) -> None:
        """Raises Missing if nothing recent enough shows that the prices still stand."""
        if self._context.is_fresh(standing.dated, day, "posted"):
            return
        seen = self._last_seen(location, standing, day)
        if not self._context.is_fresh(seen, day, "posted"):
            detail = message("posted-table-too-old", "the last table, of {day}, is past its age limit", day=seen)
            raise Missing("too-old", _table_of(location), detail, source=_refiner_of(location), since=seen)

"""What a thermal plant burns in a week, from the desk's word, ONS's register of units and its dispatch file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from baliza.names import slug
from baliza.pricing.model.calculator import Context
from baliza.records.fact import ALWAYS, Fact
from baliza.records.power import PlantCode, PlantFuel, PlantUnit, PlantUnits

_SEVERAL_FUELS = "multi-combustivel"  # how ONS's label for such a unit starts
_UNKNOWN = ""


class Burning(NamedTuple):
    """The fuels that a plant's cost counts for, and the facts that say so. It has none if they do not settle it."""

    fuels: frozenset[str] = frozenset()
    facts: tuple[Fact, ...] = ()
    is_dual: bool = False
    is_from_later_file: bool = False
    has_auction_contract: bool = True


class PlantFuels:
    """Maps a plant's planning code to its fuels."""

    def __init__(self, context: Context) -> None:
        self._catalog = context.catalog
        snapshot = context.snapshot
        self._undated = {units.ceg: units for units in snapshot.table(PlantUnits)}
        self._units: dict[str, list[PlantUnit]] = defaultdict(list)
        self._words: dict[int, list[PlantFuel]] = defaultdict(list)
        self._codes: dict[int, list[PlantCode]] = defaultdict(list)
        self._labels: dict[str, str] = {}
        for unit in snapshot.table(PlantUnit):
            self._units[unit.ceg].append(unit)
        for word in snapshot.table(PlantFuel):
            self._words[word.plant].append(word)
        for code in snapshot.table(PlantCode):
            self._codes[code.plant].append(code)

    def of(self, plant: int, week: date, day: date) -> Burning:
        by_units = self._catalog.applies("units-in-service", day)
        codes = self._codes_on(plant, day)
        burning = self._in_service(codes, week, day) if by_units else self._by_undated_register(codes)
        words = [word for word in self._words.get(plant, ()) if word.day <= day]
        if not words:
            return burning
        word = max(words, key=lambda word: word.day)
        if word.fuel:
            burning = Burning(frozenset([word.fuel]), (word,), is_dual=burning.is_dual)
        return burning._replace(has_auction_contract=word.auction)

    def _codes_on(self, plant: int, day: date) -> list[PlantCode]:
        known = self._codes.get(plant)
        if not known:
            return []
        # A code identifies a plant and is no price, so a later file may serve where no earlier one has the plant.
        month = max((code.day for code in known if code.day <= day), default=min(code.day for code in known))
        return [code for code in known if code.day == month]

    def _fuels(self, labels: Iterable[str]) -> frozenset[str]:
        fuels = set()
        for label in labels:
            if label not in self._labels:
                self._labels[label] = self._catalog.data.plant_fuels.get(slug(label), _UNKNOWN)
            fuels.add(self._labels[label])
        return frozenset(fuels - {"ignored"})

    def _by_undated_register(self, codes: list[PlantCode]) -> Burning:
        """The method without the rule: the dispatch file's fuel, or else the register's, if there is just one."""
        plants = [self._undated[code.ceg] for code in codes if not code.fuel and code.ceg in self._undated]
        labels = [code.fuel for code in codes if code.fuel] or [fuel for plant in plants for fuel in plant.fuels]
        fuels = self._fuels(labels)
        return Burning(fuels - {_UNKNOWN}, (*codes, *plants)) if len(fuels) == 1 else Burning()

    def _registered(self, codes: list[PlantCode], week: date, day: date) -> tuple[list[str], list[Fact]]:
        """The fuel labels of the units in service, and their rows."""
        labels: list[str] = []
        rows: list[Fact] = []
        for ceg in dict.fromkeys(code.ceg for code in codes):
            if ceg in self._units:
                units = [unit for unit in self._units[ceg] if unit.day <= day and week <= (unit.closed or week)]
                labels += [unit.fuel for unit in units]
                rows += units
            elif ceg in self._undated:  # stored before the register's dates were kept
                labels += self._undated[ceg].fuels
                rows.append(self._undated[ceg])
        return labels, rows

    def _last_change(self, codes: list[PlantCode], day: date) -> date:
        """The last day on which one of the plant's units started or closed."""
        units = [unit for code in codes for unit in self._units.get(code.ceg, ())]
        changes = [unit.day for unit in units] + [unit.closed for unit in units if unit.closed]
        return max((change for change in changes if change <= day), default=ALWAYS)

    def _in_service(self, codes: list[PlantCode], week: date, day: date) -> Burning:
        """The units' fuels. The dispatch file says which of them a code's cost is for, unless they changed since."""
        if not codes:
            return Burning()
        registered, rows = self._registered(codes, week, day)
        stated = [code.fuel for code in codes if code.fuel]
        month = codes[0].day
        if self._fuels(registered) and not self._last_change(codes, day) <= month <= day:
            stated = []
        labels = [*registered, *stated]
        return Burning(
            fuels=(self._fuels(stated) or self._fuels(registered)) - {_UNKNOWN},
            facts=(*codes, *rows),
            is_dual=len(self._fuels(labels)) > 1 or any(slug(label).startswith(_SEVERAL_FUELS) for label in labels),
            is_from_later_file=bool(stated) and month > day,
        )

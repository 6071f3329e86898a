"""Finds places and mills by the names people write."""

import re
from collections import defaultdict
from collections.abc import Mapping

from baliza.catalog.entries import Place
from baliza.names import slug, unknown

_STATE_SUFFIX = re.compile(r"(?P<town>.+)-(?P<state>[a-z]{2})")
_MILL_PREFIX = re.compile(r"^(usina|destilaria)-")


class Geography:
    def __init__(self, places: Mapping[str, Place]) -> None:
        self.places = places
        self._by_name = {slug(name): key for key, place in places.items() for name in (key, place.name, *place.aliases)}
        # A state is the place that has its two letters as an alias.
        self.states = {place.state: key for key, place in places.items() if place.state in place.aliases}
        self.mill_regions: dict[str, list[str]] = defaultdict(list)
        for key, place in places.items():
            for mill in place.mills:
                self.mill_regions[slug(mill)].append(key)

    def find(self, name: str) -> str | None:
        """A place's id. A town the catalog lacks stands for its state if written as 'Campinas (SP)'."""
        text = slug(name)
        if text in self._by_name:
            return self._by_name[text]
        if (parts := _STATE_SUFFIX.fullmatch(text)) and (state := parts["state"].upper()) in self.states:
            town = self._by_name.get(parts["town"])
            return town if town and self.places[town].state == state else self.states[state]
        return None

    def place(self, name: str) -> str:
        """As `find`, but an unknown name is refused."""
        found = self.find(name)
        if found is None:
            raise ValueError(unknown("place", name, (place.name for place in self.places.values())))
        return found

    def _find_mill(self, name: str) -> str | None:
        return next(
            (text for text in (slug(name), _MILL_PREFIX.sub("", slug(name))) if text in self.mill_regions), None
        )

    def mill(self, name: str) -> str:
        """A mill's id. An unknown name is refused."""
        found = self._find_mill(name)
        if found is None:
            raise ValueError(unknown("mill", name, (mill for place in self.places.values() for mill in place.mills)))
        return found

    def origin(self, name: str) -> tuple[str, str]:
        """(place, mill), one of them empty. A producing region or a state wins over a mill of the same name."""
        place = self.find(name)
        mill = self._find_mill(name)
        if place and (not mill or self.places[place].mills or place in self.states.values()):
            return place, ""
        if mill:
            return "", mill
        names = (name for place in self.places.values() for name in (place.name, *place.mills))
        raise ValueError(unknown("mill or place", name, names))

    def state_of(self, place: str) -> str:
        return self.places[place].state if place in self.places else ""

    def name_of(self, place: str) -> str:
        return self.places[place].name if place in self.places else place.replace("-", " ").title()

    def overlap(self, one: str, other: str) -> bool:
        """Whether two producing regions share ground."""
        return other in self.places[one].overlaps or one in self.places[other].overlaps

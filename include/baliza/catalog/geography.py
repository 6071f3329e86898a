"""Finds places and mills by the names people write."""

import re
from collections import defaultdict
from collections.abc import Mapping

from baliza.catalog.entries import Place
from baliza.errors import BadValueError
from baliza.messages import Text, marked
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
        """Returns a place's id, or None. An unlisted town written as 'Campinas (SP)' gives its state."""
        text = slug(name)
        if text in self._by_name:
            return self._by_name[text]
        if (parts := _STATE_SUFFIX.fullmatch(text)) and (state := parts["state"].upper()) in self.states:
            town = self._by_name.get(parts["town"])
            return town if town and self.places[town].state == state else self.states[state]
        return None

    def place(self, name: str) -> str:
        """Like `find`, but raises BadValueError for an unknown name."""
        found = self.find(name)
        if found is None:
            raise BadValueError(unknown("place", name, (place.name for place in self.places.values())))
        return found

    def locate(self, name: str) -> str | None:
        """Like `find`, but keeps an unlisted town apart from its state, and a state apart from the city of its name.

        'Marília (SP)' gives 'marilia-sp', and 'SP' gives 'sp'. 'São Paulo' may still mean the city or the state.
        """
        found = self.find(name)
        if found is None or not self.is_state(found):
            return found
        text = slug(name)
        place = self.places[found]
        if text == place.state.lower():
            return text if place.city else found
        if text in self._by_name or self._by_name.get(text.rpartition("-")[0]) == found:
            return found
        return text

    def location(self, name: str) -> str:
        """Like `locate`, but raises BadValueError for an unknown name."""
        return self.locate(name) or self.place(name)

    def _find_mill(self, name: str) -> str | None:
        return next(
            (text for text in (slug(name), _MILL_PREFIX.sub("", slug(name))) if text in self.mill_regions), None
        )

    def mill(self, name: str) -> str:
        """Returns a mill's id. Raises BadValueError for an unknown name."""
        found = self._find_mill(name)
        if found is None:
            raise BadValueError(unknown("mill", name, (mill for place in self.places.values() for mill in place.mills)))
        return found

    def origin(self, name: str) -> tuple[str, str]:
        """Returns (place, mill); either may be empty. A producing region or a state wins over a mill of its name."""
        place = self.locate(name)
        mill = self._find_mill(name)
        if place and self.is_unlisted_town(place):
            state = self.states[self.state_of(place)]
            mill = self._find_mill(place.rpartition("-")[0])
            if mill and any(self.contains(state, region) for region in self.mill_regions[mill]):
                return state, mill
            return place, ""
        if place and (not mill or self.is_state(place) or self.places[place].mills):
            return place, ""
        if mill:
            return "", mill
        known = [each for entry in self.places.values() for each in (entry.name, *entry.mills)]
        raise BadValueError(unknown(marked("mill or place"), name, known))

    def state_of(self, place: str) -> str:
        """Returns the two letters of the place's state, or ''."""
        if place in self.places:
            return self.places[place].state
        code = place.rpartition("-")[2].upper()
        return code if code in self.states else ""

    def is_state(self, place: str) -> bool:
        return place.upper() in self.states or self.states.get(self.state_of(place)) == place

    def is_unlisted_town(self, place: str) -> bool:
        return place not in self.places and bool(self.state_of(place)) and not self.is_state(place)

    def contains(self, outer: str, inner: str) -> bool:
        """Whether the second place is known to lie inside the first."""
        state = self.state_of(inner)
        if outer == inner or (self.is_state(outer) and state == self.state_of(outer)):
            return True
        covered = self.places[outer].covers if outer in self.places else ()
        return inner in covered or f"state:{state}" in covered

    def meanings_of(self, place: str) -> list[str]:
        """Lists the places that an id can mean, starting with itself: an unlisted town can also mean its state."""
        if place in self.places and self.places[place].city:
            return [place, self.places[place].city]
        if place not in self.places and self.state_of(place):
            return [place, self.states[self.state_of(place)]]
        return [place]

    def name_of(self, place: str) -> str:
        return self.places[place].name if place in self.places else place.replace("-", " ").title()

    def title_of(self, place: str) -> Text:
        return self.places[place].title if place in self.places else self.name_of(place)

    def overlap(self, one: str, other: str) -> bool:
        """Whether two producing regions share ground."""
        if one not in self.places or other not in self.places:
            return False
        return other in self.places[one].overlaps or one in self.places[other].overlaps

"""Other publishers' figures, and the terms on which each publisher's are shown."""

from baliza.calendars.days import Weekday
from baliza.catalog.entries.common import Decimals, Entry, Placement, SeriesName, Title


class ReferenceSource(Entry, frozen=True, kw_only=True):
    """How one source's figures are credited, and who may see them."""

    credit: Title
    editors_only: bool = False


class ReferenceEntry(Placement, frozen=True, kw_only=True):
    """A publisher's series or, if it has places, a family with a series for each place."""

    title: Title
    source: str
    unit: str
    least_decimals: Decimals  # restores the trailing zeros that a workbook drops
    places: dict[SeriesName, Title] = {}  # known before any file is loaded; every place in a file is published
    publisher_id: str = ""  # for figures that are stored under the publisher's own id
    out_after_days: int  # from a figure's date to the first day on which it can be out
    out_on: Weekday | None = None  # if given, a figure comes out on the next such weekday
    posted_at: dict[SeriesName, SeriesName] = {}  # Petrobras's name for a place, where it differs

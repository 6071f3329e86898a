"""Where a report's publication of one day stands, from where its prices do."""

from datetime import date, datetime, timedelta
from typing import Literal, NamedTuple

from baliza.messages import Text, joined
from baliza.pricing.plan import Plan
from baliza.standing.query import due_time, is_overdue, standings
from baliza.standing.states import BLOCKED, HELD, SHORT, PriceState, Standing
from baliza.store import prices, runs
from baliza.store.database import Database

PublicationState = Literal["blocked", "late", "incomplete", "pending", "due", "published", "no inputs"]  # not shown
# The first that any of its prices is in gives a publication its state.
_STATES: dict[PublicationState, tuple[PriceState, ...]] = {
    "blocked": BLOCKED,
    "late": ("not-run",),
    "incomplete": SHORT,
    "pending": HELD,
    "due": ("not-due",),
}
_WATCHED = timedelta(days=7)


class Publication(NamedTuple):
    report: str
    day: date
    state: PublicationState
    due: datetime
    standings: list[Standing]

    @property
    def is_behind(self) -> bool:
        """Whether something is wrong. A wait for sign-off is not, nor is an input that the desk never had."""
        return self.state in ("blocked", "late", "incomplete")

    def having(self, *states: PriceState) -> list[Standing]:
        return [each for each in self.standings if each.why.state in states]

    def series_in(self, *states: PriceState) -> list[str]:
        return sorted({series for each in self.having(*states) for series in each.series})

    @property
    def why(self) -> Text:
        """The reasons behind its state, in words that anyone may read."""
        reasons = (each.why.brief() for each in self.having(*_STATES.get(self.state, ())))
        return joined(dict.fromkeys(reasons), "; ")


def publication(database: Database, plan: Plan, report: str, day: date) -> Publication:
    found = standings(database, plan, report, day, day)
    present = {each.why.state for each in found}
    has_prices = prices.last_day(database, report, day) == day or plan.catalog.report(report).dated_earlier
    whole: PublicationState = "published" if has_prices else "no inputs"  # not shown
    state = next((state for state, of_prices in _STATES.items() if present.intersection(of_prices)), whole)
    return Publication(report, day, state, due_time(plan.catalog, report, day), found)


def recent_publications(database: Database, plan: Plan, report: str, today: date) -> list[Publication]:
    """Returns each publication of the last week that should be out by now."""
    since = runs.first_write_time(database)
    if since is None:
        return []
    catalog = plan.catalog
    days = catalog.schedules[catalog.report(report).schedule].days(today - _WATCHED, today)
    # A publication that fell due before the desk existed was not missed.
    expected = [day for day in days if since < due_time(catalog, report, day) and is_overdue(catalog, report, day)]
    return [publication(database, plan, report, day) for day in expected]

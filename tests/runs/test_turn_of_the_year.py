"""A desk whose editor does nothing goes from 2026-12-28 to 2027-02-02, on simulated sources.

Its unflagged prices are compared with those of a desk that knows all that the first does not. What that second desk
knows is made up. Sign-off is off, so that no hold keeps a wrong price from going out.
"""

from collections import Counter
from datetime import UTC, date, datetime, time
from fractions import Fraction

import pytest

from baliza import clock
from baliza.calendars.days import DAY
from baliza.demo.desk_tables import desk_files, retail_tariffs, table_of
from baliza.demo.market import SimulatedMarket
from baliza.demo.server import reply_to
from baliza.operations.watch import watch
from baliza.settings import SIMULATED_MARKER
from baliza.store import alerts
from tests.support.desk import exactly
from tests.support.servers import Site

pytestmark = pytest.mark.slow
FIRST, LAST = date(2026, 12, 28), date(2027, 2, 2)
YEARS_END = date(2026, 12, 31)
PLD_LISTED = date(2027, 1, 5)
# Each run takes the days since the last. There is one on each side of every day on which something turns.
RUNS = (FIRST, YEARS_END, *(date(2027, 1, day) for day in (4, 5, 7, 8, 18, 28)), date(2027, 2, 1), LAST)
# The slow sources are left out, since nothing in them turns with the year.
FEWER = """
sources: {eia: {enabled: false}, anp-gas: {enabled: false}, acelen: {enabled: false}, ream: {enabled: false}}
reports: {latin: {enabled: false}, biofuels: {enabled: false}, references: {enabled: false}}
"""
ALL_KNOWN = """
constants:
  retail.cbs: {values: {2027-01-01: 8.8}}
  tax.cbs.hydrous: {values: {2027-01-01: 150}}
  tax.icms.sao-paulo: {values: {2026-12-01: 13}, known_until: 2027-12-31}
  tax.pis-cofins.hydrous: {values: {2026-12-10: 0}, known_until: 2026-12-31}
"""
DOUBTS = {"estimate", "partial", "carried"}


def publishers(catalog, *, are_late):
    """If they are late, the portal has no booking for 2027, and CCEE lists that year some days into it."""

    def reply(handler):
        today = clock.now().date()
        is_late = handler.path.startswith("/poc/") or (handler.path.startswith("/ccee/api") and today < PLD_LISTED)
        since = date(2026, 12, 1) if handler.path.startswith(("/ccee", "/petrobras", "/ons")) else date(2026, 5, 1)
        market = SimulatedMarket(catalog, since, min(today, YEARS_END) if are_late and is_late else today)
        return reply_to(market, handler.path) or (404, {}, b"")

    return Site({"": reply})


def stocked(desk, site, overrides):
    (desk.home / SIMULATED_MARKER).write_text("")
    desk.override(overrides)
    desk.environ["BALIZA_SOURCES_URL"] = site.url
    catalog = desk.workspace.catalog
    files = desk_files(catalog, date(2026, 12, 14), LAST)
    files["retail-tariffs"] = table_of(retail_tariffs(catalog, date(2026, 6, 1)))
    del files["transport-tariffs"]
    for kind, content in files.items():
        desk.put(kind, content)
    return desk


def by_line(desk):
    return {(row["date"], row["series"], row["period"], row["field"], row["unit"]): row for row in desk.published()}


def flags_of(row):
    return set(row["flags"].split(";"))


@pytest.fixture(scope="module")
def desks(new_desk):
    catalog = new_desk().workspace.catalog
    with (
        pytest.MonkeyPatch.context() as patch,
        publishers(catalog, are_late=True).serving() as late,
        publishers(catalog, are_late=False).serving() as prompt,
    ):

        def move_clock_to(day):
            patch.setattr(clock, "now", lambda: datetime.combine(day, time(23), UTC))

        move_clock_to(FIRST - DAY)
        idle = stocked(new_desk(), late, FEWER)
        idle("run", "--from", "2026-12-14", "--to", FIRST - DAY)
        since = FIRST
        for day in RUNS:
            move_clock_to(day)
            idle.attempt("run", "--from", since, "--to", day)
            watch(idle.workspace)
            since = day + DAY
        knowing = stocked(new_desk(), prompt, FEWER + ALL_KNOWN)
        knowing("run", "--from", "2026-12-14", "--to", LAST)
    return idle, knowing


def test_every_price_is_right_or_flagged_and_each_thing_to_do_is_alerted_once(desks):
    idle, knowing = desks
    published, right = by_line(idle), by_line(knowing)
    differing = {line: row for line, row in published.items() if row["value"] != right.get(line, {}).get("value")}
    assert [line for line, row in differing.items() if not flags_of(row) & DOUBTS] == []
    assert {".".join(series.split(".")[:2]) for _, series, *_ in differing} >= {
        "gas.transport",
        "gas.retail",
        "ethanol.hydrous",
    }
    for series in ("gas.network.brazil", "gas.billed.brazil", "power.spread.spot.network-49", "cbio"):
        assert {day for day, name, *_ in published if name == series} == {
            day for day, name, *_ in right if name == series
        }

    ex_tax = [row for (day, series, *_), row in published.items() if series.endswith("ex-tax") and day > "2027"]
    assert ex_tax
    for row in ex_tax:
        gross = published[row["date"], "ethanol.hydrous.center-south", "", "vwa", "BRL/m3"]["value"]
        assert row["value"] == exactly(Fraction(gross) * Fraction("0.88") - Fraction("192.20"), 2)

    raised = alerts.recent(idle.workspace.database, 1000)
    # Simulated freight is at times under ANTT's floor, which has nothing to do with the year.
    told = Counter(str(alert.title) for alert in raised if "reference.antt" not in str(alert.title))
    assert told == {
        "tax.icms.sao-paulo is known only up to 2025-12-31": 1,
        "tax.pis-cofins.hydrous is known only up to 2026-12-09": 1,
        "tax.pis-cofins.gasoline is known only up to 2026-12-09": 1,
        "tax.cide.gasoline is known only up to 2026-12-09": 1,
        "blend.anhydrous is known only up to 2027-01-27": 1,
        "antt.floor.per-km is known only up to 2027-01-31": 1,
        "The table of PLD limits is known only up to 2026-12-31": 1,
        "pld: the download failed": 1,
        "Recovered: pld: the download failed": 1,
        "gas-power: check gas.transport": 1,
        "gas-power: check retail.cbs": 1,
    }

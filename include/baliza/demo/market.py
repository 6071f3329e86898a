"""Made-up price levels. Each depends only on its name and date, so any range of days agrees with any other."""

import math
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from functools import cache
from random import Random

from baliza.catalog.model import Catalog

# The first pattern that matches a series or product gives its usual level.
_LEVELS = {
    "*.k-factor": -3.5, "*.quality": 1.5, "fuel-oil.nyh-sulphur*": 4, "naphtha.usgc-40na*": 22, "fx": 5.35,
    "crude.dated-brent": 78, "crude.*": 72, "gas.henry-hub": 3.2, "lng.des-brazil": 11.5, "lng.regas-cost": 0.8,
    "petcoke.*": 95, "lpg.terminal-fee": 38, "freight.lpg.*": 52, "*.propane": 78, "*.butane": 92, "nymex.ulsd": 238,
    "nymex.rbob": 212, "cbot.ethanol": 178, "cbot.corn": 440, "cbot.soybean-oil": 48, "glycerine.*": 420,
    "diesel.ulsd.*": 246, "ethanol.asia.*": 640, "ethanol.northeast.*": 3100, "biogas.*": 18,
    "lcfs.california.ci-point": 0.6, "*.california.gasoline": 18, "*.california.diesel": 22, "carbon.*": 30,
    "lcfs.*": 65, "gasoil.singapore": 92, "gasoil.usgc": 228, "gasoil.nyh": 240, "gasoil.*": 700,
    "gasoline.rotterdam": 720, "gasoline.*": 205, "fuel-oil.usgc*": 66, "fuel-oil.nyh*": 74, "fuel-oil.*": 460,
    "naphtha.usgc": 165, "naphtha.*": 600, "mtbe.*": 250, "freight.clean.*": 42, "freight.dirty.*": 19, "freight.*": 75,
    "hydrous": 2750, "anhydrous": 3080, "anhydrous-term": 12, "biodiesel": 5900, "tallow": 5200, "tallow-export": 1010,
    "soybean-oil": 6300, "soybean-oil-export": 1080, "methanol": 390, "us-ethanol": 182, "btc-clause": 35,
    "*-waterborne": 610, "esterification": 95, "rin-d3": 230, "rin-*": 88, "tier-3-*": 2400, "diesel-cargo": 9,
    "gasoline-cargo": -6, "diesel-s10": 110, "sme-b100": 165, "*-b99": -35, "soybean-oil-argentina": -2.5,
    "posted.diesel-s10": 3550, "posted.diesel-s500": 3480, "posted.gasoline-a": 2950, "posted.fuel-oil-a1": 3050,
    "pld": 230, "cbio": 62, "anp": 76,
}  # fmt: skip


@dataclass
class SimulatedMarket:
    """What the simulated publishers know: history starts on `since`, and nothing is later than `today`."""

    catalog: Catalog
    since: date
    today: date

    def days(self, schedule: str, first: date, last: date = date.max) -> list[date]:
        """Returns the schedule's days in a range, within the market's history."""
        return self.catalog.schedules[schedule].days(max(first, self.since), min(last, self.today))


# A simulated source maps each pattern of path that its fetcher asks for to the function that makes the reply.
# The function is called with the market, then the pattern's groups.
Routes = Mapping[str, Callable[..., bytes]]


def seed(*parts: object) -> int:
    """Returns a number that depends only on the parts, and is the same in every process."""
    return zlib.crc32("|".join(map(str, parts)).encode())


def dice(*parts: object) -> Random:
    """Random numbers that depend only on the parts."""
    return Random(seed(*parts))


def wobble(size: float, *parts: object) -> float:
    """Returns a factor between 1 - size and 1 + size, which depends only on the parts."""
    return 1 + size * (seed(*parts) / 2**31 - 1)


@cache
def usual_level(name: str) -> float:
    """The level that a series or product swings around."""
    return next(level for pattern, level in _LEVELS.items() if fnmatchcase(name, pattern)) * wobble(0.03, name)


def level(name: str, day: date) -> float:
    """Returns a series' level on a day. Series whose names start with the same word move together."""
    phase = seed(name.partition(".")[0]) % 628 / 100
    at = day.toordinal()
    swing = (
        0.07 * math.sin(at / 83 + phase)
        + 0.025 * math.sin(at / 11 + 2 * phase)
        + 0.008 * math.sin(at / 2.7 + 3 * phase)
    )
    return usual_level(name) * (1 + swing) * wobble(0.004, name, at)


def posted_price(product: str, place: str, day: date) -> float:
    """What any refiner posts for a product at a place, in BRL/m3."""
    return round(level(f"posted.{product}", day) * wobble(0.03, place), 1)

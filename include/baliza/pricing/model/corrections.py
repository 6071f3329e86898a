"""Editors' corrections and withdrawals of published prices, as one evaluation sees them."""

from collections import defaultdict
from datetime import date

from msgspec.structs import replace

from baliza.messages import term
from baliza.pricing.model.figures import WITHHELD, Figure, flags_from
from baliza.pricing.model.snapshot import Snapshot
from baliza.records.acts import Correction, Retraction
from baliza.records.line import Line

CORRECTION = "correction"
_CORRECTED = term(CORRECTION)  # a corrected price's formula


class Corrections:
    """The corrections and withdrawals in a snapshot. If a price has both, the later one stands."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.standing: dict[date, dict[Line, Correction]] = defaultdict(dict)
        self.acts_by_day: dict[date, list[Correction | Retraction]] = defaultdict(list)
        self._withdrawn: dict[tuple[str, str, date], int] = {}  # the write that withdrew each price
        self._reinstated: set[tuple[str, str, date]] = set()
        for retraction in snapshot.table(Retraction):
            self._withdrawn[retraction.series, retraction.period, retraction.day] = retraction.write_id
            self.acts_by_day[retraction.day].append(retraction)
        for correction in snapshot.table(Correction):
            price = (correction.series, correction.period, correction.day)
            if correction.write_id > self._withdrawn.get(price, 0):
                self.standing[correction.day][correction.line] = correction
                self.acts_by_day[correction.day].append(correction)
                if price in self._withdrawn:
                    self._reinstated.add(price)

    def withdraws(self, series: str, period: str, day: date) -> bool:
        price = (series, period, day)
        return price in self._withdrawn and price not in self._reinstated

    @property
    def has_withdrawals(self) -> bool:
        return bool(self._withdrawn)

    def of_price(self, series: str, period: str, day: date) -> list[Correction | Retraction]:
        return [act for act in self.acts_by_day.get(day, ()) if (act.series, act.period) == (series, period)]

    def reassessment(self, series: str, period: str, day: date) -> Correction | Retraction | None:
        """Returns an act of the price's latest reassessment. The price uses the submissions known at its write."""
        acts = [act for act in self.of_price(series, period, day) if act.reassessed_with]
        return max(acts, key=lambda act: act.write_id, default=None)

    def set_by_hand(self, series: str, period: str, day: date) -> list[Correction]:
        """Returns the corrections whose values an editor typed, and that no reassessment has followed."""
        reassessment = self.reassessment(series, period, day)
        since = reassessment.write_id if reassessment else 0
        acts = self.of_price(series, period, day)
        return [act for act in acts if isinstance(act, Correction) and act.write_id > since]

    def reinstated(self, day: date) -> list[Correction]:
        """Returns the day's corrections that bring back a withdrawn price."""
        standing = self.standing.get(day, {}).values()
        return [
            correction for correction in standing if (correction.series, correction.period, day) in self._reinstated
        ]

    def apply(self, day: date, prices: dict[Line, Figure]) -> None:
        if self._withdrawn:
            for line in [line for line in prices if self.withdraws(line.series, line.period, day)]:
                del prices[line]
        for line, correction in sorted(self.standing.get(day, {}).items(), key=lambda item: item[1].write_id):
            if figure := prices.get(line):
                prices[line] = replace(
                    figure, value=correction.value, formula=_CORRECTED, terms=(), method=CORRECTION, facts=(correction,)
                )
                if correction.flags is not None:
                    _set_flags(prices, correction, flags_from(correction.flags))


def figure_of(correction: Correction) -> Figure:
    return Figure(
        correction.series,
        correction.value,
        unit=correction.unit,
        day=correction.day,
        formula=_CORRECTED,
        facts=(correction,),
    )


def _set_flags(prices: dict[Line, Figure], correction: Correction, flags: int) -> None:
    """Sets a correction's flags on every field of its assessment."""
    for line, figure in prices.items():
        if (line.series, line.period) == (correction.series, correction.period):
            prices[line] = replace(figure, flags=flags | (figure.flags & WITHHELD))

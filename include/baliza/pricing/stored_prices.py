"""What earlier runs stored, by calculator and day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date

from baliza.pricing.model.calculator import Calculator, Result
from baliza.pricing.model.figures import PENDING, Figure, flags_from
from baliza.pricing.model.snapshot import Assessed, PublishedValue, Snapshot
from baliza.pricing.plan import Plan
from baliza.records.line import Line, line_of


class StoredResults:
    """Sorts a snapshot's prices and assessments among a plan's calculators, once for each report and day."""

    def __init__(self, plan: Plan, snapshot: Snapshot, report: str = "") -> None:
        """If `report` is given, the other reports' prices are read one series at a time."""
        self.plan = plan
        self._report = report
        self.snapshot = snapshot
        self._published: dict[tuple[str, date, str], dict[Calculator | None, dict[Line, PublishedValue]]] = {}
        self._assessed: dict[tuple[str, date, str], dict[Calculator | None, list[Assessed]]] = {}

    def _key(self, calculator: Calculator, day: date) -> tuple[str, date, str]:
        if self._report in ("", calculator.report) or calculator.family:
            return calculator.report, day, ""
        return calculator.report, day, calculator.name

    def published(self, calculator: Calculator, day: date) -> Mapping[Line, PublishedValue]:
        """Returns the prices that earlier runs published for the calculator and day."""
        key = self._key(calculator, day)
        if key not in self._published:
            grouped = self._published[key] = defaultdict(dict)
            for line, value in self.snapshot.published(*key).items():
                grouped[self.plan.owner(line.series, line.field, line.unit)][line] = value
        return self._published[key].get(calculator, {})

    def assessed(self, calculator: Calculator, day: date) -> list[Assessed]:
        """Returns the stored states of the calculator's assessments for the day."""
        key = self._key(calculator, day)
        if key not in self._assessed:
            grouped = self._assessed[key] = defaultdict(list)
            for state in self.snapshot.assessed(*key).values():
                grouped[self.plan.owner(state.series, "low", state.unit)].append(state)
        return self._assessed[key].get(calculator, [])

    def is_settled(self, calculator: Calculator, day: date) -> bool:
        """Whether an earlier run has dealt with this day."""
        return bool(
            self.snapshot.covered(calculator.report, calculator.stage, day)
            or self.published(calculator, day)
            or self.assessed(calculator, day)
        )

    def published_figures(self, calculator: Calculator, day: date) -> Iterator[tuple[Line, Figure]]:
        for line, row in self.published(calculator, day).items():
            if row.value is not None:
                figure = Figure(
                    line.series,
                    row.value,
                    unit=line.unit,
                    day=day,
                    flags=flags_from(row.flags),
                    method=row.method,
                    line=line,
                )
                yield line, figure

    def _stored(self, calculator: Calculator, day: date) -> Result:
        """Returns the published prices, and the pending ones with the flag PENDING."""
        result = Result(is_stored=True)
        for state in self.assessed(calculator, day):
            if state.state != "pending":
                continue
            result.pending += ((state.series, state.period),)
            for field, value in state.values.items():
                line = line_of(state.series, state.period, field, state.unit)
                result.prices[line] = Figure(
                    line.series, value, unit=line.unit, day=day, flags=state.flags | PENDING, line=line
                )
        result.prices.update(self.published_figures(calculator, day))
        return result

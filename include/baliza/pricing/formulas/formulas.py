"""Prices given by a catalog formula, or by the best of several routes."""

from datetime import date

from baliza.catalog.entries import Formula
from baliza.catalog.model import Catalog
from baliza.pricing.model.calculator import Calculator, Context, Linked, Linker, Result, Shape
from baliza.pricing.model.figures import OUTDATED, PARTIAL, Figure, derived, doubt
from baliza.pricing.model.missing import Missing
from baliza.records.fact import ALWAYS
from baliza.records.line import line_of


def readable(formula: str) -> str:
    """Drops a formula's braces, for the series list."""
    return " ".join(formula.replace("{", "").replace("}", "").split())


class FormulaField(Calculator):
    """One field of a formula entry. A plain formula is a single route with no name."""

    def __init__(self, name: str, entry: Formula, catalog: Catalog, *, field: str, routes: dict[str, str]) -> None:
        super().__init__(name, entry.title, entry, catalog, [Shape(field, entry.unit)])
        self._entry = entry
        self._texts = routes
        self._routes: dict[str, Linked] = {}
        self._earlier_texts = dict(sorted(entry.formula_until.items())) if field == "value" else {}
        self._earlier: dict[date, Linked] = {}
        self._places = catalog.decimals_of(entry.unit, entry.decimals)
        self.roll = catalog.rolls.get(entry.periods)
        listing = "; ".join(f"{route}: {readable(text)}" if route else readable(text) for route, text in routes.items())
        self.method = f"{entry.best} of {listing}" if len(routes) > 1 else f"{field} = {listing}"
        for last, text in self._earlier_texts.items():
            self.method += f"; until {last}: {readable(text)}"

    def link(self, linker: Linker) -> None:
        self._routes = {route: linker.formula(text, self._entry.unit) for route, text in self._texts.items()}
        self._earlier = {last: linker.formula(text, self._entry.unit) for last, text in self._earlier_texts.items()}

    def _plain_formula(self, day: date) -> Linked | None:
        """Returns the formula in force on the day, or None if the price is the best of several routes."""
        for last, formula in self._earlier.items():
            if day <= last:
                return formula
        return self._routes.get("")

    def compute(self, context: Context, day: date, result: Result) -> None:
        if not self._entry.start <= day <= self._entry.end:
            return
        field, unit = self.shapes[0]
        formula = self._plain_formula(day)
        for period in self.periods(day):
            try:
                if formula:
                    route = ""
                    figure = formula(context, self.name, day, period)
                else:
                    route, figure = self._best(context, day, period)
            except Missing as missing:
                result.lacks(self.name, missing)
                continue
            for outdated in self._entry.outdated:
                if day >= outdated.since and (not outdated.routes or route in outdated.routes):
                    doubt(figure, OUTDATED, outdated.why)
            method = f"route:{route}" if route else "formula"
            result.add(line_of(self.name, period, field, unit), figure, self._places, method)

    def _best(self, context: Context, day: date, period: str) -> tuple[str, Figure]:
        """Returns the winning route and its figure."""
        found = []
        failures = {}
        for route, formula in self._routes.items():
            try:
                found.append(formula(context, route, day, period))
            except Missing as missing:
                failures[route] = missing.again()
        if not found:
            raise next(iter(failures.values())).again()
        best = self._entry.best
        if best == "freshest":
            winner = max(found, key=_oldest_input)
            return winner.name, winner
        pick = min if best == "lowest" else max
        winner = pick(found, key=lambda figure: figure.value)
        listing = ", ".join(f"{{{position}}}" for position in range(len(found)))
        figure = derived(
            self.name,
            winner.value,
            unit=winner.unit,
            day=day,
            formula=f"{best} of ({listing})",
            terms=found,
        )
        for route, failure in failures.items():
            doubt(figure, PARTIAL, f"The {route} route is left out, as it lacks {failure.subject}.")
        return winner.name, figure


def _oldest_input(figure: Figure) -> date:
    return min((term.day for term in figure.terms if term.facts or term.line), default=ALWAYS)


def formula_fields(name: str, entry: Formula, catalog: Catalog) -> list[Calculator]:
    """Makes a calculator for each field of a formula entry."""
    if sum(map(bool, (entry.formula, entry.fields, entry.routes))) != 1:
        raise ValueError("give one of `formula`, `fields` or `routes`")
    if entry.bounds and entry.bounds != tuple(sorted(entry.bounds)):
        raise ValueError("give `bounds` as [lowest, highest]")
    if entry.routes:
        return [FormulaField(name, entry, catalog, field="value", routes=entry.routes)]
    fields = entry.fields or {"value": entry.formula}
    return [FormulaField(name, entry, catalog, field=field, routes={"": text}) for field, text in fields.items()]

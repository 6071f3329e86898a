"""Prices given by a catalog formula, or by the best of several routes."""

from datetime import date
from functools import cache, lru_cache

from baliza.catalog.entries import Formula, title_text
from baliza.catalog.model import Catalog
from baliza.errors import BadValueError
from baliza.messages import Reason, Text, joined, marked, message, term
from baliza.pricing.model.calculator import Calculator, Context, Linked, Linker, Result, Shape
from baliza.pricing.model.figures import OUTDATED, PARTIAL, Figure, derived, doubt
from baliza.pricing.model.missing import Missing
from baliza.records.fact import ALWAYS
from baliza.records.line import line_of

_BEST_OF = {
    "lowest": Reason("formula-lowest-route", "lowest of {routes}"),
    "highest": Reason("formula-highest-route", "highest of {routes}"),
    "freshest": Reason("formula-freshest-route", "freshest of {routes}"),
}
_UNTIL = Reason("method-earlier-formula", "until {day}: {formula}")
_ROUTE_LEFT_OUT = Reason("note-route-left-out", "The {route} route is left out, as it lacks {lacking}.")
# The shipped routes, which `term` translates. A desk's own route is shown by its id.
# fmt: off
_ROUTES = (
    marked("arab-gulf"), marked("concurrent-month"), marked("front-month-ulsd"), marked("los-angeles"),
    marked("new-york"), marked("rotterdam"), marked("singapore"), marked("us-gulf"), marked("ventspils"),
    marked("west-med"),
)
# fmt: on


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
        self.method = self._method_text(field)

    def _method_text(self, field: str) -> Text:
        if len(self._texts) > 1:
            routes = [joined([term(route), readable(text)], ": ") for route, text in self._texts.items()]
            current: Text = _BEST_OF[self._entry.best](routes=joined(routes, "; "))
        else:
            ((route, text),) = self._texts.items()
            current = joined([term(field), joined([route, readable(text)], ": ")], " = ")
        earlier = [_UNTIL(day=last, formula=readable(text)) for last, text in self._earlier_texts.items()]
        return joined([current, *earlier], "; ")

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
                    doubt(figure, OUTDATED, title_text(outdated.why))
            method = f"route:{route}" if route else "formula"
            result.add(line_of(self.name, period, field, unit), figure, self._places, method)

    def _best(self, context: Context, day: date, period: str) -> tuple[str, Figure]:
        """Returns the winning route and its figure."""
        found = {}
        failures = {}
        for route, formula in self._routes.items():
            try:
                found[route] = formula(context, term(route), day, period)
            except Missing as missing:
                if missing.is_awaited:
                    raise
                failures[route] = missing.again()
        if not found:
            raise next(iter(failures.values())).again()
        best = self._entry.best
        if best == "freshest":
            winner = max(found, key=lambda route: _oldest_input(found[route]))
            return winner, found[winner]
        pick = min if best == "lowest" else max
        winner = pick(found, key=lambda route: found[route].value)
        figure = derived(
            self.name,
            found[winner].value,
            unit=found[winner].unit,
            day=day,
            formula=_best_formula(best, len(found)),
            terms=list(found.values()),
        )
        for route, failure in failures.items():
            doubt(figure, PARTIAL, _route_left_out(route, failure.subject))
        return winner, figure


@cache
def _best_formula(best: str, count: int) -> Text:
    listing = ", ".join(f"{{{position}}}" for position in range(count))
    return _BEST_OF[best](routes=f"({listing})")


@lru_cache(maxsize=1024)
def _route_left_out(route: str, lacking: Text) -> Text:
    return _ROUTE_LEFT_OUT(route=term(route), lacking=lacking)


def _oldest_input(figure: Figure) -> date:
    return min((term.day for term in figure.terms if term.facts or term.line), default=ALWAYS)


def formula_fields(name: str, entry: Formula, catalog: Catalog) -> list[Calculator]:
    """Makes a calculator for each field of a formula entry."""
    if sum(map(bool, (entry.formula, entry.fields, entry.routes))) != 1:
        raise BadValueError(message("formula-entry-needs-one-form", "give one of `formula`, `fields` or `routes`"))
    if entry.bounds and entry.bounds != tuple(sorted(entry.bounds)):
        raise BadValueError(message("formula-bounds-reversed", "give `bounds` as [lowest, highest]"))
    if entry.routes:
        return [FormulaField(name, entry, catalog, field="value", routes=entry.routes)]
    fields = entry.fields or {"value": entry.formula}
    return [FormulaField(name, entry, catalog, field=field, routes={"": text}) for field, text in fields.items()]

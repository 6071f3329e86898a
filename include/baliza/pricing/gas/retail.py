"""Industrial retail tariffs: the whole bill at a stated volume, divided by that volume."""

from datetime import date, timedelta
from decimal import Decimal

from baliza.catalog.entries import RetailLevel
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED, ZERO
from baliza.messages import Reason, Text, joined, marked, message, term
from baliza.pricing.gas.taxes import PIS_COFINS, GrossUp, grossed_up, last_day_of_pis_cofins, usual_gross_up
from baliza.pricing.model.calculator import Context, Family, Result
from baliza.pricing.model.figures import ESTIMATE, Figure, averaged, derived, doubt
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.rates import flagged_rate
from baliza.records.gas import RetailTariff
from baliza.records.line import line_of

_DAY = marked("day")
_WEEK = marked("week")
_MONTH = marked("month")
_TARIFF_OF = Reason("retail-tariff-of", "retail tariff of {distributor}")
_TABLES_OWN_RATE = message("figure-tables-own-rate", "the table's federal tax")
_HOLDS_ENDED_TAX = Reason("note-table-holds-ended-tax", "The table's figures hold PIS/COFINS, which ended on {day}.")
_LEVEL_TITLES = {"50k": term(marked("50k m3")), "2mn": term(marked("2mn m3")), "10mn": term(marked("10mn m3"))}


def charges(tariff: RetailTariff, volume: Decimal) -> tuple[Decimal, list[tuple[Decimal, Decimal]]]:
    """Returns the fixed fee of the band reached, and each (volume, rate) billed. Upper limits are inclusive."""
    slices: list[tuple[Decimal, Decimal]] = []
    below = ZERO
    for band in tariff.bands:
        if band.up_to is None or volume <= band.up_to:
            if tariff.rule == "cascade":
                return band.fixed, [*slices, (volume - below, band.rate)]
            return band.fixed, [(volume, band.rate)]
        slices.append((band.up_to - below, band.rate))
        below = band.up_to
    period = term(tariff.band_period)
    detail = message("bands-end-below", "its bands end below {volume} m3 a {period}", volume=volume, period=period)
    raise Missing("no-price", _TARIFF_OF(distributor=tariff.distributor), detail)


def _federal_rate(context: Context, own: Decimal | None, day: date) -> Figure:
    """Returns the table's own rate or, if it gives none, the catalog's of the day."""
    if own is None:
        return flagged_rate(context, PIS_COFINS, day)
    return Figure(_TABLES_OWN_RATE, own, unit="pct", day=day)


def _with_taxes(context: Context, tariff: RetailTariff, posted: Figure) -> Figure:
    """Adds the taxes of the day priced, where the posted figures lack them."""
    catalog, day = context.catalog, posted.day
    last_of_pis_cofins = last_day_of_pis_cofins(catalog)
    terms = []
    if tariff.taxes == "included":
        value, formula = posted.value, posted.formula
    elif tariff.taxes == "without-icms":
        value, formula = posted.value / (1 - tariff.icms / HUNDRED), f"{posted.formula} / (1 - {tariff.icms}%)"
    elif day > last_of_pis_cofins:
        cbs = _federal_rate(context, tariff.cbs, day)
        terms = [cbs]
        value = grossed_up(posted.value, "cbs", icms_pct=tariff.icms, federal_pct=cbs.value)
        formula = f"{posted.formula} * (1 / (1 - {tariff.icms}%) + {{0}}%)"
    else:
        federal = _federal_rate(context, tariff.pis_cofins, day)
        terms = [federal]
        rule = _gross_up_of(catalog, tariff)
        value = grossed_up(posted.value, rule, icms_pct=tariff.icms, federal_pct=federal.value)
        if rule == "sequential":
            formula = f"{posted.formula} / ((1 - {tariff.icms}%) * (1 - {{0}}%))"
        else:
            formula = f"{posted.formula} / (1 - {tariff.icms}% - {{0}}%)"
    figure = derived(posted.name, value, unit=posted.unit, day=day, formula=formula, terms=terms)
    figure.facts = posted.facts
    if tariff.taxes != "excluded" and tariff.day <= last_of_pis_cofins < day:
        doubt(figure, ESTIMATE, _HOLDS_ENDED_TAX(day=last_of_pis_cofins))
    return figure


def _gross_up_of(catalog: Catalog, tariff: RetailTariff) -> GrossUp:
    if not tariff.gross_up:
        return usual_gross_up(catalog, tariff.day)
    return "sequential" if tariff.gross_up == "sequential" else "joint"


def _rate(context: Context, tariff: RetailTariff, level: RetailLevel, day: date) -> Figure:
    """Returns one distributor's bill at a level of consumption, divided by the volume."""
    volumes = {_DAY: level.day, _WEEK: 7 * level.day, _MONTH: level.month}
    volume = volumes[tariff.band_period]
    fee_volume = volumes[tariff.fixed_period]
    fee, slices = charges(tariff, volume)
    value = fee / fee_volume + sum((size * rate for size, rate in slices), ZERO) / volume
    billed = " + ".join(f"{size} * {rate}" for size, rate in slices)
    formula = f"({fee} / {fee_volume} + ({billed}) / {volume})"
    posted = Figure(tariff.distributor, value, unit="BRL/m3", day=day, formula=formula, facts=(tariff,))
    return _with_taxes(context, tariff, posted)


def _check_in_force(catalog: Catalog, tariff: RetailTariff, day: date) -> None:
    """Raises Missing after the table's end date or, if it states none, its age limit."""
    end = tariff.end
    if end is None and "age-limit.retail" in catalog.data.constants:
        end = tariff.day + timedelta(days=int(catalog.number("age-limit.retail", day)))
    if end and day > end:
        detail = message(
            "retail-table-ended",
            "its table of {day} ended on {end}, and no later one is loaded",
            day=tariff.day,
            end=end,
        )
        raise Missing("too-old", _TARIFF_OF(distributor=tariff.distributor), detail, source="retail-tariffs", since=end)


class RetailTariffs(Family):
    unit = "BRL/m3"
    uses = ("retail-tariffs",)
    method = message(
        "method-retail", "each distributor's whole bill, with fees and taxes, over the volume; the state is their mean"
    )

    def members(self) -> list[str]:
        data = self.catalog.data
        return [f"{self.name}.{state.lower()}.{level}" for state in data.retail_states for level in data.retail_levels]

    def member_title(self, suffix: str) -> Text:
        state, *distributor, level = suffix.split(".")
        geography = self.catalog.geography
        names = [geography.name_of(geography.states.get(state.upper(), state)), *map(geography.name_of, distributor)]
        return joined([*names, _LEVEL_TITLES.get(level) or f"{level} m3"])

    def compute(self, context: Context, day: date, result: Result) -> None:
        data = self.catalog.data
        started = sorted(
            (tariff for tariff in context.snapshot.table(RetailTariff) if tariff.day <= day), key=lambda t: t.day
        )
        current = dict(sorted({(tariff.state, tariff.distributor): tariff for tariff in started}.items()))
        lacking = [state for state in data.retail_states if all(state != known for known, _ in current)]
        detail = message("no-retail-table", "no table is loaded for {states}", states=joined(lacking))
        no_table = Missing("not-supplied", "retail-tariffs", detail, source="retail-tariffs")
        for state in dict.fromkeys([*data.retail_states, *(state for state, _ in current)]):
            tariffs = [tariff for tariff in current.values() if tariff.state == state]
            for level_name, level in data.retail_levels.items():
                series = f"{self.name}.{state.lower()}.{level_name}"
                rates = []
                gap = None if tariffs else no_table
                for tariff in tariffs:
                    line = line_of(
                        f"{self.name}.{state.lower()}.{tariff.distributor}.{level_name}", "", "value", self.unit
                    )
                    try:
                        _check_in_force(self.catalog, tariff, day)
                        result.add(line, _rate(context, tariff, level, day), self.places, "bill")
                        context.apply_corrections(day, result)
                        rates.append(result.prices[line])
                    except Missing as missing:
                        gap = missing.again()
                if gap:
                    result.lacks(series, gap)
                else:
                    result.add(
                        line_of(series, "", "value", self.unit), averaged(series, day, rates), self.places, "mean"
                    )

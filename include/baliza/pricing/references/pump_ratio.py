"""What ethanol costs at the pump, in percent of gasoline."""

from datetime import date

from baliza.catalog.entries import Computed
from baliza.catalog.model import Catalog
from baliza.exact import HUNDRED
from baliza.messages import message
from baliza.pricing.model.calculator import Context, Linker, Result, Shape
from baliza.pricing.model.figures import derived
from baliza.pricing.references.series import OnReferences, linked_reference
from baliza.records.line import line_of

_UNIT = "pct"
_ETHANOL = "reference.anp.pump.ethanol"
_GASOLINE = "reference.anp.pump.gasoline"


class PumpRatio(OnReferences):
    family = True
    method = message(
        "method-pump-ratio", "ANP's pump price of hydrous ethanol / that of regular gasoline in the same week * 100"
    )

    def __init__(self, name: str, entry: Computed, catalog: Catalog) -> None:
        super().__init__(name, entry.title, entry, catalog, [Shape("value", _UNIT)], source="anp-pump")
        self._places = catalog.decimals_of(_UNIT, entry.decimals)
        self.credit = message("credit-derived", "Baliza, from {credit}", credit=self.credit)
        if ethanol := catalog.data.references.get(_ETHANOL):
            self.place_titles = ethanol.places

    def link(self, linker: Linker) -> None:
        self._ethanol = linked_reference(linker, self, _ETHANOL)
        self._gasoline = linked_reference(linker, self, _GASOLINE)

    def days_with_figures(self, context: Context, first: date, last: date) -> set[date]:
        return self._ethanol.days_with_figures(context, first, last)

    def latest_days_out(self, context: Context, day: date) -> set[date]:
        return self._ethanol.latest_days_out(context, day)

    def compute(self, context: Context, day: date, result: Result) -> None:
        ethanol_prices = context.result(self._ethanol, day)
        gasoline_prices = context.result(self._gasoline, day)
        for missing in (ethanol_prices.gaps | gasoline_prices.gaps).values():
            raise missing.again()
        for line, ethanol in ethanol_prices.prices.items():
            _, _, state = line.series.rpartition(".")
            if gasoline := gasoline_prices.prices.get(line_of(f"{_GASOLINE}.{state}", "", "value", line.unit)):
                series = f"{self.name}.{state}"
                ratio = derived(
                    series,
                    ethanol.value / gasoline.value * HUNDRED,
                    unit=_UNIT,
                    day=day,
                    formula="{0} / {1} * 100",
                    terms=[ethanol, gasoline],
                )
                result.add(line_of(series, "", "value", _UNIT), ratio, self._places, "formula")

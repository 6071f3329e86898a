"""ANP, simulated: import parity, producer prices and pump prices. Each appears with ANP's usual delay."""

import math
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from baliza.catalog.entries import in_language
from baliza.demo.formats import titled_workbook
from baliza.demo.market import Routes, SimulatedMarket, level, wobble

_HISTORY = timedelta(days=100)
_SIMULATED = "SIMULADO"
_REGIONS = ("Norte", "Nordeste", "Centro-Oeste", "Sul", "Sudeste")


class _Product(NamedTuple):
    """A product as a file names it, and the simulated price in BRL/m3 that it is a multiple of."""

    label: str
    follows: str
    times: float
    unit: str = "R$/l"

    def price(self, day: date, factor: float, *, places: int) -> Decimal:
        return Decimal(f"{level(self.follows, day) * self.times * factor / 1000:.{places}f}")


_PARITIES = {
    "gasoline": _Product("Gasolina A Comum", "posted.gasoline-a", 1.04),
    "diesel-s10": _Product("Diesel A S10", "posted.diesel-s10", 1.06),
    "jet": _Product("QAV", "posted.diesel-s10", 1.1),
    "lpg": _Product("GLP", "posted.gasoline-a", 14, unit="R$/13kg"),
}
_PRODUCER_PRICES = (
    _Product("Gasolina A Comum", "posted.gasoline-a", 1.15),
    _Product("Óleo Diesel S-10", "posted.diesel-s10", 1.05),
    _Product("Óleo Diesel S-500", "posted.diesel-s500", 1.05),
    _Product("Biodiesel B-100", "biodiesel", 1),
    _Product("Querosene de Aviação - QAV", "posted.diesel-s10", 1.15),
    _Product("Gás Liquefeito de Petróleo - GLP", "posted.gasoline-a", 1, unit="R$/kg"),
)
_PUMP_PRICES = (
    _Product("ETANOL HIDRATADO", "hydrous", 1.55),
    _Product("GASOLINA COMUM", "posted.gasoline-a", 2.1),
    _Product("OLEO DIESEL", "posted.diesel-s500", 1.72),
    _Product("OLEO DIESEL S10", "posted.diesel-s10", 1.72),
    _Product("GLP", "posted.gasoline-a", 36, unit="R$/13kg"),
    _Product("GNV", "posted.gasoline-a", 1.6, unit="R$/m³"),
)
_PUMP_COLUMNS = ("PRODUTO", "UNIDADE DE MEDIDA", "PREÇO MÉDIO REVENDA")
_WEEK_COLUMNS = ("DATA INICIAL", "DATA FINAL")


def _ends(market: SimulatedMarket, schedule: str, days_late: int) -> list[date]:
    """Returns the last day of each period that ANP would have published by now."""
    return market.days(schedule, market.today - _HISTORY, market.today - timedelta(days=days_late))


def _names(market: SimulatedMarket, family: str) -> list[str]:
    return [in_language(name, "pt") for name in market.catalog.data.references[family].places.values()]


def parity(market: SimulatedMarket) -> bytes:
    sheets = {}
    for name, product in _PARITIES.items():
        places = _names(market, f"reference.anp.parity.{name}")
        rows: list[tuple[object, ...]] = [(product.unit,), ("Data", *places)]
        for friday in _ends(market, "fridays", days_late=4):
            abroad = 1 + 0.06 * math.sin(friday.toordinal() / 19)
            prices = [product.price(friday, abroad * wobble(0.02, place), places=6) for place in places]
            rows.append((f"{friday - timedelta(days=4):%d/%m/%Y} A {friday:%d/%m/%Y}", *prices))
        sheets[product.label] = [(product.label, _SIMULATED), *rows]
    return titled_workbook(sheets)


def producer(market: SimulatedMarket) -> bytes:
    rows: list[tuple[object, ...]] = [
        ("Produto", "Período", "", "Região", "", "", "", "", "Brasil"),
        ("", "", "", *_REGIONS),
    ]
    for product in _PRODUCER_PRICES:
        for sunday in _ends(market, "sundays", days_late=12):
            prices = [product.price(sunday, wobble(0.03, place), places=5) for place in (*_REGIONS, "Brasil")]
            rows.append((f"{product.label} ({product.unit})", sunday - timedelta(days=6), sunday, *prices))
    return titled_workbook({"Preços Produtor e Importador": [(_SIMULATED,), *rows]})


def _pump_rows(places: Iterable[str], day: date) -> list[tuple[object, ...]]:
    return [
        (place.upper(), product.label, product.unit, product.price(day, wobble(0.1, place, product.follows), places=2))
        for place in places
        for product in _PUMP_PRICES
    ]


def pump_weeks(market: SimulatedMarket, saturdays: list[date], sheet_names: Iterable[str]) -> bytes:
    """A summary or a weekly history, with the sheet of the states, that of Brazil, or both."""
    places = {"ESTADOS": _names(market, "reference.anp.pump-monthly.gasoline"), "BRASIL": ["Brasil"]}
    sheets = {}
    for name in sheet_names:
        rows = [(day - timedelta(days=6), day, *row) for day in saturdays for row in _pump_rows(places[name], day)]
        sheets[name] = [(_SIMULATED,), (*_WEEK_COLUMNS, name, *_PUMP_COLUMNS), *rows]
    return titled_workbook(sheets)


def pump_months(market: SimulatedMarket) -> bytes:
    states = _names(market, "reference.anp.pump-monthly.gasoline")
    ends = _ends(market, "last-of-month", days_late=7)
    rows = [(end.replace(day=1), *row) for end in ends for row in _pump_rows(states, end.replace(day=15))]
    return titled_workbook({"ESTADOS": [(_SIMULATED,), ("MÊS", "ESTADO", *_PUMP_COLUMNS), *rows]})


def _saturdays(market: SimulatedMarket) -> list[date]:
    return _ends(market, "saturdays", days_late=3)


def pump_listing(market: SimulatedMarket) -> bytes:
    weeks = [
        f"<p>{day - timedelta(days=6):%d/%m/%Y} a {day:%d/%m/%Y}</p>"
        f'<p><a href="arquivos-lpc/resumo_{day}.xlsx">Preços médios semanais</a>'
        f" (Atualizado em {day + timedelta(days=2):%d/%m/%Y})</p>"
        for day in reversed(_saturdays(market))
    ]
    return f"<html><h1>{_SIMULATED}</h1>{''.join(weeks)}</html>".encode()


def _summary(market: SimulatedMarket, saturday: str) -> bytes:
    return pump_weeks(market, [date.fromisoformat(saturday)], ["ESTADOS", "BRASIL"])


def _history(market: SimulatedMarket, scope: str) -> bytes:
    return pump_weeks(market, _saturdays(market), [scope.upper()])


PARITY: Routes = {r"/anp_prices/arq-ppi/": parity}
PRODUCER: Routes = {r"/anp_prices/ppidp/": producer}
PUMP: Routes = {
    r"/anp_prices/levantamento": pump_listing,
    r"/anp_prices/arquivos-lpc/resumo_([\d-]+)\.xlsx": _summary,
    r"/anp_prices/.*/semanal-(brasil|estados)-": _history,
    r"/anp_prices/.*/mensal-estados-": pump_months,
}

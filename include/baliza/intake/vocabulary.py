"""Words and columns that several tables share, in English and Portuguese."""

from baliza.catalog.model import Catalog
from baliza.intake.reader import Column, between, choices
from baliza.names import slug, unknown

FLOW = choices(entry="entrada", exit="saída")
YES_OR_NO = choices(yes="y, true, 1, sim, s, verdadeiro, x", no="n, false, 0, não, falso")
FREIGHT_GROUPS = choices(
    fuels="ethanol, etanol, hydrous, hidratado, anhydrous, anidro, diesel, gasoline, gasolina, combustíveis",
    biodiesel="",
)

START = Column(
    "start",
    "date",
    aliases="início, data início, data de início, vigência, from, start date, date, data",
    help="first day in force",
)
END = Column("end", "date", aliases="fim, data fim, data de fim, término, até, to, end date", help="last day in force")
ID = Column(
    "id",
    "text",
    aliases="código, identificador, número, ref",
    need="value",
    help="unique and stable; a changed row is an amendment",
)
SOURCE = Column("source", "text", aliases="fonte", need="value", help="who reported it")
RECEIVED_AT = Column(
    "received_at",
    "moment",
    aliases="recebido em, recebido, recebimento, data de recebimento, data recebimento, received",
    help="when the desk learnt it",
)
PERIOD = Column(
    "period", "period", aliases="período, mês, month, vintage, safra", help="delivery month (2024-04) or vintage (2024)"
)
DATE = Column("date", "date", aliases="data, dia, day", need="value")
SERIES = Column("series", "text", aliases="série, nome, name", need="value", help="as listed in docs/series.md")
NETWORK = Column(
    "network", "text", aliases="rede, malha, transportadora", need="value", choices=choices(tag="", nts="", tbg="")
)
ORIGIN = Column("origin", "text", aliases="origem", need="value")
DESTINATION = Column("destination", "text", aliases="destino", need="value")
DISTANCE = Column("distance_km", "number", aliases="distância km, distância, distance, km", plausible=between(5, 5000))

_MEASURES = choices(
    m3="m³, cbm, metros cúbicos", l="litre, litres, liter, liters, litro, litros",
    t="mt, ton, tonne, tonnes, tonelada, toneladas", gal="usg, gallon, gallons, galão, galões",
    bbl="bl, barrel, barrels, barril, barris", railcar="railcars, cars, vagão, vagões", kg="", lb="lbs", bu="bushel",
    rin="rins", credit="credits, crédito, créditos", mmbtu="", mwh="", cbio="", usd="",
)  # fmt: skip
_SYMBOLS = {"rin": "RIN", "mmbtu": "MMBtu", "mwh": "MWh", "cbio": "CBIO", "usd": "USD"}
_CURRENCIES = {"r$": "BRL", "r": "BRL", "brl": "BRL", "us$": "USD", "$": "USD", "usd": "USD"} | dict.fromkeys(
    ("usc", "¢", "c", "cents", "us¢"), "USc"
)


def measure_of(text: str) -> str:
    """'toneladas' becomes 't'."""
    if slug(text) not in _MEASURES:
        raise ValueError(unknown("unit", text, _MEASURES))
    return _SYMBOLS.get(_MEASURES[slug(text)], _MEASURES[slug(text)])


def unit_of(text: str) -> str:
    """'R$/m³' becomes 'BRL/m3'."""
    if text.strip().lower() in ("%", "pct"):
        return "pct"
    currency, _, measure = text.partition("/")
    if currency.strip().lower() not in _CURRENCIES or not measure:
        raise ValueError(f"unknown price unit {text[:40]!r}; write it as BRL/m3, USD/t or USc/gal")
    return f"{_CURRENCIES[currency.strip().lower()]}/{measure_of(measure)}"


def stated_unit(cell: str | None, in_header: str | None) -> str:
    """A price's unit, from its own column or from brackets in the price's header."""
    if cell:
        return unit_of(cell)
    if in_header and "/" in in_header:
        return unit_of(in_header)
    return ""


def state_choices(catalog: Catalog) -> dict[str, str]:
    """Reads a state's code or name as its code."""
    return {slug(name): code for code, place in catalog.geography.states.items() for name in (code, place)}


def named(text: str, what: str) -> str:
    """A slug that can stand in a series name."""
    name = slug(text)
    if not name or not name.isascii() or len(name) > 60:
        raise ValueError(f"{what} {text[:60]!r} needs a name of up to 60 Latin letters or digits")
    return name

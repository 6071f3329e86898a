"""How a table declares its columns."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from baliza.catalog.entries import Product, Range
from baliza.messages import Message, Reason, Text, Titled, column_name, term
from baliza.names import slug

# A row's values by column name, with None for an empty cell. The keys 'row' and 'sheet' say where the row is, and
# 'NAME:stated' holds the Qualifiers of an amount.
Row = dict[str, Any]

DATED = ("date", "moment", "month", "period")
NUMERIC = ("number", "integer")
IN_COLUMN = Reason("cause-in-column", "{column}: {cause}")
# Its cause is a clause with no subject, such as "is stated both in dollars and in cents". It must suit either gender.
OF_COLUMN = Reason("cause-said-of-column", "{column} {cause}")
EMPTY_CELL = Reason("cell-empty", "{column} is empty")
_CONNECTIVES = {"de", "da", "do", "del", "of"}


class TargetUnit(NamedTuple):
    """The unit that a column's amounts are converted to, and what the conversion needs."""

    unit: str
    product: Product | None = None  # for its density
    is_gas: bool = False  # its cubic metres convert to energy
    tax_basis: str = ""  # the only tax basis that a file may state
    # The qualifiers that the table's own `build` deals with, of unit, period and tax_basis.
    table_takes: tuple[str, ...] = ()


class Column(NamedTuple):
    """A column that a table may have: its headers, what it holds, and whether it is needed."""

    name: str
    holds: Literal["text", "number", "integer", "date", "moment", "time", "month", "period"] = "text"
    aliases: str = ""  # other headers, separated by commas
    need: Literal["value", "header", "nothing"] = "nothing"
    plausible: Range | Callable[[Row], Range | None] | None = None  # in the column's `unit`
    choices: Mapping[str, str] | None = None  # from a slug to the value kept
    help: str = ""  # `marked`, and translated in a template's guide
    marks_gaps: bool = False  # N/A means no value, as publishers use it; in most desk tables it is a failed lookup
    unit: str | TargetUnit | Callable[[Row], TargetUnit | None] = ""
    # Currencies and units in notes or other columns apply to the price and the volume. The day and the topic tell
    # which prices a refused file affects. Prose is free text, and is not checked for damage.
    role: Literal["", "price", "volume", "day", "topic", "prose"] = ""
    monthly: bool | Callable[[Row], bool] = False  # its dates are often the firsts of months
    of_history: bool = False  # it holds a benchmark's trading days or prices, which a vendor's program may have written

    @property
    def headers(self) -> list[str]:
        return header_keys(f"{self.name},{self.aliases}")

    def target_unit(self, row: Row) -> TargetUnit | None:
        """The column's unit in this row, or None if the unit depends on a cell that could not be read."""
        if isinstance(self.unit, str):
            return TargetUnit(self.unit)
        return self.unit if isinstance(self.unit, TargetUnit) else self.unit(row)


def header_key(header: str) -> str:
    """The key that headers are matched by: 'TipoMercado', 'tipo_mercado' and 'Tipo de Mercado' have the same one."""
    *words, last = slug(header).split("-")
    return "".join(word for word in words if word not in _CONNECTIVES) + last


@lru_cache(maxsize=1024)
def header_keys(headers: str) -> list[str]:
    """The keys of a comma-separated list of headers. Each has a key with its 'de' too, to match 'DataDeInicio'."""
    forms = [form for header in headers.split(",") for form in (header_key(header), slug(header).replace("-", ""))]
    return [form for form in dict.fromkeys(forms) if form]


def choices(**meanings: str) -> dict[str, str]:
    """choices(ex_mill='na usina, pvu') reads 'ex-mill', 'na usina' and 'pvu' as 'ex-mill'."""
    return {slug(word): slug(value) for value, words in meanings.items() for word in (value, *words.split(",")) if word}


def in_column(name: str, cause: Text) -> Message:
    return IN_COLUMN(column=column_name(name), cause=cause)


def of_column(name: str, cause: Text) -> Message:
    return OF_COLUMN(column=column_name(name), cause=cause)


def choice_name(word: str) -> Titled:
    """A word that a column takes. People see it in their own language too."""
    return Titled(word, term(word))


def between(low: int | str, high: int | str) -> Range:
    return Decimal(low), Decimal(high)

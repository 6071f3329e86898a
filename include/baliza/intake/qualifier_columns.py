"""Columns that any desk table may have, to qualify a row's other cells: currency, unit, zone, taxes and status."""

import re
from collections.abc import Sequence

from baliza.errors import BadValueError
from baliza.intake.columns import Column, Row, choices
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, Qualifiers, amount_qualifiers, time_qualifiers
from baliza.messages import marked, message
from baliza.names import slug

YES_OR_NO = choices(yes="y, true, 1, sim, s, verdadeiro, x, verdadero", no="n, false, 0, não, falso") | {"si": "yes"}
STATUSES = choices(
    live="confirmed, confirmado, confirmada, done, ok, fechado, fechada, feito,"
    " executed, executado, executada, ejecutado,"
    " realizado, realizada, concluído, concluída, efetivado, cerrado, cerrada, active, ativo, ativa, activo, activa,"
    " vigente, em vigor, valid, válido, válida, final, new, novo, nuevo, traded, liquidado, settled",
    cancelled="canceled, cancel, cancelado, cancelada, cancelados, canceladas, cancelamento, cancelación, cxl, void,"
    " voided, anulado, anulada, estornado, estornada, desfeito, busted, deleted, excluído, withdrawn",
    amended="amend, amendment, alterado, alterada, corrigido, corrigida, retificado, retificada, corrected, revised,"
    " revisado, modified, modificado, modificada, corregido, corregida, enmendado, rectificado, aditado",
)
NOT_CONFIRMED = marked("not confirmed")
_TAX_WORDS = choices(
    with_taxes="included, inclusos, incluso, incluído, incluídos, com, con, with, gross, bruto",
    without_taxes="excluded, sem, sin, without, excluídos, não inclusos, não incluso, net, líquido, neto",
)

CURRENCY = Column(
    "currency", aliases="moeda, moneda, ccy, divisa, moeda do preço, price currency", help=marked("of the price")
)
UNIT = Column("unit", aliases="unidade, price unit, unidade de preço", help=marked("of the price, such as USD/m3"))
VOLUME_UNIT = Column("volume_unit", aliases="unidade de volume", help=marked("m3, l, t, gal, bbl or railcar"))
ZONE = Column(
    "time_zone", aliases="fuso, fuso horário, tz, zona horaria, huso, huso horario", help=marked("such as UTC")
)
TAX_BASIS = Column(
    "tax_basis",
    aliases="impostos, imposto, tributos, tributação, base tributária, taxes, tax, impuestos",
    help=marked("such as com impostos or sem ICMS"),
)
STATUS = Column(
    "status",
    aliases="situação, situación, estatus, situação do negócio, status do negócio, deal status, trade status",
    help=marked("empty, confirmed, amended or cancelled"),
)
CANCELLED = Column("cancelled", aliases="cancelado, cancelada, canceled, anulado, void", choices=YES_OR_NO)
_CONFIRMED = Column("confirmed", aliases="confirmado, confirmada, válido, valid", choices=YES_OR_NO)
_DATE_FORMAT = Column("date_format", aliases="formato da data, date order, formato de fecha")
_PRICE_WORD = re.compile(r"(?i)pre[cç]i?o|price|valor")


def with_qualifier_columns(columns: Sequence[Column]) -> list[Column]:
    """Adds to a table's columns the qualifier columns that apply, such as `currency` if it has a price."""
    roles = {column.role for column in columns}
    wanted = [STATUS, CANCELLED, _CONFIRMED, _DATE_FORMAT]
    if "price" in roles:
        wanted += [CURRENCY, UNIT, TAX_BASIS]
    if "volume" in roles:
        wanted += [UNIT, VOLUME_UNIT]
    if any(column.holds == "moment" for column in columns):
        wanted.append(ZONE)
    by_name = {column.name: column for column in columns}
    for column in wanted:
        by_name.setdefault(column.name, column)
    return list(by_name.values())


def parse_unit(text: str) -> Qualifiers:
    qualifiers, rest = amount_qualifiers(text)
    if rest or qualifiers == NO_QUALIFIERS:
        raise BadValueError(
            message(
                "cell-unknown-unit",
                "has the unknown unit or currency {text!r}; write it as BRL/m3, USD/t or USc/gal",
                text=text[:40],
            )
        )
    return qualifiers


def _tax_basis_of(text: str, header: str) -> str:
    """Reads a cell such as 'sem ICMS', or a yes or no under 'ICMS incluso?'. Unknown words are kept as typed."""
    qualifiers, rest = amount_qualifiers(text)
    if qualifiers.tax_basis and not rest:
        return qualifiers.tax_basis
    if (answer := YES_OR_NO.get(slug(text))) and not text.isdigit():
        is_with = answer == "yes"
    elif slug(text) in _TAX_WORDS:
        is_with = _TAX_WORDS[slug(text)] == "with-taxes"
    else:
        return text
    side, _, taxes = (tax_basis_asked(header) or "with-taxes").partition("-")
    if answer and side == "without":
        is_with = not is_with
    return f"with-{taxes}" if is_with else f"without-{taxes}"


def tax_basis_asked(header: str) -> str:
    """The basis that a column such as 'ICMS incluso?' or 'sem ICMS' says yes or no to."""
    for text in (header, f"com {header}"):  # not shown
        qualifiers, rest = amount_qualifiers(text.rstrip("? "))
        if qualifiers.tax_basis and not rest:
            return qualifiers.tax_basis
    return ""


def _unit_cell(row: Row) -> Qualifiers:
    return parse_unit(row["unit"]) if row.get("unit") else NO_QUALIFIERS


def bare_measure(row: Row) -> str:
    """The measure in a unit cell that has no currency, such as 'litros'. It may apply to the volume, price or both."""
    qualifiers = _unit_cell(row)
    is_the_prices = qualifiers.currency or (qualifiers.measure and _PRICE_WORD.search(row.get("unit:header", "")))
    return "" if is_the_prices else qualifiers.measure


def price_qualifiers(row: Row) -> Qualifiers:
    qualifiers = NO_QUALIFIERS if bare_measure(row) else _unit_cell(row)
    if row.get("currency"):
        currency = parse_unit(row["currency"])
        if (currency.currency, qualifiers.currency) != ("USD", "USc"):
            qualifiers = qualifiers.joined(currency)
    if row.get("tax_basis"):
        qualifiers = qualifiers.joined(
            Qualifiers(tax_basis=_tax_basis_of(row["tax_basis"], row.get("tax_basis:header", "")))
        )
    return qualifiers.joined(_note_qualifiers(row["note"])) if row.get("note") else qualifiers


def _note_qualifiers(note: str) -> Qualifiers:
    """The qualifiers in a row's note, if the note holds nothing else, as 'preço em US$' and 'sem ICMS' do."""
    qualifiers, rest = amount_qualifiers(_PRICE_WORD.sub(" ", note[:100]))
    return (
        qualifiers if not rest and (qualifiers.currency not in ("", "pct") or qualifiers.tax_basis) else NO_QUALIFIERS
    )


def volume_qualifiers(row: Row) -> Qualifiers:
    return parse_unit(row["volume_unit"]) if row.get("volume_unit") else NO_QUALIFIERS


def zone_qualifiers(row: Row) -> Qualifiers:
    if not row.get("time_zone"):
        return NO_QUALIFIERS
    qualifiers, rest = time_qualifiers(row["time_zone"])
    if rest:
        raise BadValueError(
            message(
                "cell-unknown-zone",
                "has the unknown time zone {text!r}; write it as UTC-3 or America/Chicago",
                text=row["time_zone"][:40],
            )
        )
    return qualifiers


def status_of(row: Row) -> str:
    """A row's status: empty if the row is live, or else cancelled, amended or an unknown word as typed."""
    if row.get("cancelled") == "yes":
        return "cancelled"
    word = row.get("status") or ""
    if row.get("confirmed") == "no" and STATUSES.get(slug(word)) != "cancelled":
        return NOT_CONFIRMED
    note = row.get("note") or ""
    if STATUSES.get(slug(note).partition("-")[0]) == "cancelled" and STATUSES.get(slug(word)) != "cancelled":
        # The row is in doubt if its note says more than 'cancelled', or its status says otherwise.
        is_plain = slug(note) in STATUSES and not word
        return "cancelled" if is_plain else f"noted as {note}"  # not shown: a status, which the fact stores
    status = STATUSES.get(slug(word), word)
    return "" if status == "live" else status

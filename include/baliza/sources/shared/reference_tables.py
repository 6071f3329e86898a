"""What the readers of other publishers' reference prices share: cells, rows, the account and the gate."""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal

from baliza.errors import BadValueError, FileError, Problem, reason_of
from baliza.exact import rounded, trimmed
from baliza.intake.account import Part, PartFate, Upload
from baliza.intake.files.cells import Cell, Labelled, Sheet, Unusable, is_filled
from baliza.intake.files.open_file import is_workbook, workbook_sheets
from baliza.intake.parse.dates import as_day
from baliza.intake.parse.numbers import read_plain
from baliza.messages import Text, joined, message, series_name
from baliza.names import slug
from baliza.pricing.references.known import entry_of
from baliza.quality.batch import GateRules
from baliza.quality.norms import Norm, Norms
from baliza.records.benchmarks import Reference
from baliza.records.fact import Fact
from baliza.records.quarantine import BadRow
from baliza.sources.shared.histories import grid_of, refuse_if_cut_short, with_good_rows

ANP_PRICES = "https://www.gov.br/anp/pt-br/assuntos/precos-e-defesa-da-concorrencia/precos"
ANP_PUBLISHER = "anp_prices"
DATE = r"\d{1,2}/\d{1,2}/\d{4}"
_HEADER_WITHIN = 40  # rows
_DECIMALS_KEPT = 6
_NO_FIGURE = ("", "-", "***")
_LEFT_OUT: PartFate = "left out"  # not shown
_YEARS = range(1980, 2200)
_UNITS = {"l": "BRL/l", "litro": "BRL/l", "kg": "BRL/kg", "13kg": "BRL/13kg", "13-kg": "BRL/13kg", "m3": "BRL/m3"}

TITLE_OR_HEADER = message("reference-row-is-heading", "a title or header")
_NOTE = message("reference-row-is-note", "a note")
_NO_PRICE = message("reference-row-has-no-price", "it has no price")


def cell_slug(cell: Cell) -> str:
    """A cell's slug, for matching it without regard to case, accents or spaces."""
    return slug(str(cell)[:300])


def unit_in(text: Cell) -> str:
    """The unit that a text such as 'Preço R$/litro' or 'Gasolina (R$/kg)' gives, or ''."""
    _, currency, rest = str(text).upper().rpartition("R$")
    per, _, _ = rest.partition(")")
    return _UNITS.get(cell_slug(per), "") if currency else ""


def day_in(cell: Cell) -> date | None:
    """Reads a date cell, or text as DD/MM/YYYY or YYYY-MM-DD. Other text is None, since it may be a note."""
    if isinstance(cell, date):
        return as_day(cell) if cell.year in _YEARS else None
    for pattern in ("%d/%m/%Y", "%Y-%m-%d", "%Y-%m-%d %H:%M:%S"):
        try:
            return day_in(datetime.strptime(str(cell).strip(), pattern))
        except ValueError:
            continue
    return None


def figure_in(cell: Cell, *, currency: str) -> Decimal | None:
    """Reads a price, or None for a gap. A ValueError never quotes the cell, since its licence may forbid that."""
    if isinstance(cell, Unusable):
        raise BadValueError(message("price-unusable", "the price {fault}", fault=cell.reason))
    if isinstance(cell, Labelled) and cell.label == currency:
        cell = cell.number
    if not isinstance(cell, Decimal):
        text = str(cell).strip()
        if text in _NO_FIGURE:
            return None
        number = read_plain(text.removeprefix(currency).strip())
        if number is None:
            raise BadValueError(message("price-not-a-number", "the price is not a number"))
        cell = number
    if cell.adjusted() > _DECIMALS_KEPT:
        raise BadValueError(message("price-far-too-large", "the price is far too large"))
    return trimmed(rounded(cell, _DECIMALS_KEPT))  # a workbook's floats carry binary noise


def top_slugs(sheet: Sheet) -> list[list[str]]:
    """The slugs of the cells in a sheet's first rows, where its header is looked for."""
    return [[cell_slug(cell) for cell in cells] for _, cells in sheet.rows[:_HEADER_WITHIN]]


def sheets_of(upload: Upload, *, has_faulty_container: bool = False) -> list[Sheet]:
    """A workbook's sheets, or a text file as one sheet with no name."""
    if is_workbook(upload.content):
        return workbook_sheets(upload.content, has_faulty_container=has_faulty_container)
    refuse_if_cut_short(upload.content)
    return [Sheet("", grid_of(upload.content))]


class ReferenceReader:
    """Gathers one file's figures, and accounts for each of its sheets, rows and columns."""

    def __init__(self, upload: Upload, *, currency: str = "R$") -> None:
        self.catalog = upload.catalog
        self._account = upload.account
        self._currency = currency
        self._found: list[Reference | BadRow] = []
        self._problems: list[Problem] = []
        self._sheet = ""

    def read(
        self, sheets: Iterable[Sheet], read_sheet: Callable[["ReferenceReader", Sheet], Text], *, wrong_file: Text
    ) -> list[Fact]:
        """Reads each visible sheet. `read_sheet` returns why it left one out, and `wrong_file` is said if all are."""
        sheets = list(sheets)
        reasons = []
        for sheet in sheets:
            sheet.rows = [(number, cells) for number, cells in sheet.rows if any(map(is_filled, cells))]
            self._sheet = sheet.name if len(sheets) > 1 else ""
            if sheet.hidden:
                self._account.sheets.append(Part(name=sheet.name, fate="hidden"))
                continue
            why = read_sheet(self, sheet) if sheet.rows else message("reference-sheet-empty", "it is empty")
            reasons.append(why)
            if sheet.name:
                fate: PartFate = _LEFT_OUT if why else "used"
                self._account.sheets.append(Part(name=sheet.name, fate=fate, why=why))
        if self._problems:
            raise FileError(self._problems)
        if all(reasons):
            causes = joined(dict.fromkeys(reasons), "; ") or message("reference-sheets-hidden", "every sheet is hidden")
            raise FileError(joined([wrong_file, causes], ": "))
        return list(with_good_rows(self._found))

    def column(self, name: Cell, fate: PartFate = "used", why: Text = "") -> None:
        if is_filled(name):
            self._account.columns.append(Part(name=str(name).strip(), fate=fate, why=why, sheet=self._sheet))

    def leave_out_column(self, name: Cell, why: Text) -> None:
        self.column(name, _LEFT_OUT, why)

    def columns(self, header: Sequence[Cell], used: Collection[str], *, why_not: Text) -> None:
        """Accounts for each column of a header. `used` holds the slugs of the columns that are read."""
        for name in header:
            if cell_slug(name) in used:
                self.column(name)
            else:
                self.leave_out_column(name, why_not)

    def warn(self, text: Text) -> None:
        self._account.warn(text)

    def leave_out(self, numbers: Iterable[int], why: Text) -> None:
        self._account.add_rows(numbers, _LEFT_OUT, why, sheet=self._sheet)

    def refuse(self, number: int, cause: Text) -> None:
        """Refuses the whole file, for a fault that belongs to no single day."""
        if self._sheet:
            cause = message("reference-fault-in-sheet", "sheet {sheet}: {cause}", sheet=self._sheet, cause=cause)
        self._problems.append(Problem(number, cause))

    def note_or_refuse(self, number: int, prices: Sequence[Cell]) -> None:
        """Leaves out a row with no date as a note. If the row has prices, it refuses the file."""
        if any(isinstance(cell, Decimal | Labelled) or str(cell)[:1].isdigit() for cell in prices):
            self.refuse(number, message("priced-row-undated", "the row has prices, and its date cannot be read"))
        else:
            self.leave_out([number], _NOTE)

    def stop(self, number: int, series: str, day: date, cause: Text) -> None:
        """Blocks one day of one series."""
        cause = joined([series_name(series), cause], ": ")
        self._found.append(BadRow(day=day, row=number, sheet=self._sheet, cause=cause, part=series))

    def add(self, number: int, day: date, cells: dict[str, Cell], *, unit: str, period: str = "") -> None:
        """Adds one row's prices, which `cells` gives by series. `unit` is the unit that the file states."""
        before = len(self._found)
        for series, cell in cells.items():
            entry = entry_of(self.catalog, series)
            try:
                value = figure_in(cell, currency=self._currency) if entry else None
            except ValueError as error:
                self.stop(number, series, day, reason_of(error))
                continue
            if entry is None or value is None:
                continue
            if unit == entry.unit:
                figure = Reference(day=day, row=number, sheet=self._sheet, series=series, value=value, period=period)
                self._found.append(figure)
            else:
                cause = message("reference-in-other-unit", "the file does not give it in {unit}", unit=entry.unit)
                self.stop(number, series, day, cause)
        if len(self._found) > before:
            self._account.add_rows([number], "used", sheet=self._sheet)
        else:
            self.leave_out([number], _NO_PRICE)


def bounds_norm(norms: Norms, row: Fact) -> Norm:
    """The catalog's range for the figure's series, and the usual limits on a jump."""
    if isinstance(row, Reference) and (entry := entry_of(norms.catalog, row.series)):
        return Norm(row.value, norms.catalog.bounds(row.series, entry.unit), norms.default_jump)
    return Norm()


def series_of(row: Fact) -> str:
    """A row's series, so that the gate stops a bad figure's day in that series alone."""
    return row.series if isinstance(row, Reference) else row.topic


REFERENCE_GATE = GateRules(norm=bounds_norm, part=series_of)

"""ANP's survey of pump prices: a summary for each week, found from a listing, and the weekly and monthly histories."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from html.parser import HTMLParser
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from baliza.calendars.days import days_between, month_end
from baliza.catalog.entries import in_language
from baliza.catalog.model import Catalog
from baliza.errors import FetchError, FileError
from baliza.intake.account import Upload
from baliza.intake.files.cells import Cell, Sheet, cell_at
from baliza.intake.files.open_file import decode_text
from baliza.messages import Reason, Text, counted_message, marked, message
from baliza.records.benchmarks import ReferencePosting
from baliza.records.fact import Fact
from baliza.sources.anp.reasons import NO_PRODUCT, NO_SERIES, NOT_ONE_WEEK
from baliza.sources.declaration import Cadence, Feed, Source
from baliza.sources.http import Client, Download, is_web_page
from baliza.sources.shared.reference_tables import (
    ANP_PRICES,
    ANP_PUBLISHER,
    DATE,
    REFERENCE_GATE,
    TITLE_OR_HEADER,
    ReferenceReader,
    cell_slug,
    day_in,
    sheets_of,
    top_slugs,
    unit_in,
)

_NAME = "anp-pump"
_LISTING = "levantamento-de-precos-de-combustiveis-ultimas-semanas-pesquisadas"
_HISTORIES = "precos-revenda-e-de-distribuicao-combustiveis/shlp"
_WEEKLY_HISTORIES = ("semanal/semanal-brasil-desde-2013.xlsx", "semanal/semanal-estados-desde-2013.xlsx")
_MONTHLY_HISTORY = "mensal/mensal-estados-desde-jan2013.xlsx"
_MOST_SUMMARIES = 12  # for more weeks than this, the histories are fewer requests
_NEWER_THAN_HISTORIES = 2  # weeks that the histories may not have yet
_WEEK = timedelta(days=7)
_PRICE = "preco-medio-revenda"
_PRODUCTS = {
    "etanol-hidratado": "ethanol",
    "gasolina-comum": "gasoline",
    "oleo-diesel": "diesel-s500",
    "oleo-diesel-s500": "diesel-s500",
    "oleo-diesel-s10": "diesel-s10",
    "glp": "lpg",
    "gnv": "cng",
}
_READ = (_PRICE, "produto", "unidade-de-medida", "data-inicial", "data-final", "mes", "estado", "estados", "brasil")
_HEADING = re.compile(rf"\d{{1,2}}/\d{{1,2}}(?:/\d{{2,4}})?\s+a\s+({DATE})")
_POSTED = re.compile(rf"Atualizado\s+em\s+({DATE})", re.IGNORECASE)
_LINK = re.compile(r"\0([^\0]*)\0([^\0]*)\0")  # as _Flattened writes one
_SATURDAY = 5

_UNKNOWN_PRODUCT = Reason("pump-product-unknown", "the product {product} is not known, and its rows are left out")


class ListedWeek(NamedTuple):
    end: date  # by its heading; the workbook's own dates are the ones stored
    link: str
    posted_on: date | None

    @property
    def file_name(self) -> str:
        return _file_name(self.link)


class _Flattened(HTMLParser):
    """The page's text, with each link's address and text between NUL characters, which no text holds."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._is_in_link = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "a":
            self.handle_endtag(tag)
            self._is_in_link = True
            self.parts.append(f"\0{dict(attrs).get('href') or ''}\0")
        elif tag in ("p", "li", "br"):
            self.parts.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == "a" and self._is_in_link:
            self._is_in_link = False
            self.parts.append("\0")

    def handle_data(self, data: str) -> None:
        self.parts.append(data)


def _file_name(link: str) -> str:
    _, _, name = unquote(urlsplit(link).path).rpartition("/")
    return name


def _is_summary(link: str, text: str) -> bool:
    """Whether a link is a week's summary. The other link lists stations' addresses and tax ids, and is never used."""
    name = cell_slug(_file_name(link))
    is_named_so = name.startswith("resumo") or cell_slug(text).startswith("precos-medios-semanais")
    return is_named_so and "revenda" not in name


def _nearest_saturday(day: date) -> date:
    """The Saturday that ends a week, whose heading can be a day out."""
    return date.fromordinal(day.toordinal() + (_SATURDAY - day.weekday() + 3) % 7 - 3)


def listed_weeks(content: bytes) -> list[ListedWeek]:
    """The weeks on ANP's listing page, newest first."""
    page = _Flattened()
    page.feed(decode_text(content))
    _, *parts = _HEADING.split("".join(page.parts))
    weeks: dict[date, ListedWeek] = {}
    for heading, body in zip(parts[::2], parts[1::2], strict=True):
        stated_end = day_in(heading)
        link = next((link for link, text in _LINK.findall(body) if _is_summary(link, text)), "")
        posted = _POSTED.search(body)
        if stated_end and link:
            end = _nearest_saturday(stated_end)
            weeks.setdefault(end, ListedWeek(end, link, posted_on=day_in(posted[1]) if posted else None))
    if not weeks:
        raise FileError(message("pump-listing-empty", "the page lists no weekly summary of pump prices"))
    return sorted(weeks.values(), key=lambda week: week.end, reverse=True)


def _histories(client: Client, paths: Sequence[str]) -> Iterator[Download]:
    for path in paths:
        _, _, name = path.partition("/")
        if download := client.get(name, f"{_HISTORIES}/{path}", absent=[404]):
            yield download


def fetch(client: Client, catalog: Catalog, first: date, last: date) -> Iterator[Download]:
    """Downloads each week's summary. If the weeks are many, or a summary is gone, it downloads the histories."""
    listing = client.need(_LISTING, _LISTING, web_page=True)
    weeks = listed_weeks(listing.content)
    yield listing._replace(name=f"listing_{weeks[0].end}.html")
    links = Counter(week.link for week in weeks)
    wanted = [week for week in weeks if first <= week.end < last + _WEEK]
    if len(wanted) > _MOST_SUMMARIES:
        wanted = [week for week in weeks[:_NEWER_THAN_HISTORIES] if week in wanted]
    due = catalog.schedules["saturdays"].days(first, min(last, weeks[0].end))
    lacking = set(due)
    for week in wanted:
        if summary := client.get(week.file_name, client.link(week.link), absent=[404]):
            yield summary
            if links[week.link] == 1:  # a link given twice is one week's at most
                lacking.discard(week.end)
    if lacking:
        histories = list(_histories(client, _WEEKLY_HISTORIES))
        yield from histories
        if not histories:
            raise FetchError(
                message(
                    "pump-week-absent",
                    "{url}: no summary or history has the week to {day} (HTTP 404)",
                    url=client.base,
                    day=max(lacking),
                )
            )
    if any(day == month_end(day) for day in days_between(first, last)):
        yield from _histories(client, [_MONTHLY_HISTORY])


class _Table(NamedTuple):
    """One sheet's columns, by their headers, and the codes of the states by their names."""

    columns: dict[str, int]
    states: dict[str, str]

    def cell(self, cells: Sequence[Cell], *headers: str) -> Cell:
        return next((cell_at(cells, self.columns[header]) for header in headers if header in self.columns), "")

    @property
    def is_monthly(self) -> bool:
        return "mes" in self.columns

    @property
    def is_by_state(self) -> bool:
        return "estado" in self.columns or "estados" in self.columns


def _read_row(reader: ReferenceReader, number: int, cells: Sequence[Cell], table: _Table) -> None:
    price = table.cell(cells, _PRICE)
    start = day_in(table.cell(cells, "data-inicial", "mes"))
    end = month_end(start) if start and table.is_monthly else day_in(table.cell(cells, "data-final"))
    label = cell_slug(table.cell(cells, "produto"))
    state = table.cell(cells, "estado", "estados")
    place = table.states.get(cell_slug(state)) if table.is_by_state else "brazil"
    family = "pump-monthly" if table.is_monthly else "pump"
    series = f"reference.anp.{family}.{_PRODUCTS.get(label)}.{place}"
    if end is None:
        reader.note_or_refuse(number, [price])
    elif not label:
        reader.refuse(number, NO_PRODUCT)
    elif label not in _PRODUCTS:
        reader.leave_out([number], NO_SERIES)
        if label != "gasolina-aditivada":
            reader.warn(_UNKNOWN_PRODUCT(product=label[:60]))
    elif place is None:
        reader.refuse(number, message("pump-state-unknown", "the state {state!r} is not known", state=str(state)[:60]))
    elif table.is_monthly or (start and timedelta(0) <= end - start <= _WEEK):
        reader.add(number, end, {series: price}, unit=unit_in(table.cell(cells, "unidade-de-medida")))
    else:
        reader.stop(number, series, end, NOT_ONE_WEEK)


def _given_in_parts(rows: Sequence[tuple[int, Sequence[Cell]]], table: _Table) -> set[int]:
    """Finds rows that split one sample, as CNG's do in August 2014. A mean of them would not be ANP's figure."""
    stations: dict[tuple[Cell, ...], dict[int, Cell]] = defaultdict(dict)
    for number, cells in rows:
        subject = tuple(table.cell(cells, header) for header in ("data-final", "mes", "estado", "estados", "produto"))
        stations[subject][number] = table.cell(cells, "numero-de-postos-pesquisados")
    return {number for by_row in stations.values() if len(set(by_row.values())) > 1 for number in by_row}


def _states(catalog: Catalog) -> dict[str, str]:
    entries = [entry for entry in catalog.data.references.values() if entry.source == _NAME]
    by_name = {cell_slug(in_language(name, "pt")): code for entry in entries for code, name in entry.places.items()}
    return by_name | {code: code for code in by_name.values()}


def _read_sheet(reader: ReferenceReader, sheet: Sheet) -> Text:
    tops = top_slugs(sheet)
    position = next((at for at, words in enumerate(tops) if {_PRICE, "produto"} <= set(words)), None)
    if position is None:
        return message("pump-header-absent", "it has no columns headed PRODUTO and PREÇO MÉDIO REVENDA")
    table = _Table({header: at for at, header in enumerate(tops[position])}, _states(reader.catalog))
    notes = {note for words in tops[:position] for note in words}
    is_national = "brasil" in table.columns or "tipo-relatorio-brasil" in notes
    if "municipio" in table.columns or not (table.is_by_state or is_national):
        return message("pump-places-not-states", "its prices are not those of the states or of Brazil")
    if not (table.is_monthly or {"data-inicial", "data-final"} <= table.columns.keys()):
        return message("pump-dates-absent", "it has no columns headed DATA INICIAL and DATA FINAL, or MÊS")
    _, header = sheet.rows[position]
    reader.columns(header, _READ, why_not=message("pump-column-not-kept", "only the mean pump price is kept"))
    reader.leave_out([number for number, _ in sheet.rows[: position + 1]], TITLE_OR_HEADER)
    rows = sheet.rows[position + 1 :]
    in_parts = _given_in_parts(rows, table)
    if in_parts:
        why = message("pump-sample-in-parts", "ANP gives several means for its product, place and period")
        reader.leave_out(sorted(in_parts), why)
        reader.warn(
            counted_message(
                "pump-part-means-left-out",
                "{count} row, row {row}, is left out, as the mean of part of a sample",
                "{count} rows from row {row} on are left out, as means of part of a sample",
                count=len(in_parts),
                row=min(in_parts),
            )
        )
    for number, cells in rows:
        if number not in in_parts:
            _read_row(reader, number, cells, table)
    return ""


def _postings(upload: Upload) -> list[Fact]:
    weeks = listed_weeks(upload.content)
    found: list[Fact] = [
        ReferencePosting(day=week.end, row=number, source=_NAME, posted_on=week.posted_on)
        for number, week in enumerate(weeks, 1)
        if week.posted_on
    ]
    upload.account.note(
        message("pump-listing-read", "the listing holds no prices; it gives the day on which each week was posted")
    )
    if not found:
        upload.account.warn(
            message(
                "pump-listing-undated", "the listing does not say when any week was posted, so the usual day is assumed"
            )
        )
    return found


def parse(upload: Upload) -> list[Fact]:
    if is_web_page(upload.content):
        return _postings(upload)
    wrong_file = message("not-anp-pump", "the file is not a summary or history of ANP's pump prices")
    return ReferenceReader(upload).read(sheets_of(upload), _read_sheet, wrong_file=wrong_file)


PUMP = Source(
    name=_NAME,
    title=marked("ANP pump prices"),
    credit="ANP",
    feed=Feed(
        publisher=ANP_PUBLISHER,
        url=ANP_PRICES,
        fetch=fetch,
        brings="days",
        cadence=Cadence(
            cron="40 7 * * 3,6",
            reason="ANP gives a week on its Friday, or as late as Tuesday.",  # not shown
        ),
        good_for=timedelta(hours=12),
        look_back=timedelta(days=14),
    ),
    page=f"{ANP_PRICES}/{_LISTING}",
    parse=parse,
    gate=REFERENCE_GATE,
    known_within=timedelta(days=10),
    stale_after=timedelta(days=18),
    formats="XLSX",
    unverified="The histories' addresses; the states' weekly history; summaries from before 2026",
)

"""A desk table gives the same records however it was saved, or a message that names the cause."""

import codecs
import csv
import io
import re
import zipfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from msgspec.structs import replace

from baliza.errors import FileError
from baliza.intake.files import open_file
from baliza.intake.reader import Upload
from baliza.kinds import KINDS
from baliza.overrides import checked_catalog
from baliza.records.benchmarks import Quote
from tests.support import workbooks
from tests.support.needs import sample
from tests.support.tables import TABLES, grid_of, typed

ANP = "Ano;Mês;TipoMercado;RegiãoAgregada;Preço em Reais por MMBtu\n"
SWAP = str.maketrans(",.", ".,")


def parsed(kind, content, name="file"):
    return [replace(record, row=0) for record in KINDS[kind].read(Upload(content, name, checked_catalog()))]


def as_text(rows, separator=",", encoding="utf-8", number=str, day="%Y-%m-%d", newline="\n"):
    def spelt(cell):
        if isinstance(cell, date):
            return cell.strftime(f"{day} %H:%M:%S" if isinstance(cell, datetime) else day)
        return number(cell) if isinstance(cell, Decimal) else cell

    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=newline).writerows([map(spelt, row) for row in rows])
    return stream.getvalue().encode(encoding)


def as_xlsx(rows):
    return workbooks.as_xlsx({"Notes": [["Notes, and no table"]], "Table": rows})


def titled(rows):
    return [["Mesa de preços"], [], *rows[:2], [""] * len(rows[0]), *rows[2:], [], ["Fonte: a mesa"]]


def in_portuguese(kind, rows):
    aliases = {column.name: column.aliases.partition(",")[0] for column in KINDS[kind].columns(checked_catalog())}
    return [[f" {(aliases.get(name) or name).upper()} " for name in rows[0]], *rows[1:]]


def brazilian(number):
    return f"{number:,f}".translate(SWAP) if number % 1 else str(number)


WAYS = {
    "utf-8 with a mark": lambda kind, rows: as_text(rows, encoding="utf-8-sig", newline="\r\n"),
    "utf-16 with tabs": lambda kind, rows: as_text(rows, "\t", "utf-16", brazilian, "%d/%m/%Y"),
    "big-endian utf-16": lambda kind, rows: codecs.BOM_UTF16_BE + as_text(rows, encoding="utf-16-be"),
    "brazilian excel": lambda kind, rows: as_text(
        titled(in_portuguese(kind, rows)), ";", "cp1252", brazilian, "%d/%m/%Y", "\r\n"
    ),
    "quoted decimal commas": lambda kind, rows: as_text(rows, number=brazilian, day="%d.%m.%y"),
    "thousands commas": lambda kind, rows: as_text(
        rows, number=lambda n: f"{n:,f}" if n % 1 else str(n), day="%d-%b-%Y"
    ),
    "columns reversed, and one more": lambda kind, rows: as_text([[*row[::-1], "x"] for row in rows]),
    "xlsx": lambda kind, rows: as_xlsx(titled(in_portuguese(kind, rows))),
    "xls": lambda kind, rows: workbooks.as_xls({"Plan1": titled(rows)}),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", TABLES)
def test_a_desk_table_reads_alike_however_it_is_saved(kind, way):
    reference = parsed(kind, TABLES[kind].encode())
    assert reference
    assert parsed(kind, WAYS[way](kind, grid_of(kind))) == reference


@pytest.mark.parametrize(
    ("kind", "path", "separator"),
    [
        ("pld", "ccee_pld/pld_horario_2023.csv", ";"),
        ("fred", "fred/DCOILBRENTEU.csv", ","),
        ("cvu", "ons_cvu/cvu_2026_first_week.csv", ";"),
        ("dispatch", "ons_fuel/despacho_2026-09_8rows.csv", ";"),
        ("ptax", "bcb_ptax/dolar_periodo_2000_2023.csv", ","),
        ("cbio", "b3_cbio/cbio_negociacoes.csv", ";"),
        ("anp-gas", "anp_ppg/vendas-entre-produtores.csv", ";"),
    ],
)
def test_a_publishers_csv_saved_again_by_excel(kind, path, separator):
    lines = open_file.decode_text(sample(path).read_bytes()).splitlines()[:200]
    rows = [[typed(cell.replace(",", ".")) for cell in row] for row in csv.reader(lines, delimiter=separator)]
    reference = parsed(kind, "\n".join(lines).encode())
    assert (
        parsed(kind, as_text(rows, ";", "cp1252", brazilian, "%d/%m/%Y", "\r\n"))
        == parsed(kind, as_xlsx(rows))
        == reference
    )


def quote_values(*cells, series="lng.des-brazil"):
    return [
        str(quote.value)
        for quote in parsed(
            "quotes", as_text([["date", "series", "value"], *(["2024-03-01", series, cell] for cell in cells)])
        )
    ]


def test_three_digits_after_a_mark_are_settled_by_the_column_then_the_range():
    assert quote_values("14.622") == quote_values("14,622") == ["14.622"]
    assert quote_values("2.450", series="ethanol.northeast.hydrous.alagoas") == ["2450"]
    assert quote_values("1.250", "0.85", series="lng.regas-cost") == ["1.25", "0.85"]


def test_a_number_with_an_exponent_has_no_thousands_mark():
    assert quote_values("1.462E+01") == quote_values("1,462E+01") == ["14.62"]
    assert parsed("anp-gas", b"Ano;Mes;Preco em Reais por MMBtu\n2.019E+03;9;18,9\n")[0].day == date(2019, 9, 1)


def test_a_header_is_found_however_its_words_are_joined():
    (price,) = parsed("anp-gas", (ANP.replace("TipoMercado", "Tipo Mercado") + "2019;9;Térmico;Sul;18,9\n").encode())
    assert price.series == "anp.distributors.termico.sul"


def test_a_percentage_cell_is_read_as_shown():
    book, stream = openpyxl.load_workbook(io.BytesIO(as_xlsx(grid_of("contracts")))), io.BytesIO()
    book.worksheets[1]["E2"].value, book.worksheets[1]["E2"].number_format = 0.144, "0.0%"
    book.save(stream)
    assert parsed("contracts", stream.getvalue())[0].brent_pct == Decimal("14.4")


def test_dates_are_day_first_unless_the_column_proves_otherwise():
    def days(*cells):
        return [
            str(each.day)
            for each in parsed(
                "quotes", as_text([["date", "series", "value"], *([cell, "crude.mars", "70"] for cell in cells)])
            )
        ]

    assert days("01/02/2024", "1-fev-24", "45323") == ["2024-02-01"] * 3
    assert days("01/02/2024", "01/16/2024") == ["2024-01-02", "2024-01-16"]


QUOTES = "date,series,value\n"
DEALS = "id,product,traded_at,price,volume,basis,source\n"


@pytest.mark.parametrize(
    ("kind", "text", "says"),
    [
        (
            "deals",
            DEALS + "D,hydrous,2024-03-25 10:00,2500,5.000,dap,S\n",
            "row 2: volume: '5.000' is ambiguous: it could be 5 or 5000",
        ),
        ("deals", DEALS + "D,hydros,2024-03-25 10:00,2500,90,dap,S\n", "did you mean 'hydrous'"),
        ("quotes", QUOTES + "2024-03-01,crude.mars,70,5\n", "row 2: it has more cells than the header"),
        ("quotes", QUOTES + "2024-03-01,crude.mars,Inf\n", "row 2: value: 'Inf' is not a number"),
        ("quotes", QUOTES + "2024-03-01,crude.mars,\n", "row 2: value is empty"),
        ("quotes", QUOTES + "31/02/2024,crude.mars,70\n", "row 2: date: '31/02/2024' is not a date"),
        ("quotes", QUOTES + "13/01/2024,crude.mars,70\n01/13/2024,crude.mars,70\n", "row 3: date"),
        ("quotes", QUOTES + '2024-03-01,crude.mars,"70,5"\n2024-03-04,crude.mars,70.125\n', "only 70.125 is plausible"),
        ("quotes", "date,series,value (USD/t)\n2024-03-01,crude.mars,70\n", "quoted in USD/bbl, not USD/t"),
        ("quotes", "date,series,value,Value\n", "has the column 'value' twice"),
        ("quotes", "date,series\n2024-03-01,crude.mars\n", "row 1: the header lacks the column value"),
        ("quotes", "", "the file is empty"),
        (
            "anp-gas",
            ANP.replace("RegiãoAgregada", "Zona") + "2019;9;Térmico;Sul;18,9\n",
            "row 2: a distributors' price",
        ),
        ("cbio", "Data;Ativo;Preço Mínimo;Preço Máximo\n2024-07-01;CBI0;77,5;79\n", "row 2: the asset is 'CBI0'"),
        ("contracts", TABLES["contracts"].replace("14.4", "#N/D"), "brent_pct: '#N/D' is not a number"),
        (
            "deals",
            DEALS + 'A,hydrous,2024-03-25 10:00,2500,90,dap,"S\nB,hydrous,2024-03-25 10:00,2500,90,dap,S\n',
            "quotation mark",
        ),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(kind, text, says):
    with pytest.raises(FileError, match=re.escape(says)):
        parsed(kind, text.encode())


def test_a_file_with_bad_rows_lists_them_all_and_stores_nothing(desk):
    path = desk.file(
        QUOTES + "2024-03-01,crude.mars,70\n2024-03-04,crude.mars,abc\n2024-03-05,crude.marz,71\n", "march.csv"
    )
    said = desk.refuses("load", "quotes", path)
    assert all(part in said for part in ("march.csv", "row 3: value", "row 4: unknown series"))
    assert "Traceback" not in said
    assert not desk.workspace.snapshot(date(2024, 3, 1), date(2024, 3, 5)).table(Quote)


def test_the_limits_on_size_rows_and_unpacked_size(desk, monkeypatch):
    huge = desk.file(b"")
    with huge.open("wb") as stream:
        stream.truncate(open_file.MAX_BYTES + 1)
    assert "the limit is 100 MB" in desk.refuses("load", "quotes", huge)
    with pytest.raises(FileError, match="more than 1,000,000 rows"):
        parsed("quotes", QUOTES.encode() + b"\n" * open_file.MAX_ROWS)
    monkeypatch.setattr(open_file, "MAX_UNPACKED_BYTES", 2**20)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2**21)
    with pytest.raises(FileError, match="unpacks to 2 MB"):
        parsed("quotes", stream.getvalue())


@pytest.mark.parametrize(
    ("save", "before", "tag"),
    [
        (workbooks.as_xlsx, b"</cellXfs>", b"<xf/>"),
        (workbooks.as_xlsx, b"</row>", b"<c/>"),
        (workbooks.as_ods, b"</t:table-row>", b"<t:table-cell/>"),
    ],
    ids=["styles", "cells in a row", "cells in a row of ODS"],
)
def test_a_small_workbook_of_too_many_tags_is_refused_before_it_is_opened(save, before, tag):
    content = workbooks.rewritten(
        save({"Sheet": [["date"]]}), (before, tag * (2 * open_file.MAX_TAGS_AT_ONCE) + before)
    )
    with pytest.raises(FileError, match="more styles, or more cells in a row"):
        parsed("quotes", content)


def test_many_rows_do_not_add_up_to_the_limit_on_tags(monkeypatch):
    monkeypatch.setattr(open_file, "MAX_TAGS_AT_ONCE", 50_000)
    days = [date.fromordinal(date(2000, 1, 1).toordinal() + n) for n in range(6000)]
    rows = [["date", "series", "value"], *([day, "crude.mars", 70] for day in days)]
    assert len(open_file.workbook_sheets(workbooks.as_xlsx({"Sheet": rows}))[0].rows) == 6001

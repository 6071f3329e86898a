"""Layouts and formats that desks keep, and the account of every sheet, row and column."""

from datetime import date
from decimal import Decimal

import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH

from baliza import names
from baliza.errors import FileError
from baliza.intake.account import Account
from baliza.intake.files import cells
from baliza.messages import code_of
from tests.intake.parsing import deal_rows, deal_text, facts, read, refusal
from tests.support import workbooks
from tests.support.workbooks import Formatted, as_csv, as_xlsx, rewritten

HEADER, FIRST = deal_rows({"tipo": "bid"})
_, SECOND = deal_rows({"id": "D2", "preço": "2.500,50", "volume": "50", "tipo": ""})
TWO_DEALS = as_csv([HEADER, FIRST, SECOND]).decode()
CONTRACT_HEADER = ["contrato", "rede", "início", "fim", "brent", "henry hub", "constante", "indexado"]


@pytest.mark.parametrize(
    "text",
    [
        "Data;nymex.ulsd 2024-04;nymex.ulsd (mai/24);crude.mars (US$/bbl)\n"
        "15/03/2024;265,1;260,2;80,5\n18/03/2024;;N/A;-\n",
        "Data;nymex.ulsd;;crude.mars\n;2024-04;2024-05;USD/bbl\n15/03/2024;265,1;260,2;80,5\n",
        ";nymex.ulsd@2024-04;nymex.ulsd@2024-05;crude.mars\n15/03/2024;265,1;260,2;80,5\nMédia;265,1;260,2;80,5\n",
        "Date;nymex.ulsd@2024-04;nymex.ulsd@2024-05;crude.mars\nUnit;USD/gal;Close;$/bbl\n15/03/2024;2,651;260,2;80,5\n",
        "série;mês;15/03/2024\nnymex.ulsd;2024-04;265,1\nnymex.ulsd;2024-05;260,2\ncrude.mars;;80,5\n",
    ],
)
def test_a_wide_table_of_quotes(text):
    found = [(str(quote.day), quote.topic, str(quote.value)) for quote in facts("quotes", text)]
    assert found == [
        ("2024-03-15", "nymex.ulsd@2024-04", "265.1"),
        ("2024-03-15", "nymex.ulsd@2024-05", "260.2"),
        ("2024-03-15", "crude.mars", "80.5"),
    ]


def test_a_misspelt_series_in_a_wide_table_is_not_dropped():
    assert "did you mean 'gas.henry-hub'" in refusal("quotes", "date;crude.mars;gas.henri-hub\n2024-03-15;80;2\n")


def test_a_header_of_two_rows_saved_as_text():
    upper = "id;produto;data;Preço;Volume;base;Entrega;;fonte\n;;;US$/m³;litros;;Início;Fim;\n"
    (deal,) = facts("deals", upper + "D;hidratado;25/03/2024 10:00;480;90000;dap;26/03/2024;28/03/2024;C\n")
    assert (deal.unit, deal.volume_unit, deal.delivery_end) == ("USD/m3", "l", date(2024, 3, 28))


def test_a_second_header_brings_its_own_units():
    deals = facts("deals", deal_text() + "\n" + deal_text({"id": "D2", "preço": "480"}, {"preço": "preço (US$)"}))
    assert [deal.unit for deal in deals] == ["", "USD/m3"]


@pytest.mark.parametrize(
    "ending",
    [
        "Total;;;;;200;;;\n",
        "TOTAL GERAL;2;;;2.485,50;200 m³\n",
        ";Total hidratado;;;;200;;;\nMédia;;;;2.490,50;100;;;\n",
        "Fonte: mesa; corretoras; ANP\n",
        "\nConfidencial\n",
        "Total de negócios: 2\nPágina 1 de 1\n",
        "(1) Negócios confirmados por telefone até as 17h de 25/03/2024\n",
    ],
)
def test_totals_and_notes_are_no_rows(ending):
    assert facts("deals", TWO_DEALS + ending) == facts("deals", TWO_DEALS)


@pytest.mark.parametrize(
    ("kind", "text", "says"),
    [
        ("deals", TWO_DEALS + "Total;;;;;470;;;\n", "total of volume is 470, but the rows add up to 200"),
        ("deals", TWO_DEALS + "Total: 470 m³\n", "its total of 470 m³ agrees with neither"),
        ("deals", TWO_DEALS + "Obs: negócio D2 cancelado\n", "seems to cancel a row"),
        ("deals", TWO_DEALS + "NEG-3\n", "row 4: it is cut short"),
        ("deals", TWO_DEALS + "Negócio 3 hidratado 25/03/2024 10:15 2480 150 na usina\n", "row 4"),
        ("deals", as_csv([FIRST, HEADER, SECOND]), "row 1: it looks like data"),
        ("deals", as_xlsx({"A": [HEADER, FIRST], "B": [SECOND]}), "the sheet 'B' seems to hold rows"),
        ("counterparties", "name;group\nA;G\nUsina Santa Maria\n", "row 3: it is cut short"),
        ("counterparties", "name;group\nA;G\nUsina Aurora,Grupo Aurora\n", "row 3: it is cut short"),
        ("counterparties", 'name;group\nA;G\nB;"Grupo B', "row 3: a quotation mark"),
        ("quotes", "<html><body>Sign in</body></html>", "a web page"),
        ("deals", workbooks.as_html([HEADER, FIRST, SECOND])[:-40], "damaged"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 35 else "",
)
def test_what_looks_like_data_is_never_dropped(kind, text, says):
    assert says in refusal(kind, text)


def test_a_firm_called_total_is_a_row_and_a_footnote_with_commas_is_not():
    text = "name,group\nTotal,Total Energies\nSoma Trading,Soma\nFonte: mesa, jurídico\n"
    assert [party.name for party in facts("counterparties", text)] == ["total", "soma-trading"]


def test_a_sheet_named_for_its_day_gives_the_date():
    rows = [[cell for cell in row if cell not in ("data", "25/03/2024")] for row in (HEADER, FIRST)]
    deals = read("deals", as_xlsx({"25-03-2024": rows, "26-03-2024": rows})).facts
    assert [(deal.sheet, deal.at.day, deal.at.hour) for deal in deals] == [
        ("25-03-2024", 25, 10),
        ("26-03-2024", 26, 10),
    ]


def _merged_and_hidden(format_name):
    sheets = {"A": [HEADER, FIRST, SECOND], "Draft": [HEADER, FIRST]}

    def in_xlsx(book):
        book["A"].merge_cells("I2:I3")
        book["Draft"].sheet_state = "hidden"

    def in_xls(book):
        book.get_sheet(0).merged_ranges.append((1, 2, 8, 8))
        book.get_sheet(1).visibility = 1

    if format_name == "xlsx":
        return as_xlsx(sheets, in_xlsx)
    if format_name == "xls":
        return workbooks.as_xls(sheets, in_xls)
    if format_name == "xlsb":
        return workbooks.as_xlsb(sheets, hidden=["Draft"], merges=[(1, 2, 8, 8)])
    if format_name == "html":
        return workbooks.as_html([HEADER, FIRST, SECOND[:-1]]).replace(b"<td>bid", b"<td rowspan=2>bid")
    style = b'<s:style s:name="h"><s:table-properties t:display="false"/></s:style><o:body>'
    return rewritten(
        workbooks.as_ods(sheets),
        (b'"><x:p>bid', b'" t:number-rows-spanned="2"><x:p>bid'),
        (b'"Draft"', b'"Draft" t:style-name="h"'),
        (b"<o:body>", style),
    )


@pytest.mark.parametrize("format_name", ["xlsx", "xls", "xlsb", "ods", "html"])
def test_merged_cells_hold_for_each_row_and_hidden_sheets_are_not_read(format_name):
    assert [deal.type for deal in facts("deals", _merged_and_hidden(format_name))] == ["bid", "bid"]


@pytest.mark.parametrize("write", [as_xlsx, workbooks.as_strict, workbooks.as_xls, workbooks.as_xlsb])
def test_only_a_true_percentage_format_scales_and_an_error_is_no_blank(write):
    row = ["A", "TAG", date(2024, 1, 1), "", Formatted(0.14125, "0.0%"), Formatted(115, '0.00" %"'), 0, 0]
    (contract,) = facts("contracts", write({"A": [CONTRACT_HEADER, row]}))
    assert (contract.brent_pct, contract.henry_hub_pct) == (Decimal("14.125"), 115)
    assert "'#N/A' is not a number" in refusal("contracts", write({"A": [CONTRACT_HEADER, [*row[:-1], "#N/A"]]}))


def test_day_numbers_follow_the_workbooks_epoch():
    content = as_xlsx(
        {"A": [["date", "series", "value"], [43914, "crude.mars", 70]]}, lambda book: setattr(book, "epoch", MAC_EPOCH)
    )
    assert facts("quotes", content)[0].day == date(2024, 3, 25)


def test_a_struck_out_price_is_refused():
    content = as_xlsx({"A": [HEADER, FIRST]}, lambda book: setattr(book["A"]["E2"], "font", Font(strike=True)))
    assert "price is struck through" in refusal("deals", content)


def test_the_account_has_every_sheet_row_and_column():
    def hide(book):
        book["Draft"].sheet_state = "hidden"
        book["A"].row_dimensions[5].hidden = True

    header, in_dollars = deal_rows({"preço": "US$ 480", "placa": "AAA0A00"})
    _, plain = deal_rows({"id": "D2", "placa": ""})
    rows = [["Negócios"], [], header, in_dollars, plain, ["Total", "", "", "", "", 300], ["Fonte: mesa"]]
    account = read("deals", as_xlsx({"A": rows, "Draft": [header, plain], "Help": [["Fill it in."]]}, hide)).account
    assert {part.name: part.fate for part in account.sheets} == {"A": "used", "Draft": "hidden", "Help": "left out"}
    assert {part.name: part.fate for part in account.columns if part.fate != "used"} == {
        "preço": "converted",
        "placa": "left out",
    }
    assert [account.count(fate) for fate in ("used", "converted", "hidden", "left out")] == [1, 1, 2, 6]
    assert code_of(account.warnings[0]) == "sheet-has-hidden-rows"


def test_a_refused_file_says_which_products_and_days_it_affects():
    account = Account()
    refusal("deals", deal_text({"preço": "abc"}), account=account)
    assert (account.products, account.days, account.count()) == ({"hydrous"}, {date(2024, 3, 25)}, 2)
    account = Account()
    refusal("deals", deal_text({"data": "soon"}), account=account)
    assert (account.products, account.days) == ({"hydrous"}, None)


def test_a_misspelling_is_looked_up_and_named_once(monkeypatch):
    looked_up = []
    monkeypatch.setattr(names, "nearest", lambda name, known: looked_up.append(name))
    header, row = deal_rows({"origem": "Ribeirão Pretto"})
    assert (
        refusal("deals", as_csv([header, *[row] * 300]))
        == "row 2: unknown mill or place 'Ribeirão Pretto' (in rows 2-301)"
    )
    assert looked_up == ["Ribeirão Pretto"]


def test_the_cell_limit_holds_for_text(monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 100)
    with pytest.raises(FileError, match="100 cells"):
        read("quotes", "date;series;value\n" + ";" * 100)

"""The reader's refusals and accounts as each reader sees them: in Portuguese, on a page, or on the command line."""

import ast
import io

import msgspec
import openpyxl
import pytest

from baliza.errors import FileError
from baliza.ingest.templates import template_of
from baliza.intake.account import Account, Upload
from baliza.intake.columns import IN_COLUMN, Column, header_key, header_keys
from baliza.intake.qualifier_columns import with_qualifier_columns
from baliza.intake.read_state import IN_ROWS
from baliza.intake.reader import LeftOut, read_table
from baliza.intake.synonyms import SYNONYMS
from baliza.kinds import DESK_TABLES
from baliza.messages import code_of
from baliza.overrides import checked_catalog
from baliza.publish.language import Language
from baliza.translation import Renderer
from baliza.translation.catalogs import translations
from baliza.translation.columns import COLUMNS
from baliza.translation.updating import PACKAGE
from tests.intake.parsing import deal_rows, deal_text, read
from tests.support.workbooks import as_xlsx

ON_A_PAGE = Language("pt")


def error_of(kind, content, **options):
    with pytest.raises(FileError) as caught:
        read(kind, content, **options)
    return caught.value


@pytest.mark.parametrize("kind", DESK_TABLES)
def test_each_column_has_a_portuguese_name_that_its_table_takes_as_a_header(kind):
    columns = with_qualifier_columns(DESK_TABLES[kind].columns(checked_catalog()))
    assert {column.name for column in columns} <= set(COLUMNS)
    for column in columns:
        header = translations("pt").pgettext("column", column.name)
        assert header_key(header) in column.headers + header_keys(SYNONYMS.get(column.name, "")), column.name


def test_each_column_that_a_source_declares_is_listed():
    nodes = [node for path in (PACKAGE / "sources").rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    calls = [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Column"]
    declared = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    assert "submarket" in declared
    assert declared <= set(COLUMNS)


@pytest.mark.parametrize(
    ("changes", "renamed", "says"),
    [
        ({"preço": "abc"}, {}, "linha 2: preço (price): 'abc' não é um número"),
        ({"fonte": ""}, {}, "linha 2: fonte (source) está em branco"),
        ({"volume": "150 m3/dia"}, {}, "linha 2: volume consta por dia, mas deve ser a quantidade total"),
        ({"tipo": "zzz"}, {}, "(use oferta de compra (bid), negócio (deal), oferta de venda (offer))"),
        ({}, {"fonte": "zz"}, "linha 1: falta a coluna fonte (source) no cabeçalho"),
        ({}, {"fonte": "zz", "preço": "yy"}, "faltam as colunas preço (price), fonte (source) no cabeçalho"),
    ],
)
def test_a_refusal_names_columns_and_words_in_portuguese(changes, renamed, says):
    assert says in ON_A_PAGE.render(error_of("deals", deal_text(changes, renamed)).reason)


def test_a_cause_stays_whole_inside_its_column_and_rows():
    header, row = deal_rows({"preço": "abc"})
    (problem,) = error_of("deals", as_xlsx({"A": [header, row, row]})).problems
    assert IN_ROWS.matches(problem.cause)
    in_column = problem.cause.arguments["cause"]
    assert IN_COLUMN.matches(in_column)
    assert code_of(in_column.arguments["cause"]) == "cell-not-a-number"


_TWO_PROFILES = "profiles: {a: {kind: quotes, files: ['*']}, b: {kind: quotes, files: ['*']}}"


@pytest.mark.parametrize(
    ("overrides", "flag", "field"), [("", "--dates", "Ordem das datas"), (_TWO_PROFILES, "--profile", "Perfil")]
)
def test_a_page_names_the_forms_field_where_a_command_names_its_flag(overrides, flag, field):
    content = "date,series,value\n" + "".join(f"03/0{day}/2024,crude.mars,70\n" for day in (4, 5, 6))
    reason = error_of("quotes", content, overrides=overrides).reason
    assert flag in str(reason)
    assert "--" not in Language("en").render(reason) + ON_A_PAGE.render(reason)
    assert repr(field) in ON_A_PAGE.render(reason)


def test_a_stored_account_is_still_shown_in_portuguese():
    header, row = deal_rows({"preço": "US$ 480"})
    stored = msgspec.json.encode(read("deals", as_xlsx({"A": [header, [*row, "x"]]})).account)
    account = msgspec.json.decode(stored, type=Account)
    whys = {ON_A_PAGE.render(part.name): ON_A_PAGE.render(part.why) for part in account.columns}
    assert whys["preço"] == "de USD para BRL/m3"
    assert whys["fonte"] == "como fonte (source)"
    assert whys["coluna 9"] == "a tabela não tem essa coluna"


def test_a_plug_ins_plain_words_are_shown_as_they_are():
    def build(row):
        if row["grade"] == "old":
            raise LeftOut("an old grade")
        raise ValueError("an odd grade")

    upload = Upload(b"grade,level\nold,1\nodd,2\n", "file", checked_catalog())
    with pytest.raises(FileError) as caught:
        read_table(upload, [Column("grade", need="value"), Column("level", "number")], build)
    assert ON_A_PAGE.render(caught.value.reason) == "linha 3: an odd grade"
    assert "an old grade" in [group.why for group in upload.account.rows]


def test_a_templates_guide_is_in_the_readers_language_and_its_headers_are_the_same():
    book = openpyxl.load_workbook(io.BytesIO(template_of(checked_catalog(), "deals", Renderer("pt"))))
    assert [cell.value for cell in book["deals"][1]][:3] == ["id", "type", "product"]
    guide = {name: (holds, needed, notes) for name, holds, needed, _, notes in book["guia"].values}
    assert guide["fonte (source)"] == ("texto", "sim", "quem informou")

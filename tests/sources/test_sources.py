"""Each connector, over HTTP against the publishers' real files where there are any."""

import base64
import json
from datetime import date, datetime
from decimal import Decimal

import pytest

from baliza.errors import FetchError, FileError
from baliza.ingest.fetching import downloads
from baliza.ingest.loading import parsed_rows
from baliza.intake.reader import Upload
from baliza.kinds import KINDS
from baliza.overrides import checked_catalog
from baliza.publish.spreadsheets import workbook_bytes
from baliza.sources import ccee, petrobras
from tests.sources.pdfplumber_reference import digest_of, pdfplumber_digest
from tests.support.desk import pld, posted_pdf
from tests.support.needs import sample


def parse(kind, content, name="file"):
    return KINDS[kind].read(Upload(content, name, checked_catalog()))


def fetched(desk, source, first, last):
    workspace = desk.workspace
    files = downloads(workspace, source, date.fromisoformat(first), date.fromisoformat(last))
    return {row.key: row for file in files for row in parsed_rows(workspace, KINDS[source], file.name, file.content)}


slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("source", "day", "key", "value"),
    [
        ("ptax", "2024-12-24", "close|2024-12-24", "6.1541"),
        ("ptax-sgs", "2024-12-31", "sgs.1|2024-12-31", "6.1923"),
        ("igpm", "2024-11-01", "index.igpm|2024-10-01", "1.52"),
        ("ipca", "2024-11-01", "index.ipca|2024-08-01", "-0.02"),
        pytest.param("pld", "2021-03-15", "southeast|2021-03-15|18", "126.81", marks=slow),
        ("pld", "2026-03-15", "southeast|2026-03-15|18", "437.51"),
        ("cvu", "2026-01-02", "73|2025-12-27", "946.07"),
        pytest.param(
            "petrobras", "2024-07-09", "posted.petrobras.gasoline-a.paulinia|EXA||2024-07-09", "3030.8", marks=slow
        ),
        ("transport", "2026-11-19", "nts|CLP4285MG1-S2026-PET|exit|MG1|2026-08-01", "3.5503"),
        ("fred", "2024-01-02", "DCOILBRENTEU|2024-01-02", "76.24"),
        ("anp-gas", "2024-08-01", "anp.producers.campos|2024-08-01", "33.8"),
        ("cbio", "2024-07-01", "cbio.traded-low|2024-07-01", "77.5"),
    ],
)
def test_a_source_is_fetched_and_parsed(desk, samples, source, day, key, value):
    assert fetched(desk, source, day, day)[key].value == Decimal(value)


def test_requests_are_spelt_as_each_publisher_wants(desk, samples):
    for source in ("ptax", "igpm", "cbio", "transport"):
        fetched(desk, source, "2024-03-04", "2024-03-05")
    (ptax, _), (sgs, _), (b3, _), (_, graphql) = samples.requests
    assert "@m='USD'&@i='03-04-2024'&@f='03-05-2024'&$format=json&$top=10000" in ptax
    assert "dataFinal=05/03/2024" in sgs
    assert json.loads(base64.b64decode(b3.partition("GetDownload/")[2])) == {
        "language": "pt-br",
        "dateInitial": "2024-01-01",
        "dateFinal": "2024-03-05",
        "asset": "CBIO",
        "idInformation": 3,
    }
    assert json.loads(graphql)["variables"]["tipoContrato"] == []


@slow
def test_eia_workbooks_are_a_second_route_and_one_missing_series_holds_back_no_other(desk, samples):
    ran = desk.attempt("run", "latin", "--from", "2025-12-01")
    assert (ran.code, "EER_EPLLPA_PF4_Y44MB_DPGd.xls: HTTP 404" in ran.err) == (1, True)
    desk.run("gas-power", "2026-08-11")
    assert "stand-in RBRTE" in desk("explain", "crude.dated-brent", "2026-08-11")
    assert desk.worked("gas.henry-hub", "2025-01-31") == {"value USD/MMBtu": "2.93"}


def test_plant_files_join_on_the_core_of_the_ceg(desk, samples):
    codes, plants = (
        fetched(desk, "dispatch", "2024-10-15", "2024-10-15"),
        fetched(desk, "capacity", "2024-10-15", "2024-10-15"),
    )
    ceg = next(code.ceg for code in codes.values() if code.plant == 73)
    assert [unit.fuel for unit in plants.values() if unit.ceg == ceg] == ["ÓLEO COMBUSTÍVEL"] * 4


@pytest.mark.parametrize(
    ("path", "count", "day", "close"),
    [
        ("moeda_dia_usd_2026-09-04.json", 5, "2026-09-04", "5.1253"),
        ("moeda_periodo_usd_all_bulletins_2026-09-03_04.json", 10, "2026-09-03", "5.0962"),
        ("moeda_periodo_usd_closing_filter_2026-03-02_06.json", 5, "2026-03-06", "5.2878"),
        ("dolar_periodo_duplicate_2025-04-23.json", 1, "2025-04-23", "5.688"),
        ("dolar_periodo_2000_2023.csv", 6026, "2020-05-14", "5.9372"),
    ],
)
def test_the_ptax_close_is_chosen_by_its_label_in_every_layout(path, count, day, close):
    rows = parse("ptax", sample(f"bcb_ptax/{path}").read_bytes())
    assert (len(rows), [str(row.value) for row in rows if row.key == f"close|{day}"]) == (count, [close])


@pytest.mark.parametrize(
    ("source", "status", "path", "says"),
    [
        ("ptax", 200, "bcb_ptax/dolar_periodo_empty.json", None),
        ("ptax", 400, "bcb_ptax/error_400.txt", "HTTP 400.*is not defined"),
        ("igpm", 404, "bcb_sgs/error_404_no_values.json", None),
        ("igpm", 200, "bcb_sgs/error_404_no_values.json", None),
        ("igpm", 404, "bcb_sgs/error_200_html_first_lines.html", "HTTP 404"),
        ("ptax-sgs", 404, "bcb_sgs/error_400_last_over_20.json", "HTTP 404"),
        ("igpm", 406, "bcb_sgs/error_406_window.json", "HTTP 406.*10 anos"),
        ("igpm", 200, "bcb_sgs/error_200_html_first_lines.html", "a web page came in place of the data"),
    ],
)
def test_the_central_banks_empty_and_error_replies(desk, site, source, status, path, says):
    site.first("", (status, {}, sample(path).read_bytes()))
    if says is None:
        assert fetched(desk, source, "2024-03-02", "2024-03-03") == {}
    else:
        with pytest.raises(FetchError, match=says):
            fetched(desk, source, "2024-03-02", "2024-03-03")


def test_the_older_fred_layout_is_known_by_its_file_name():
    content = sample("fred/DDFUELUSGULF_legacy2019.csv").read_bytes()
    values = {str(row.day): str(row.value) for row in parse("fred", content, "DDFUELUSGULF_legacy2019.csv")}
    assert (values["2018-01-02"], "2018-12-25" in values) == ("1.965", False)
    with pytest.raises(FileError, match="or a file name"):
        parse("fred", content, "download.csv")


def test_pld_falls_back_on_the_datastore_dump_and_reads_its_search_reply(desk, samples):
    samples.first("/content", (404, {}, b""))
    samples.first("/datastore/dump/2a180a6b", sample("ccee_pld/datastore_dump_2025_8rows.csv").read_bytes())
    assert fetched(desk, "pld", "2025-12-31", "2025-12-31")["northeast|2025-12-31|0"].value == Decimal("205.25")
    record = {"_id": 1, "MES_REFERENCIA": "202512", "SUBMERCADO": "SUL", "DIA": 31, "HORA": "0", "PLD_HORA": "205.25"}
    assert [row.key for row in parse("pld", json.dumps({"result": {"records": [record]}}).encode())] == [
        "south|2025-12-31|0"
    ]


def test_nothing_before_2021_blocks_the_wide_pld_workbook_or_warns(desk):
    days = [datetime(2018, 11, 4), 43512, datetime(2021, 3, 15)]  # the serial is 2019-02-16
    names = ("SUDESTE", "SUL", "NORDESTE", "NORTE")
    rows = [
        (hour, name, "" if hour == 5 else 100, "x" if hour == 7 else 9e9, Decimal("126.81") + hour)
        for hour in range(24)
        for name in names
    ]
    rows += [(23, name, "", 350, "") for name in names] + [("Nota: horário de verão", "", "", "", "")]
    content = workbook_bytes({"PLD": (("Hora", "Submercado", *days), rows)})
    assert {str(day.day): len(day.hours) for day in ccee.whole_days(parse("pld", content))} == {
        "2021-03-15": 24,
    }
    assert "warn" not in desk.load("pld", content).lower()
    assert desk.worked("power.pld.south", "2019-02-16") == {}
    assert desk.worked("power.pld.south", "2021-03-15")["average BRL/MWh"] == "138.31"
    long = parse("pld", pld(["2021-03-15"], lambda _, hour: Decimal("126.81") + hour).encode())
    assert {row.key: row.value for row in long}.items() <= {row.key: row.value for row in parse("pld", content)}.items()


@slow
@pytest.mark.parametrize(
    "name",
    ["diesel-s500-s10_2024-05-01", "diesel-s500-s10_2024-07-01", "gasolina_2024-07-09", "oleo-combustivel_2023-03-04"],
)
def test_a_petrobras_table_equals_what_pdfplumber_reads(name):
    path = sample(f"petrobras/{name}.pdf")
    pages = [page.rows for page in petrobras.pages_of(path.read_bytes())]
    assert digest_of(pages) == pdfplumber_digest(path)


def test_petrobras_falls_back_on_dated_links_within_a_limit(desk, site):
    site.first("/web/", b"<html>no list</html>")
    site.first(
        "tabelas-de-precos-oc-20-03-24-pdf",
        posted_pdf("Óleo Combustível A1", ["20.03.2024"], [["PAULÍNIA (SP)", "LPA", "3.076,5140"]]),
    )
    files = downloads(desk.workspace, "petrobras", date(2024, 3, 25), date(2024, 3, 25))
    assert parse("petrobras", next(files).content)[0].value == Decimal("3076.514")
    with pytest.raises(FetchError, match="diesel-s500-e-s10, gasolina"):
        next(files)
    assert len(site.requests) == 1 + 100 + 100 + 6


ACELEN = """<table><thead><tr><th>LOCAL</th><th>MODALIDADE VENDA</th><th>
   01/10/2026 </th><th><div>Com descontos<br>MP 1.391</div>  01/10/2026</th></tr></thead>
<tr><td>Candeias (BA)</td><td>EXA</td><td>R$ 6.977,0000</td><td>R$ 4.857,0000</td></tr>
<tr><td>Aratu (BA)</td><td>LCT</td><td></td><td></td></tr></table>
<a href="/precos-as-distribuidoras/xls/?produto=7&ano=2026&mes=10">XLS</a>"""
REAM = """<table><tr><th>Data</th><th>Local</th><th>Modalidade de Venda</th><th>Preço</th></tr>
<tr><td>01/10/2026</td><td>Manaus</td><td>EXA</td><td>R$ {}</td></tr></table>"""


def test_acelen(desk, site):
    site.routes = {r"produto=7&ano=2026&mes=10": ACELEN.encode(), "": b"<html>no table this month</html>"}
    assert {
        key.removeprefix("posted.acelen.diesel-s10."): row.value
        for key, row in fetched(desk, "acelen", "2026-10-02", "2026-10-02").items()
    } == {
        "candeias|EXA||2026-10-01": 6977,
        "candeias|EXA|subsidised-mp-1391|2026-10-01": 4857,
        "aratu|LCT||2026-10-01": None,
        "aratu|LCT|subsidised-mp-1391|2026-10-01": None,
    }


@pytest.mark.parametrize("price", ["3,5320", "3.532", "3.532,00"])
def test_ream_in_either_unit(desk, site, price):
    site.routes = {r"produto=1&data__year=2026&data__month=10": REAM.format(price).encode(), "": b"<html></html>"}
    assert {key: row.value for key, row in fetched(desk, "ream", "2026-10-02", "2026-10-02").items()} == {
        "posted.ream.gasoline-a.manaus|EXA||2026-10-01": 3532
    }

"""Each publisher's own ways of saying what a file holds, and of going wrong in one row."""

import json
from datetime import date, timedelta
from decimal import Decimal

import pytest

from baliza.errors import FileError
from baliza.intake.reader import Upload
from baliza.kinds import KINDS
from baliza.overrides import checked_catalog
from baliza.publish.spreadsheets import workbook_bytes
from baliza.records.benchmarks import Observation
from baliza.records.posted import PostedEdition
from baliza.records.quarantine import BadRow
from baliza.sources.fred_eia import EIA_SPOT
from tests.sources.contract_samples import (
    booking,
    bookings,
    eia,
    fred,
    lines,
    page,
    petrobras,
    posted_grid,
    ream_rows,
)
from tests.support.desk import as_bytes
from tests.support.needs import sample


def read(kind, content, name="download"):
    upload = Upload(as_bytes(content), name, checked_catalog())
    return KINDS[kind].read(upload), upload.account.warnings


def values(kind, content, name="download"):
    rows, _ = read(kind, content, name)
    return {row.key: str(row.value) for row in rows if not isinstance(row, BadRow)}


def test_the_ptax_page_with_excels_dates_and_other_currencies():
    content = (
        "1042024;220;A;USD;5,0526;5,0532;1;1\n"
        "01042024;978;B;EUR;5,4200;5,4300;1,0740;1,0745\n"
        "02/04/2024;220;A;USD;5,0469;5,0476;1,0000;1,0000\n"
    )
    assert values("ptax", content) == {"close|2024-04-01": "5.0532", "close|2024-04-02": "5.0476"}
    rows, _ = read("ptax", content + "03042024;220;A;USD.;5,0718;5,0724;1;1\n")
    assert [str(row.day) for row in rows if isinstance(row, BadRow)] == ["2024-04-03"]


@pytest.mark.parametrize(
    ("label", "clock", "kept"),
    [
        (None, "11:08", {"poll|2025-06-11T11:08": "5.6"}),
        ("", "13:08", {}),
        ("Fechamento Interbancário", "12:30", {}),
    ],
)
def test_an_odd_label_never_makes_the_close(label, clock, kept):
    rows = [
        {"cotacaoVenda": "5.5", "dataHoraCotacao": "2025-06-10 13:04:00", "tipoBoletim": "FECHAMENTO  PTAX"},
        {"cotacaoVenda": "5.6", "dataHoraCotacao": f"2025-06-11 {clock}:00", "tipoBoletim": label},
    ]
    content = json.dumps({"value": rows})
    assert values("ptax", content) == {"close|2025-06-10": "5.5"} | kept
    assert len(read("ptax", content)[1]) == 1


def test_an_sgs_page_with_several_series_gives_each_kind_its_own():
    content = "Data;433 - IPCA;189 - IGP-M\n06/2024;0,21;0,81\n07/2024;-;0,61\nFonte;IBGE;FGV\n"
    assert values("ipca", content) == {"index.ipca|2024-06-01": "0.21"}
    assert values("igpm", content) == {"index.igpm|2024-06-01": "0.81", "index.igpm|2024-07-01": "0.61"}


@pytest.mark.parametrize("name", ["ipca.json", "bcdata.sgs.433.json", "sgs_190_2024.json"])
def test_a_silent_sgs_reply_is_refused_if_its_name_says_another_series(name):
    reply = '[{"data":"01/06/2024","valor":"0.21"}]'
    assert values("igpm", reply, "sgs_2024.json") == {"index.igpm|2024-06-01": "0.21"}
    with pytest.raises(FileError, match="its name says series"):
        read("igpm", reply, name)


@pytest.mark.slow
def test_the_stored_ipca_is_not_taken_for_igpm(desk):
    reply = json.dumps([{"data": f"01/0{month}/2024", "valor": f"0.{month}1"} for month in (1, 2, 3)])
    desk.put("ipca", reply)
    ran = desk.attempt("load", "igpm", desk.file(reply))
    assert (ran.code, "repeats the stored IPCA" in ran.out + ran.err) == (1, True)


@pytest.mark.parametrize(
    ("series", "days"),
    [
        ("DCOILBRENTEU", [date(2024, 3, 1) + timedelta(weeks=week) for week in range(3)]),
        ("DCOILBRENTEU", [date(2023, 1, 1), date(2024, 1, 1)]),
        ("DCOILBRENTEU", [date(2024, 1, 31), date(2024, 2, 29)]),
        ("DCOILBRENTEU", [date(2024, 6, 1)]),
        ("PNGASJPUSDM", [date(2024, month, 1) for month in (1, 4, 7)]),
        ("PNGASJPUSDM", [date(2024, 5, 1), date(2024, 6, 1), date(2024, 6, 17)]),
    ],
)
def test_freds_means_of_weeks_months_quarters_and_years_are_refused(series, days):
    with pytest.raises(FileError, match="means"):
        read("fred", fred(series, days))


def test_an_eia_workbook_with_no_first_sheet_is_known_by_its_dates():
    rows = [(date(2024, month, 15), 80) for month in (1, 2)]
    with pytest.raises(FileError, match="monthly means"):
        read("eia", workbook_bytes({"Data 1": (("Sourcekey", "RBRTE"), rows)}))
    with pytest.raises(FileError, match="frequency is Weekly"):
        read("eia", eia(days=[date(2024, 3, 8)], frequency="Weekly"))


@pytest.mark.slow
def test_all_of_eias_spot_workbook_is_stored_and_only_negative_wti_warns(desk):
    loaded = desk.attempt("load", "eia", sample("eia_spot/PET_PRI_SPT_S1_D_2025-04-30.xls"))
    assert loaded.code == 0
    stored = desk.workspace.snapshot(date.min, date.max).table(Observation)
    found = {row.key: str(row.value) for row in stored}
    assert {key.partition("|")[0] for key in found} == set(EIA_SPOT)
    assert (found["RWTC|2020-04-20"], found["EER_EPJK_PF4_RGC_DPG|2025-04-28"]) == ("-36.98", "2.057")
    findings = [line for line in loaded.err.splitlines() if not line.startswith("...")]  # those tell of progress
    assert findings == ["Warning: a large jump", "  row 8777: -36.98 on 2020-04-20 follows 18.31"]


def test_a_refiners_page_that_contradicts_itself_is_refused():
    chosen = b'<select name="produto"><option selected value="">...</option><option selected value="5">x</select>'
    with pytest.raises(FileError, match="diesel-s10, gasoline-a"):
        read("acelen", chosen + page("Diesel S10", *posted_grid()))


@pytest.mark.parametrize(
    ("name", "product"),
    [("Diesel S-500.html", "diesel-s500"), ("precos-10.html", None), ("gasolina premium.html", None)],
)
def test_a_silent_page_has_only_its_name_and_no_default(name, product):
    silent = page("", *ream_rows()).partition(b"</h5>")[2]
    if product:
        assert {row.product for row in read("ream", silent, name)[0]} == {product}
    else:
        with pytest.raises(FileError, match="product"):
            read("ream", silent, name)


@pytest.mark.slow
@pytest.mark.parametrize("cell", ["#REF!", "35,20"])
def test_a_stopped_posted_cell_withholds_its_place_and_never_lets_the_older_price_out(desk, cell):
    assert desk.attempt("load", "petrobras", desk.file(petrobras(posted_grid(cell)))).code == 1
    series = "posted.petrobras.diesel-s10"
    assert desk.worked(f"{series}.candeias", "2024-03-05") == {"value BRL/l": "3.5100"}
    assert desk.worked(f"{series}.candeias", "2024-03-07") == {}
    assert desk.worked(f"{series}.betim", "2024-03-07") == {"value BRL/l": "3.6200"}


def test_a_posted_file_notes_the_date_of_each_column():
    rows, _ = read("petrobras", petrobras(posted_grid()))
    editions = [fact for fact in KINDS["petrobras"].fold(rows) if isinstance(fact, PostedEdition)]
    assert [(str(each.day), each.downloaded) for each in editions] == [("2024-03-01", False), ("2024-03-06", False)]


@pytest.mark.parametrize("fault", [{"nomePontoZona": None}, {"vlTarifaAlocada": 530}, {"dataFim": "x"}, {"idTso": 9}])
def test_a_faulty_booking_is_skipped_only_if_it_could_never_set_a_tariff(fault):
    annual = booking("A-1", "PB", 4.1365)
    rows, warnings = read("transport", bookings(annual, booking("D-1", "SE", 5.3, "Diário") | fault))
    assert ([row.value for row in rows], len(warnings)) == ([Decimal("4.1365")], 1)


def test_the_registers_units_keep_their_own_dates():
    rows = ["UTE.GN.RJ.990801-1.01;1;ÓLEO DIESEL;1967-06-01;2024-10-31", "UTE.GN.RJ.990801-1.01;2;GÁS;2025-02-01;"]
    units, _ = read(
        "capacity", lines("ceg;num_unidadegeradora;nom_combustivel;dat_entradaoperacao;dat_desativacao", rows)
    )
    assert [(str(unit.day), str(unit.closed)) for unit in units] == [
        ("1900-01-01", "2024-10-31"),
        ("2025-02-01", "None"),
    ]


CVU_HEADER = "dat_iniciosemana;cod_usinaplanejamento;nom_usina;val_cvu"


def test_a_misdated_cost_stops_its_operating_week_and_a_faulty_zero_stops_nothing():
    rows, warnings = read(
        "cvu", lines(CVU_HEADER, ["2024-03-02;1;A;500.0", "2024-03-02;;B;0.0", "2024-03-11;1;A;510.0"])
    )
    assert ([str(row.day) for row in rows if isinstance(row, BadRow)], len(warnings)) == (["2024-03-09"], 1)


@pytest.mark.slow
def test_costs_cut_off_inside_their_last_week_lose_that_week(desk):
    rows = [f"{week};{plant};P;500.0" for week in ("2024-03-02", "2024-03-09") for plant in range(40)]
    ran = desk.attempt("load", "cvu", desk.file(lines(CVU_HEADER, rows[:60])))
    assert (ran.code, "2024-03-09 has 20 plants" in ran.out + ran.err) == (1, True)


@pytest.mark.parametrize("separator", [";", "\t", "|", ","])
def test_the_header_that_names_the_series_is_split_as_the_rows_are(separator):
    title = "ANP; gás natural\n"
    table = "Ano;Mês;BaciaAgregada;Preço em Reais por MMBtu\n2024;3;Santos;8.8\n".replace(";", separator)
    assert values("anp-gas", title + table) == {"anp.producers.santos|2024-03-01": "8.8"}


def test_decimal_commas_and_commas_in_a_title_do_not_split_a_file():
    content = "Índices, preços, variações\nData;189 - Índice geral, de preços, do mercado\n01/2024;0,07\n"
    assert values("igpm", content) == {"index.igpm|2024-01-01": "0.07"}

"""The readers and fetchers of the public references."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from baliza.demo.market import SimulatedMarket
from baliza.demo.server import reply_to
from baliza.demo.simulations.downloads import downloads_by_hand
from baliza.errors import FetchError, FileError
from baliza.ingest.fetching import downloads
from baliza.intake.account import Upload
from baliza.kinds import SOURCES
from baliza.overrides import checked_catalog
from baliza.records.benchmarks import Reference
from baliza.records.quarantine import BadRow
from baliza.sources.anp.pump import listed_weeks
from baliza.sources.shared.reference_tables import figure_in
from tests.sources import reference_files as files
from tests.support.needs import sample

PARITY = "reference.anp.parity.diesel-s10"


def read(kind, content):
    upload = Upload(content, "download", checked_catalog())
    return SOURCES[kind].read(upload), upload.account


def figures(kind, content):
    rows, _ = read(kind, content)
    return {(row.topic, str(row.day)): str(row.value) for row in rows if isinstance(row, Reference)}


def causes(kind, content):
    rows, _ = read(kind, content)
    return {str(row.cause) for row in rows if isinstance(row, BadRow)}


def test_parity_is_dated_by_its_labels_end_and_the_weekly_changes_are_no_prices():
    content = files.parity(weeks=["17/11/2018 a 21/11/2018"], places=("Paulínia", "Pecém "))
    assert figures("anp-parity", content) == {
        (f"{PARITY}.paulinia", "2018-11-21"): "4.100001",
        (f"{PARITY}.pecem", "2018-11-21"): "4",
    }


def test_parity_loses_its_binary_noise_and_keeps_six_decimals():
    found = figures("anp-parity", files.parity(third=Decimal("4.14761300000001")))
    assert found[f"{PARITY}.paulinia", "2024-03-22"] == "4.147613"


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("anp-parity", lambda: files.parity(unit="R$/m³"), "does not give it in BRL/l"),
        ("anp-parity", lambda: files.parity(unit="US$/litro"), "gives a unit"),
        ("anp-parity", lambda: files.parity(weeks=[files.WEEKS[0], "semana 11"]), "row 5.*date cannot be read"),
        ("anp-producer", lambda: files.producer(label="Gasolina A Comum (R$/kg)"), "does not give it in BRL/l"),
        ("cepea", lambda: files.cepea(title=files.CEPEA_WEEKLY.replace("SÃO PAULO", "GOIÁS")), "its title"),
        ("cepea", lambda: files.cepea(title=files.CEPEA_WEEKLY.replace("COMBUSTÍVEL", "OUTROS FINS")), "its title"),
        (
            "cepea",
            lambda: files.cepea(title="Indicador Diário do Etanol Hidratado Posto Paulínia"),
            "dated as weekly means",
        ),
    ],
)
def test_another_unit_or_indicator_is_refused(kind, content, cause):
    with pytest.raises(FileError, match=cause):
        read(kind, content())


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4.125", "4.125"),
        ("4,125", "4.125"),
        ("R$ 2.596,5", "2596.5"),
        ("2,596.5", "2596.5"),
        ("4.14000000000001", "4.14"),
    ],
)
def test_the_last_mark_in_a_publishers_figure_is_the_decimal_one(text, value):
    assert figure_in(text, currency="R$") == Decimal(value)


@pytest.mark.parametrize("text", ["1.234.567", "4,1*", "(4,1)", "4e1", "US$ 4,1", "4,"])
def test_a_publishers_figure_with_anything_but_digits_is_no_number(text):
    with pytest.raises(ValueError, match="the price is not a number"):
        figure_in(text, currency="R$")


def test_a_pump_price_in_another_unit_stops_its_own_series_alone():
    content = files.pump(unit="R$/m³")
    assert causes("anp-pump", content) == {"reference.anp.pump.ethanol.sp: the file does not give it in BRL/l"}
    assert {series for series, _ in figures("anp-pump", content)} == {"reference.anp.pump.gasoline.sp"}


def test_a_months_pump_price_is_never_a_weeks_and_a_split_sample_is_left_out():
    header = ("MÊS", "PRODUTO", "ESTADO", "NÚMERO DE POSTOS PESQUISADOS", "UNIDADE DE MEDIDA", "PREÇO MÉDIO REVENDA")
    july = date(2021, 7, 1)  # it ends on a Saturday, as a week does
    content = files.book(
        header,
        (july, "GLP", "PARÁ", 10, "R$/13Kg", Decimal("95.5")),
        (july, "GNV", "BAHIA", 14, "R$/m3", Decimal("3.1")),
        (july, "GNV", "BAHIA", 2, "R$/m3", Decimal("3.3")),
    )
    assert figures("anp-pump", content) == {("reference.anp.pump-monthly.lpg.pa", "2021-07-31"): "95.5"}
    _, account = read("anp-pump", content)
    assert "2 rows from row 3" in str(account.warnings[0])


def test_a_rin_week_across_new_year_takes_the_part_in_its_vintages_year():
    rows = [
        "12/30/2024,2024,2024,D6,Unverified,$0.62",
        "12/30/2024,2025,2024,D6,Unverified,$0.65",
        "12/30/2024,2024,2024,D6,Q-RIN,$1.38",
        "12/30/2024,2024,2025,D4,Unverified,$0.70",
        "12/30/2024,2025,2025,D4,Unverified,$0.71",
    ]
    assert figures("epa-rin", (files.RIN_HEADER + "\n".join(rows) + "\n").encode()) == {
        ("reference.epa.rin.d6@2024", "2025-01-05"): "0.62",
        ("reference.epa.rin.d4@2025", "2025-01-05"): "0.71",
    }


def test_a_rin_export_saved_in_brazil_reads_the_same():
    rows = "".join(f"{day:%d/%m/%Y};2024;2024;D6;Unverified;$0,5{at}\n" for at, day in enumerate(files.MONDAYS, 1))
    saved = files.RIN_HEADER.replace(",", ";") + rows
    assert figures("epa-rin", saved.encode("cp1252")) == figures("epa-rin", files.rins().encode())


def test_the_listing_gives_each_weeks_link_and_posting_day():
    page = files.listing(("17/11/2025 a 23/11/2025", "Resumo_5.xlsx", "25/11/2025"), ("9/11 a 15/11/2025", "x.pdf", ""))
    (week,) = listed_weeks(page)
    assert (week.end, week.file_name, week.posted_on) == (date(2025, 11, 22), "Resumo_5.xlsx", date(2025, 11, 25))


@pytest.fixture
def pump_site(site):
    saturdays = [date(2024, 3, 23) - timedelta(weeks=weeks) for weeks in range(20)]
    weeks = [(f"1/1 a {day:%d/%m/%Y}", f"resumo-{at}.xlsx", f"{day:%d/%m/%Y}") for at, day in enumerate(saturdays)]
    site.routes = {"levantamento": files.listing(*weeks), "resumo-[0-2].xlsx": b"summary", "shlp/semanal": b"history"}
    return site


def fetched(desk, first, last):
    return [each.name for each in downloads(desk.workspace, "anp-pump", first, last)][1:]


def test_a_few_weeks_are_fetched_by_their_links_and_never_the_stations(desk, pump_site):
    assert fetched(desk, date(2024, 3, 10), date(2024, 3, 22)) == ["resumo-0.xlsx", "resumo-1.xlsx"]
    assert not [path for path, _ in pump_site.requests if "revendas" in path]


def test_the_histories_serve_for_many_weeks_and_for_a_summary_that_is_gone(desk, pump_site):
    histories = ["semanal-brasil-desde-2013.xlsx", "semanal-estados-desde-2013.xlsx"]
    assert fetched(desk, date(2020, 1, 1), date(2024, 3, 23)) == ["resumo-0.xlsx", "resumo-1.xlsx", *histories]
    assert fetched(desk, date(2024, 3, 1), date(2024, 3, 2)) == histories
    del pump_site.routes["shlp/semanal"]
    with pytest.raises(FetchError, match="no summary or history has the week to 2024-03-02"):
        fetched(desk, date(2024, 3, 1), date(2024, 3, 2))


def test_the_simulations_give_every_series_that_the_catalog_names():
    catalog = checked_catalog()
    market = SimulatedMarket(catalog, date(2024, 1, 20), date(2024, 4, 10))
    served = {
        "arq-ppi/ppi.xlsx": "anp-parity",
        "ppidp/x.xls": "anp-producer",
        "arquivos-lpc/resumo_2024-04-06.xlsx": "anp-pump",
        "shlp/mensal-estados-x.xlsx": "anp-pump",
    }
    contents = [(kind, reply_to(market, f"/anp_prices/{path}")) for path, kind in served.items()]
    contents += [(path.partition("/")[0], content) for path, content in downloads_by_hand(market).items()]
    given = {row.series for kind, content in contents for row in read(kind, content)[0]}
    entries = {name: entry for name, entry in catalog.data.references.items() if entry.source != "eia"}
    families = {f"{name}.{place}" for name, entry in entries.items() for place in entry.places}
    assert given == families | {name for name, entry in entries.items() if not entry.places}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "path", "series", "day", "value"),
    [
        ("anp-parity", "anp_ppi/ppi_2024-08-12.xlsx", "anp.parity.lpg.suape", "2024-07-05", "42.731"),
        (
            "anp-pump",
            "anp_pump/mensal-estados-desde-jan2013_2026-07-03.xlsx",
            "anp.pump-monthly.diesel-s10.sp",
            "2020-07-31",
            "3.302",
        ),
        (
            "cepea",
            "cepea/hidratado_diario_paulinia_rewritten_2025-06-27.xls",
            "cepea.hydrous.paulinia",
            "2024-07-01",
            "2596.5",
        ),
        ("epa-rin", "epa_rin/rin_prices_d6_2026-08.csv", "epa.rin.d6@2024", "2024-07-07", "0.64"),
    ],
)
def test_a_real_file_is_read_whole_with_one_figure_for_each_day(kind, path, series, day, value):
    rows, _ = read(kind, sample(path).read_bytes())
    assert all(isinstance(row, Reference) for row in rows)
    by_key = {row.key: str(row.value) for row in rows}
    assert len(by_key) == len(rows)
    assert by_key[f"reference.{series}|{day}"] == value

"""What the live services may do that no saved reply shows. Every figure is made up."""

import json
from datetime import date, timedelta

import pytest

from baliza.ingest.fetching import fetch_source
from baliza.ingest.loading import admit_waiting
from baliza.store import alerts, journal
from tests.intake.parsing import facts
from tests.sources.contract_samples import booking, bookings, petrobras, posted_grid
from tests.sources.test_polite_client import listing
from tests.support.desk import pld

pytestmark = pytest.mark.slow
DAY = date(2024, 3, 7)
PARAIBA = "gas.transport.tag.exit.paraiba"
SERGIPE = "gas.transport.tag.exit.sergipe"


def titles(desk):
    return [str(alert.title) for alert in reversed(alerts.recent(desk.workspace.database, 50))]


def year_of(number, point, tariff, year):
    return booking(f"{number}-{year}", point, tariff, dataInicio=f"{year}-01-01", dataFim=f"{year}-12-31")


GOOD = [year_of("A", "PB", 4.1, 2023), year_of("B", "SE", 3.2, 2023), year_of("B", "SE", 3.3, 2024)]


@pytest.mark.parametrize(
    "fault",
    [
        {"dataInicio": "2024-12-31", "dataFim": "2024-01-01"},
        {"dataFim": None},
        {"dataInicio": "x"},
        {"fluxoPontoZona": None},
        {"vlTarifaAlocada": 420},
        {"vlTarifaAlocada": -4.2},
        {"vlTarifaAlocada": "x"},
    ],
    ids=str,
)
def test_a_bad_booking_stops_only_its_own_point_and_dates_until_it_is_mended(desk, fault):
    booked = year_of("A", "PB", 4.2, 2024)
    assert "the rest was stored" in desk.refuses("load", "transport", desk.file(bookings(*GOOD, booked | fault), "c"))
    said = desk.run("gas-power", DAY)
    assert "quarantine" in said
    assert (desk.prices(PARAIBA, DAY), desk.prices(SERGIPE, DAY)) == ({}, {"value BRL/MMBtu": "3.3000"})
    assert desk.worked(PARAIBA, "2023-03-07") == {"value BRL/MMBtu": "4.1000"}
    desk.load("transport", bookings(*GOOD, booked), name="c")
    assert (desk.prices(PARAIBA, DAY), journal.in_quarantine(desk.workspace.database)) == (
        {"value BRL/MMBtu": "4.2000"},
        [],
    )


@pytest.mark.parametrize("fault", [{"dataFim": "2021-01-01"}, {"vlTarifaAlocada": 420}], ids=str)
def test_a_bad_booking_that_was_given_up_does_not_come_back_with_each_download(desk, site, fault):
    def download(*new):
        site.first("", bookings(*GOOD, year_of("A", "PB", 4, 2022) | fault, *new))
        fetch_source(desk.workspace, "transport", DAY, DAY)
        (loaded,) = admit_waiting(desk.workspace, ["transport"])
        return loaded

    download()
    desk.edit("discard", download(year_of("C", "PB", 4.2, 2024)).gate_id)
    assert not download(year_of("D", "PB", 4.3, 2025)).stopped
    assert desk.worked(PARAIBA, "2022-03-07") == {}
    assert titles(desk) == ["transport: contratos.json is blocked", "Closed: transport: contratos.json is blocked"]


def test_tariffs_carried_past_their_end_give_one_alert_that_says_what_to_load(desk):
    desk.put("transport", bookings(*GOOD))
    desk.run("gas-power", "2023-12-28")
    assert titles(desk) == []
    for day in ("2025-01-02", "2025-01-03"):
        desk.run("gas-power", day)
    (alert,) = alerts.recent(desk.workspace.database, 50)
    assert all(words in str(alert.body) for words in (PARAIBA, SERGIPE, "baliza load transport-tariffs"))


def test_a_missing_fuel_oil_table_warns_once_and_fails_nothing(desk, site):
    table = petrobras(posted_grid())
    site.routes = {"/web/": listing("Diesel S500 e S10", "Gasolina"), "/table$": table}
    counts = []
    for _ in range(3):
        site.requests.clear()
        assert fetch_source(desk.workspace, "petrobras", DAY, DAY).error == ""
        counts.append(len([path for path, _ in site.requests if "-oc-" in path]))
    assert counts == [32, 1, 1]
    (alert,) = alerts.recent(desk.workspace.database, 50)
    assert "posted.petrobras.fuel-oil*, power.spread.spot.fuel-oil-38, power.spread.auction.fuel-oil-38." in str(
        alert.body
    )
    site.first("/web/", listing("Diesel S500 e S10", "Gasolina", "Óleo Combustível"))
    fetch_source(desk.workspace, "petrobras", DAY, DAY)
    assert titles(desk)[1:] == [f"Recovered: {alert.title}"]


def test_a_table_that_has_stood_for_months_is_still_found_by_its_link(desk, site):
    posted = desk.workspace.today - timedelta(days=70)
    table = petrobras(posted_grid())
    site.routes = {"/web/": listing("Gasolina", "Óleo Combustível"), f"/table$|s10-{posted:%d-%m-%y}": table}
    fetched = fetch_source(desk.workspace, "petrobras", DAY, DAY)
    assert (fetched.files, fetched.error) == (3, "")


def test_a_year_of_pld_that_is_not_listed_is_a_failed_download(desk, site):
    resources = [{"name": "pld_horario_2024", "url": "files/2024"}]
    site.routes = {"/api/": json.dumps({"result": {"resources": resources}}).encode(), "": pld(["2024-12-31"]).encode()}
    error = fetch_source(desk.workspace, "pld", date(2024, 12, 31), date(2025, 1, 1)).error
    assert "CCEE does not list pld_horario_2025 yet" in str(error)
    assert [file.name for file in desk.workspace.archive.all_files()] == ["pld_horario_2024.csv"]


def test_unknown_pld_limits_give_one_alert(desk):
    desk.override("power_limits: {2025: null, 2026: null}")
    for days in (["2025-01-01"], ["2025-01-01", "2025-01-02"], ["2025-01-03"]):
        assert "no PLD limits for 2025" in desk.attempt("load", "pld", desk.file(pld(days))).err
    assert titles(desk) == ["The table of PLD limits is known only up to 2024-12-31"]


@pytest.mark.parametrize("contact", ["", "desk@example.org"])
def test_the_advice_on_a_block_and_the_doctor_name_the_contact(desk, site, contact):
    desk.environ["BALIZA_CONTACT"] = contact
    site.first("", (403, {}, b""))
    assert "BALIZA_CONTACT" in str(fetch_source(desk.workspace, "pld", DAY, DAY).error)
    assert ("BALIZA_CONTACT is not set" in desk("doctor", "--offline")) == (not contact)


@pytest.mark.parametrize(
    ("rows", "mean"),
    [
        (["1.000;20;21;22;20.500,00"], ["20.5"]),
        (["1.000;20;20;20;20.000,00", "2.000;21;21;21;42.000,00"], ["20.66666666"]),
        ([";20;21;22;"], ["21"]),
        (["1.000;20;21;22;90.000,00"], []),
    ],
    ids=["weighted", "two rows", "B3's own", "outside the range"],
)
def test_cbios_mean_is_the_days_value_over_its_quantity(rows, mean):
    header = "Data;Total;Preço Mínimo;Preço Médio;Preço Máximo;Valor Financeiro\n"
    found = facts("cbio", header + "".join(f"25/03/2024;{row}\n" for row in rows))
    assert [str(fact.value) for fact in found if fact.series == "cbio.traded-mean"] == mean

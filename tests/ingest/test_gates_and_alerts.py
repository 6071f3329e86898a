from datetime import UTC, date, datetime, timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from sqlalchemy import select

from baliza import clock
from baliza.ingest import data_docs
from baliza.operations import watch
from baliza.orchestration.local import free_port
from baliza.runs.compute import run_range
from baliza.settings import Settings
from baliza.store.tables import fact
from baliza.workspace import Workspace
from tests.support.desk import deal, pld, ptax, quotes
from tests.support.needs import sample

pytestmark = pytest.mark.slow
DAY = "2024-03-25"
GOOD = pld(["2024-03-24", DAY])
TRUNCATED = GOOD[: GOOD.index("202403;SUDESTE;25;10;")]


def with_gas_inputs(desk):
    desk.put("ptax", ptax({DAY: "5.0000"}))
    desk.put("quotes", quotes(DAY, {"crude.dated-brent": 80}))
    desk.put("pld", pld(["2024-03-22"]))
    return desk


@pytest.fixture
def gas(desk):
    return with_gas_inputs(desk)


def published(desk, *series):
    return [bool(desk.prices(name, DAY)) for name in series]


def test_a_truncated_file_is_blocked_alerts_once_and_stops_only_what_needs_it(gas, webhook):
    assert "2024-03-25 has 40 of 96 rows" in gas.refuses("load", "pld", gas.file(TRUNCATED, "pld_2024.csv"))
    assert "lacks pld" in gas.run("gas-power", DAY)
    assert published(gas, "gas.network.brazil", "power.spread.spot.network-49") == [True, False]
    (message,) = webhook.messages
    assert message["title"] == "[Baliza] pld: pld_2024.csv is blocked"
    assert all(
        part in message["message"]
        for part in ("CCEE", DAY, "row 98", "power.spread.spot.network-49", "baliza load pld")
    )
    gas.load("pld", GOOD)
    assert published(gas, "power.spread.spot.network-49") == [True]
    assert [each["title"] for each in webhook.messages[1:]] == ["[Baliza] Recovered: pld: pld_2024.csv is blocked"]
    assert gas("quarantine").strip() == "Nothing is in quarantine."


@pytest.mark.parametrize(
    ("kind", "content", "says"),
    [
        ("pld", GOOD.replace("SUL;25;3;100.5", "SUL;25;3;61.06"), "61.06 on 2024-03-25 is below 61.07"),
        ("pld", GOOD.replace("SUL;25;3;100.5", "SUL;25;3;1470.58"), "is above 1470.57"),
        ("pld", GOOD.replace("100.5", "716.82"), "is above the year's ceiling"),
        ("pld", GOOD.replace("SUL;25;3;100.5", "SUL;25;4;99"), "rows contradict each other"),
        ("pld", GOOD.replace("SUL;25;3;", "SUL;25;24;"), "hour 24 does not exist"),
        ("pld", GOOD.replace("NORTE", "OESTE"), "unknown submarket oeste"),
        ("ptax", ptax({"2024-03-26": "6.5000"}), "6.5 on 2024-03-26 follows 5"),
        ("ptax", ptax({"2099-03-26": "5.0000"}), "is in the future"),
        ("quotes", quotes(DAY, {"crude.mars": 7050}), "is above 400"),
        ("deals", [deal("D", 2500), deal("D", 2510)], "rows contradict each other"),
        ("deals", [deal("D", 248000)], "248000 on 2024-03-25 is above"),
        ("cvu", "dat_iniciosemana;cod_modelos;nom_usina;val_cvu\n2024-03-25;1;A;100\n", "not start on a Saturday"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_the_input_gate_blocks(gas, kind, content, says):
    assert says in gas.refuses("load", kind, gas.file(content))
    stored = gas.workspace.database.rows(select(fact.c.day).where(fact.c.entry_id > 3, fact.c.sort != "stopped-file"))
    assert {str(row.day) for row in stored} <= {"2024-03-24"}


def test_a_year_with_unknown_limits_passes_with_a_warning(desk, webhook):
    desk.override("power_limits: {2022: null}")
    desk.load("pld", pld(["2022-03-25"]))
    assert "no PLD limits for 2022" in webhook.messages[0]["message"]
    assert desk.worked("power.pld.south", "2022-03-25")


@pytest.mark.parametrize(
    ("kind", "pattern"),
    [
        ("pld", "ccee_pld/pld_horario_*"),
        ("fred", "fred/*"),
        ("petrobras", "petrobras/*"),
        ("ptax", "bcb_ptax/*2023*"),
        ("cbio", "b3_cbio/*"),
        ("igpm", "bcb_sgs/*189*"),
    ],
)
def test_real_extremes_pass_without_a_warning(desk, kind, pattern):
    paths = sorted(sample("").glob(pattern))
    assert desk("load", kind, *paths).count("rows read") == len(paths) > 0
    assert desk.rows("alerts") == []


def test_an_operator_releases_a_blocked_file_with_a_reason_and_a_broken_day_stays_out(gas):
    gas.run("gas-power", "2024-03-24", DAY)
    gas.refuses("load", "pld", gas.file(TRUNCATED))
    gate = gas("quarantine").split()[1].rstrip(",")
    assert "a reason" in gas.refuses("release", gate, "--reason", " ")
    gas.edit("release", gate)
    assert (bool(gas.prices("power.pld.south", "2024-03-24")), published(gas, "power.pld.south")) == (True, [False])
    assert gas.rows("audit")[0]["reason"] == "checked with both sides"
    assert "no longer in quarantine" in gas.refuses("release", gate, "--reason", "again")


def test_the_price_gate_withholds_a_price_and_what_is_built_on_it_until_released(gas):
    gas.put("pld", GOOD)
    gas.override("bounds: {gas.network.brazil: {BRL/m3: [5, 9]}}")
    assert "the price gate blocked" in gas.refuses("run", "gas-power", "--from", DAY, "--offline")
    assert published(gas, "gas.network.tag", "gas.network.brazil", "power.spread.spot.network-49") == [
        True,
        False,
        False,
    ]
    assert "replay exactly" in gas("verify")
    gas.edit("release", gas("quarantine").split()[1].rstrip(","))
    assert published(gas, "gas.network.brazil", "power.spread.spot.network-49") == [True, True]
    assert gas("quarantine").strip() == "Nothing is in quarantine."


def test_the_price_gate_blocks_a_low_above_its_high(desk):
    desk.override(
        'formulas: {desk.range: {title: R, report: latin, stage: parity, unit: USD/bbl, fields: {low: "{crude.ans}",'
        ' high: "{crude.mars}"}}}'
    )
    desk.put("quotes", quotes(DAY, {"crude.ans": 80, "crude.mars": 70}))
    desk.refuses("run", "latin", "--from", DAY, "--offline")
    assert ("the low, 80, is above the high, 70" in desk("quarantine"), desk.prices("desk.range", DAY)) == (True, {})


def test_data_docs_show_the_failing_rows_as_text_and_need_no_other_host(desk):
    desk.refuses("load", "deals", desk.file([deal("<b>D", 2500), deal("<b>D", 2510)], "<i>.csv"))
    index = desk("data-docs").strip()
    page = data_docs.page(desk.workspace, 1).decode()
    assert index.endswith("data-docs/index.html")
    assert all(part in page for part in ("each row is given once", "row 3", "Evaluated Expectations"))
    assert not any(part in page for part in ("http", "<script", "<b>D", "<i>.csv"))


def test_an_alert_arrives_by_email(desk):
    class Mailbox(list):
        async def handle_DATA(self, server, session, envelope):
            self.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    mailbox, port = Mailbox(), free_port()
    server = Controller(mailbox, hostname="127.0.0.1", port=port)
    server.start()
    desk.environ["BALIZA_ALERT_URL"] = f"mailto://127.0.0.1:{port}?from=desk@example.com&to=ops@example.com"
    try:
        desk.refuses("load", "pld", desk.file(TRUNCATED, "pld\nBcc: x.csv"))
    finally:
        server.stop()
    (mail,) = mailbox
    assert (mail["Subject"], mail["Bcc"]) == ("[Baliza] pld: pld Bcc: x.csv is blocked", None)
    assert "has 40 of 96 rows" in mail.get_body(("plain", "html")).get_content()


def test_alerts_are_kept_with_no_route_or_a_dead_one_and_sent_once_it_is_back(desk, webhook):
    webhook.first("", (500, {}, b""))
    desk.refuses("load", "pld", desk.file(TRUNCATED))
    assert [row["state"] for row in desk.rows("alerts")] == ["failed"]
    webhook.first("", b"{}")
    webhook.requests.clear()
    desk("restate")
    desk("restate")
    del desk.environ["BALIZA_ALERT_URL"]
    desk.refuses("load", "quotes", desk.file("nonsense"))
    assert (len(webhook.messages), [row["state"] for row in desk.rows("alerts")]) == (1, ["no route", "sent"])


def test_a_backfills_alerts_wait_for_one_digest(gas, webhook):
    backfill = Workspace(Settings(gas.environ), digest="gas_power")
    for day in (date(2024, 4, 8), date(2024, 4, 9)):
        run_range(backfill, "gas-power", day, day)
        backfill.send_alerts()
    assert webhook.messages == []
    backfill.send_alerts("gas_power")
    (message,) = webhook.messages
    assert message["title"] == "[Baliza] Backfill of gas_power: 3 alerts"
    assert "Dated Brent (crude.dated-brent): the last value, of 2024-03-25, is past its age limit" in message["message"]


def test_the_watch_alerts_once_on_stale_sources_and_missed_publications_of_reports_in_use(desk, monkeypatch):
    start = datetime(2024, 9, 10, 15, tzinfo=UTC)
    monkeypatch.setattr(clock, "now", lambda: start)
    gas = with_gas_inputs(desk)
    gas.override("reports: {biofuels: {enabled: false}, latin: {enabled: false}, motor-fuels: {enabled: false}}")
    gas.put("cbio", "Data;Preço Mínimo;Preço Máximo\n25/03/2024;100;104\n")
    assert {alert.kind for alert in watch.watch(gas.workspace)} == {"stale source"}
    monkeypatch.setattr(clock, "now", lambda: start + timedelta(days=7))
    raised = watch.watch(gas.workspace)
    watch.watch(gas.workspace)
    assert {(alert.kind, str(alert.title).partition(":")[0]) for alert in raised} == {
        ("stale source", "ptax"),
        ("stale source", "pld"),
        ("missed publication", "gas-power"),
        ("missed publication", "references"),
    }
    # The two stale sources were alerted a week ago, so each has had one reminder too.
    stored_kinds = sorted(row["kind"] for row in gas.rows("alerts"))
    assert stored_kinds == sorted([*(alert.kind for alert in raised), "reminder", "reminder"])
    assert "switched off" in gas.refuses("run", "latin", "--offline")


def test_the_doctor_says_what_to_fix(desk, samples, webhook):
    desk.override(
        "reports: {gas-power: {enabled: false}, latin: {enabled: false}, motor-fuels: {sources: [ptax, acelen, cbio]}}"
    )
    samples.first("/acelen/", (403, {}, b""))
    samples.first("/ptax/", b'{"value": [{"valor": 5, "dataHoraCotacao": "2026-01-02"}]}')
    ran = desk.attempt("doctor")
    states = {line[8:21].strip(): (line[:8].strip(), line[21:]) for line in ran.out.splitlines()}
    assert [states[name][0] for name in ("store", "output", "alert route", "cbio", "acelen", "ptax")] == ["ok"] * 4 + [
        "failed"
    ] * 2
    assert (ran.code, "drop it in" in states["acelen"][1], "lacks the column sell" in states["ptax"][1]) == (
        1,
        True,
        True,
    )
    assert (len(webhook.messages), desk.workspace.database.latest_write()) == (1, 0)

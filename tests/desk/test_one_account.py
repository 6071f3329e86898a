"""Puts a price in each state, and checks that every surface gives the same account of it."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import NamedTuple

import pytest

from baliza.calendars.days import BRASILIA, days_between
from baliza.ingest.fetching import fetch_lacking
from baliza.operations import watch
from baliza.operations.run_summary import summary_of
from baliza.publish.edition.contents import documents_of
from baliza.publish.edition.schedule import editions_on
from baliza.publish.language import Language
from baliza.runs.compute import run_range
from baliza.runs.outputs import snapshot_for
from baliza.standing.query import why_of
from baliza.standing.states import PRICE_STATES
from tests.support.desk import deal, pld, quotes

MONDAY, DAY = date(2024, 3, 25), date(2024, 3, 26)
REPORTS = ("gas-power", "motor-fuels", "biofuels", "latin", "references")
MARS, HYDROUS, MARGIN = "crude.mars", "ethanol.hydrous.ribeirao-preto", "desk.margin"
PLD, TARIFF, RATIO = "power.pld.south", "gas.transport.tag.exit.bahia", "desk.ratio"
FORMULAS = """
formulas:
  desk.ratio:
    {title: Ratio, report: latin, stage: parity, unit: USD/bbl,
     formula: "{crude.mars} * {1 USD/bbl} / ({crude.mars} - {70 USD/bbl})"}
  desk.margin:
    {title: Margin, report: motor-fuels, unit: BRL/m3,
     formula: "{ethanol.hydrous.ribeirao-preto vwa BRL/m3} + {50 BRL/m3}"}
"""


def mars(desk, day=MONDAY, value=75):
    desk.put("quotes", quotes(day, {MARS: value}))


def ageing_mars(desk):
    """It serves on Monday, and is a day too old on Tuesday."""
    mars(desk, MONDAY - timedelta(days=10))


def deals(desk, day=MONDAY):
    desk.put("deals", [deal(f"{day}-{number}", 2500, day=str(day)) for number in (1, 2)])


def booking(zone, tariff, start):
    where = {"idTso": 2, "numeroPedido": zone, "nomePontoZona": zone, "fluxoPontoZona": "Saida"}
    period = {"tipoProduto": "Anual Extraordinário", "dataInicio": start, "dataFim": "31/12/2024"}
    return where | period | {"vlTarifaAlocada": tariff, "vlMultiplicador": 1}


def nothing(desk):
    pass


def blocked_quote(desk):
    desk.refuses("load", "quotes", desk.file(quotes(DAY, {MARS: 7500}), "vendor.csv"))


def blocked_deals(desk):
    deals(desk, DAY)
    desk.refuses("load", "deals", desk.file([deal("X", 250000, day=str(DAY))], "broker.csv"))


def tight_bounds(desk):
    desk.overrides.append("bounds: {crude.mars: {USD/bbl: [5, 9]}}")


def failed_download(desk):
    assert fetch_lacking(desk.workspace, ["pld"], DAY, DAY)[0].error


def signed_off_by_hand(desk):
    desk.environ["BALIZA_SIGN_OFF"] = "all"
    deals(desk, DAY)


def withdraw(desk):
    desk.edit("correct", HYDROUS, DAY, "--withdraw", "--cause", "clerical")


class Account(NamedTuple):
    state: str
    series: str
    why: str  # as the run's note, Today and `baliza explain` give it
    publication: str  # the report's state on Today
    status: str
    alert: str = ""
    heading: str = ""  # above the price, under "Not published" in the report
    on_monday: Callable = mars
    on_the_day: Callable = nothing
    after_the_run: Callable = nothing
    is_run: bool = True
    hour: int = 22


ACCOUNTS = [
    Account("published", MARS, "", "published", "on time"),
    Account("not-due", MARS, "not due", "due", "on time", is_run=False, hour=9),
    Account(
        "not-run", MARS, "no run has worked it out", "late", "late", "publication of 2024-03-26 is missing",
        "Not worked out yet", is_run=False,
    ),
    Account("not-supplied", "crude.napo", "lacks .*crude.napo", "published", "on time"),
    Account("not-supplied", MARS, "lacks .*crude.mars", "no inputs", "no inputs", on_monday=nothing),
    Account("lacks-price", MARGIN, f"lacks .*{HYDROUS}", "no inputs", "no inputs", on_monday=nothing),
    Account(
        "no-price", RATIO, "gave it no price", "published", "on time", heading="Withheld for lack of an input",
        on_the_day=lambda desk: mars(desk, DAY, 70),
    ),
    Account(
        "too-old", MARS, "crude.mars.*(too old|past its age limit)", "incomplete", "incomplete",
        "prices withheld for lack of crude.mars", "Withheld because an input is too old", on_monday=ageing_mars,
    ),
    Account(
        "in-doubt", TARIFF, "transport tariff of", "incomplete", "incomplete", "for lack of transport tariff of",
        "Withheld for lack of an input",
        on_monday=lambda desk: desk.put("transport", [booking("BA1", "3.8", "01/01/2024")]),
        on_the_day=lambda desk: desk.put("transport", [booking("BA2", "3.9", "26/03/2024")]),
    ),
    Account(
        "download-failed", PLD, "pld.*: the download failed", "incomplete", "incomplete", "pld: the download failed",
        "Withheld because the download of an input failed",
        on_monday=lambda desk: desk.put("pld", pld([str(MONDAY)])), on_the_day=failed_download,
    ),
    Account(
        "waits-for-file", MARS, "file in quarantine .*quotes.*gate 2", "blocked", "blocked", "vendor.csv is blocked",
        "Waiting for data that is being checked", on_monday=ageing_mars, on_the_day=blocked_quote,
    ),
    Account(
        "waits-for-file", HYDROUS, "file in quarantine .*deals.*gate 2", "blocked", "blocked", "broker.csv is blocked",
        "Waiting for data that is being checked", on_monday=deals, on_the_day=blocked_deals,
    ),
    Account(
        "stopped", MARS, "stopped by the price gate", "blocked", "blocked", "the price gate blocked prices",
        "Withheld by the price checks", on_the_day=tight_bounds,
    ),
    Account(
        "pending", HYDROUS, "waiting for sign-off", "pending", "pending", "still wait for sign-off",
        "Pending, or built on a pending price", on_monday=deals, on_the_day=signed_off_by_hand,
    ),
    Account(
        "waits-for-price", MARGIN, f"waiting for .*{HYDROUS}.*, which is pending", "pending", "pending",
        "still wait for sign-off", "Pending, or built on a pending price",
        on_monday=deals, on_the_day=signed_off_by_hand,
    ),
    Account(
        "withdrawn", HYDROUS, "it was withdrawn", "published", "on time", heading="Withdrawn",
        on_monday=deals, on_the_day=lambda desk: deals(desk, DAY), after_the_run=withdraw,
    ),
]  # fmt: skip


def test_the_table_has_every_state():
    assert {account.state for account in ACCOUNTS} == set(PRICE_STATES)


def not_published_in_report(workspace, report):
    """The report's paragraphs of prices that are not out, by their headings."""
    week = days_between(DAY, DAY + timedelta(days=7))
    edition = next(each for day in week for each in editions_on(workspace.catalog, report, day) if DAY in each.days)
    document = documents_of(workspace.database, snapshot_for(workspace, edition.day), workspace.plan, edition)["en"]
    chapters = [chapter for chapter in document.opening if chapter.heading == "Not published"]
    return {passage.label: passage.text for chapter in chapters for passage in chapter.blocks}


@pytest.mark.slow
@pytest.mark.parametrize("account", ACCOUNTS, ids=lambda account: f"{account.state} {account.series}")
def test_every_surface_gives_the_same_account(desk, editor, monkeypatch, account):
    def at(day, hour):
        monkeypatch.setattr("baliza.clock.now", lambda: datetime(day.year, day.month, day.day, hour, tzinfo=BRASILIA))

    def override():
        desk.override("\n".join(desk.overrides))

    desk.overrides = [FORMULAS]
    override()
    report = desk.workspace.plan.lead_calculator(account.series).report
    others = ", ".join(f"{name}: {{enabled: false}}" for name in REPORTS if name != report)
    desk.overrides.append(f"reports: {{{others}}}")
    override()
    at(MONDAY, 22)
    account.on_monday(desk)
    desk.run(report, MONDAY)
    at(DAY, account.hour)
    account.on_the_day(desk)
    override()
    is_fault = account.publication in ("blocked", "late", "incomplete")

    if account.is_run:
        outcome = run_range(desk.workspace, report, DAY, DAY)
        account.after_the_run(desk)
        summary = summary_of(desk.workspace, outcome, DAY, DAY)
        assert bool(summary.failures) == is_fault, "the run's colour"
        lines = [str(each.text()) for each in summary.left_out if account.series in each.series]
        assert bool(lines) == bool(account.why)
        assert all(re.search(account.why, line) for line in lines)
        assert not is_fault or lines[0] in str(summary.text()), "the run's note"

    workspace = desk.workspace
    assert why_of(workspace.database, workspace.plan, account.series, DAY).state == account.state

    explained = desk.attempt("explain", account.series, DAY)
    if account.state not in ("published", "pending"):
        assert re.search(account.why, explained.out + explained.err), "baliza explain"

    status = desk.attempt("status", "--format", "csv")
    assert (f"report,{report},{account.status}," in status.out, status.code) == (True, int(is_fault)), status.out
    metrics = desk.attempt("status", "--format", "prometheus").out
    assert f'baliza_state{{name="{report}",sort="report",state="{account.status}"}} 1.0' in metrics
    assert f'baliza_late{{name="{report}",sort="report"}} {float(is_fault)}' in metrics

    watch.watch(workspace)
    titles = [row["title"] for row in desk.rows("alerts") if row["kind"] != "warning"]
    assert [account.alert in title for title in titles] == [True] * bool(account.alert), titles

    today = editor.get(f"/?report={report}&day={DAY}")
    assert today.text(".card .flag") == account.publication
    if account.state not in ("published", "not-due"):
        assert any(re.search(account.why, reason, re.IGNORECASE) for reason in today.texts("details.note li b"))

    title = Language("en", workspace.plan).series_title(account.series)
    paragraphs = not_published_in_report(workspace, report)
    headings = [
        heading for heading, names in paragraphs.items() if re.search(f"{re.escape(title)}( \\(|;|\\.$)", names)
    ]
    assert headings == [account.heading] * bool(account.heading)

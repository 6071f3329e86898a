"""`baliza demo` and `baliza up`: a local Airflow that stays up until Ctrl-C."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from functools import partial

import click

from baliza.calendars.days import DAY, add_months, month_name
from baliza.cli.common import echo, say, show
from baliza.demo.desk_tables import desk_files, table_of
from baliza.demo.gas_buyer import TIERED, metered
from baliza.demo.market import SimulatedMarket
from baliza.demo.server import serving
from baliza.demo.simulations.downloads import downloads_by_hand
from baliza.demo.sources import leaving_out_unsimulated
from baliza.editing import acts
from baliza.errors import BalizaError
from baliza.exact import ZERO
from baliza.ingest.loading import LOADED, load_bytes
from baliza.messages import message
from baliza.names import slug
from baliza.operations import downtime
from baliza.orchestration.local import LocalAirflow
from baliza.publish.board import board
from baliza.queries.gas.invoice import invoice
from baliza.runs.restate import restate
from baliza.settings import SIMULATED_MARKER, Settings
from baliza.sources.http import NO_CONTACT
from baliza.store import prices
from baliza.store.folders import Folder
from baliza.workspace import Workspace

_HISTORY = timedelta(days=38)  # long enough to hold every monthly publication
_DAGS = {
    "gas_power": "gas-power",
    "motor_fuels_weekly": "motor-fuels",
    "biofuels": "biofuels",
    "latin": "latin",
    "references": "references",
    "gas_retail": "",
    "ingest_eia_outlook": "",
}
_ROWS_A_SECTION = 2
_OVERRIDE = (
    b"# Early credits expired in 2020. The demo shows them all the same.\nmarkets: {tier-3.early: {changes: null}}\n"
)


@contextmanager
def _until_stopped() -> Iterator[None]:
    def stop(*_: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)  # a second Ctrl-C must not cut the clean-up short
        click.echo()
        echo(say("Stopping Airflow..."))
        raise KeyboardInterrupt

    signals = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    for each in signals:
        signal.signal(each, stop)
    with suppress(KeyboardInterrupt):
        yield


def _stay_up(airflow: LocalAirflow) -> None:
    click.echo(f"\nAirflow:     {airflow.url}")
    desk_url = f"{airflow.url}/plugin/baliza"
    echo(say("Price desk:  {url}", url=desk_url))
    for user, password in airflow.passwords.items():
        echo(say("Login:       {user} / {password}", user=user, password=password))
    echo(say("Press Ctrl-C to stop."))
    while True:
        airflow.processes.check()
        airflow.processes.rotate_logs()
        time.sleep(2)


def run_live(port: int | None) -> None:
    workspace = Workspace()
    home = workspace.settings.home
    if workspace.settings.simulated:
        raise BalizaError(
            message(
                "up-in-demo-home",
                "{home} is a demo's home, and live prices never share a store with it",
                home=str(home),
            )
        )
    if not workspace.settings.contact:
        echo(NO_CONTACT, err=True)
    workspace.set_up()
    version = workspace.catalog.version
    echo(
        say(
            "Starting Airflow on the live sources, with catalog {version}, in {home}...",
            version=version,
            home=str(home),
        )
    )
    downtime.note_start(workspace)
    with _until_stopped(), LocalAirflow(home, workspace.settings.environ, port) as airflow:
        _stay_up(airflow)


def _demo_workspace() -> Workspace:
    outer = Settings()
    home = outer.home if outer.simulated else outer.home / "demo"
    if (home / "baliza.db").exists() and not (home / SIMULATED_MARKER).exists():
        raise BalizaError(message("demo-in-live-home", "{home} holds a store that is not a demo's", home=str(home)))
    home.mkdir(parents=True, exist_ok=True)
    notice = say("Everything in this folder is simulated. Delete the folder to start the demo afresh.")
    (home / SIMULATED_MARKER).write_text(f"{notice}\n", encoding="utf-8")
    Folder(str(home / "catalog")).write("demo.yaml", _OVERRIDE + leaving_out_unsimulated())
    return Workspace(Settings({**outer.environ, "BALIZA_HOME": str(home)}))


def _show_latest(workspace: Workspace, report: str) -> None:
    day = prices.last_day(workspace.database, report)
    if day is None:
        raise BalizaError(
            message("demo-published-nothing", "{report} published nothing; see `baliza alerts`", report=report)
        )
    rows = [
        row
        for section in board(workspace.database, workspace.plan, report, [day])
        for row in section.rows[:_ROWS_A_SECTION]
    ]
    click.echo()
    click.secho(say("{report}: some of the latest prices (simulated)", report=report), bold=True)
    show(
        ("date", "series", "period", "price", "unit", "flags"),
        [(r.day, r.series, r.period, r.value, r.unit, ";".join(r.marks)) for r in rows],
    )


def _approve_history(workspace: Workspace, last: date) -> None:
    """Approves the pending prices before the last day. That day's are left for the visitor to review."""
    if states := prices.pending(workspace.database, last=last - DAY):
        seen = {acts.key_of(state): state.seen for state in states}
        acts.approve(workspace, seen, acts.Signature("demo", say("Simulated history, approved as a range")))


def _receive_wrong_invoice(workspace: Workspace) -> None:
    """Has the supplier bill last month without the correction for heating value."""
    first = add_months(workspace.today, -1)
    wrong = next(
        cause for cause in invoice(workspace, TIERED, first, invoiced=ZERO).tried if cause.slip == "no-heating-value"
    )
    content = table_of([metered(first) | {"invoiced": wrong.total}])
    load_bytes(workspace, "gas-volumes", "simulated-invoice.csv", content, origin=LOADED, author="demo")
    command = f"BALIZA_HOME={workspace.settings.home} baliza invoice {slug(TIERED)} {month_name(first)}"  # not shown
    echo(say("A wrong gas invoice: {command}", command=command))


def run_demo(once: bool, port: int | None) -> None:
    workspace = _demo_workspace()
    catalog, home, today = workspace.catalog, workspace.settings.home, workspace.today
    last = catalog.schedules["daily"].previous(today)
    first = last - _HISTORY
    workspace.set_up()
    for kind, content in desk_files(catalog, first, today).items():
        workspace.inbox.write(f"{kind}/simulated-{kind}.csv", content)
    echo(say("Starting Airflow on a simulated market, in {home}...", home=str(home)))

    def market() -> SimulatedMarket:
        return SimulatedMarket(catalog, date(first.year - 1, 5, 1), workspace.today)

    for path, content in downloads_by_hand(market()).items():
        workspace.inbox.write(path, content)
    with (
        _until_stopped(),
        serving(market) as sources,
        LocalAirflow(home, {**workspace.settings.environ, "BALIZA_SOURCES_URL": sources}, port, paused=True) as airflow,
    ):
        echo(say("Running the DAGs from {first} to {last}...", first=first, last=last))
        dates = {"from": str(first), "to": str(last)}
        runs: dict[str, str] = {}
        for dag_id, report in _DAGS.items():
            # The first run takes in the files that every DAG needs, so the other runs start after it.
            starting = [each for each in _DAGS if each not in runs] if runs else [dag_id]
            for each in starting:
                runs[each] = airflow.api.trigger(each, dates)
            awaited = message("demo-awaited-dag", "the DAG {dag}", dag=dag_id)
            run = airflow.processes.wait_until(partial(airflow.api.ended_run, dag_id, runs[dag_id]), awaited, 1200)
            if run["state"] != "success":
                raise BalizaError(
                    message(
                        "demo-dag-failed",
                        "the DAG {dag} failed; see the logs in {folder}",
                        dag=dag_id,
                        folder=str(airflow.folder / "logs"),
                    )
                )
            if report == "gas-power":
                _show_latest(workspace, report)
        _approve_history(workspace, last)
        restate(workspace)
        workspace.send_alerts()
        for report in list(filter(None, _DAGS.values()))[1:]:
            _show_latest(workspace, report)
        click.echo()
        echo(say("All of them: BALIZA_HOME={home} baliza prices", home=str(home)))
        _receive_wrong_invoice(workspace)
        echo(say("Reports:     {folder}", folder=str(home / "output")))
        if not once:
            for dag_id in airflow.api.dag_ids():
                airflow.api.unpause(dag_id)
            _stay_up(airflow)

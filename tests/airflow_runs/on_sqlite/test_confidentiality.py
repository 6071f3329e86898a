"""Marked names go in through real DAGs, and come out nowhere that a viewer or an API key can reach."""

import re
from urllib.parse import quote

import pytest
import requests

from baliza.orchestration.local import RestApi
from baliza.store.tables import metadata
from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME, drop, load_the_gas_case
from tests.support.desk import contract, deal
from tests.support.gas import volume
from tests.support.pages import text_of

pytestmark = ONE_AIRFLOW_AT_A_TIME
# The numbers are a contract's share of Brent, a month's volume and its invoice.
MARK = r"marcad[oa]|13[.,]7171|7[.,]?171[.,]?713|31[.,]?717[.,]?177"
FIRST, DAY, WAITING = "2023-03-03", "2023-03-06", "2023-03-07"
MILLS, GAS, SECRET = "ethanol.hydrous.ribeirao-preto", "gas.network.tag", "gas.network.nts"
INVOICE = "/baliza/gas/contracts/marcado-sigiloso/invoice?month=2023-03"
DATES = f"from={FIRST}&to={WAITING}"


def marked_deal(number, price, day=DAY, **columns):
    parties = {name: f"Marcada {name} {number}" for name in ("buyer", "seller", "source")}
    return deal(f"marcado-{number}", price, day=day, **(parties | columns))


FILES = {
    # TAG has two other contracts. NTS has one, so its mean would give the confidential one away.
    "contracts/Marcado contratos.csv": [
        contract(contract="Marcado", network="TAG", start=FIRST, end=DAY, brent_pct="13.7171"),
        contract(
            contract="Marcado sigiloso", network="NTS", start="2023-01-01", brent_pct="13.7171", confidential="sim"
        ),
    ],
    "gas-volumes/Marcado volumes.csv": [volume("2023-03", 7_171_713, name="Marcado sigiloso", invoiced="31717177.17")],
    "counterparties/Marcado partes.csv": [
        {"name": f"Marcada {side} 3", "group": "Marcado"} for side in ("buyer", "seller")
    ],
    # Three are used, and one is between related parties. The next day has an outlier.
    "deals/Marcado corretora.csv": [
        *(marked_deal(number, 2700 + number) for number in range(4)),
        *(marked_deal(number, price, WAITING) for number, price in ((4, 2700), (5, 2701), (6, 3500))),
    ],
    "deals/Marcado ruim.csv": [marked_deal(8, "Marcado?", WAITING, origin="Usina Marcada")],
}


@pytest.fixture(scope="module")
def desk(fresh_desk):
    with fresh_desk() as desk:
        load_the_gas_case(desk)
        yield desk


@pytest.fixture(scope="module")
def runs(operator, desk):
    operator.api.unpause("inbox")
    for path, rows in FILES.items():
        drop(desk, path, rows)
    operator.wait_until(lambda: not any(map(desk.workspace.inbox.exists, FILES)), "the inbox", 600)
    operator.at_rest("inbox")
    ended = [
        *operator.all_runs("inbox"),
        operator.triggered("gas_power", **{"from": FIRST, "to": DAY}),
        operator.triggered("motor_fuels_daily", **{"from": DAY, "to": WAITING}),
    ]
    operator.pause_all()
    return ended


def getter(airflow, user=None, key=None):
    session = requests.Session()
    session.trust_env = False
    if user:
        session.headers["Authorization"] = f"Bearer {RestApi(airflow.url, user, airflow.passwords[user]).token}"
    else:
        session.auth = ("anyone", key)
    return lambda path: session.get(f"{airflow.url}{path}", timeout=120)


@pytest.fixture(scope="module")
def secret_prices(runs, desk):
    """The confidential prices that the runs published. Each has four decimals, so no other figure is like it."""
    rows = desk.rows("prices", "gas.*")
    found = {row["value"] for row in rows if "confidential" in row["flags"] and row["unit"] == "BRL/m3"}
    assert desk.prices(SECRET, DAY)["value BRL/m3"] in found
    return found


def leaks(texts, secret_prices):
    numbers = [rf"(?<![\d.]){value.replace('.', '[.,]')}(?!\d)" for value in secret_prices]
    mark = re.compile("|".join([MARK, *numbers]), re.IGNORECASE)
    found = {name: mark.search(text) for name, text in texts.items()}
    return {name: match.string[max(0, match.start() - 80) : match.end() + 40] for name, match in found.items() if match}


def read(get, paths):
    """Each reply, with its headers."""
    replies = {path: get(path) for path in paths}
    assert [path for path, reply in replies.items() if reply.status_code >= 500] == []
    return {path: f"{reply.headers} {text_of(reply.content)}" for path, reply in replies.items()}


def api_paths():
    routes = ["series?", "changes?limit=50000&", f"prices?{DATES}&", f"prices?{DATES}&wide=true&", f"averages?{DATES}&"]
    routes += [
        f"explain/{series}/{day}?" for series in (MILLS, GAS, SECRET, "gas.billed.tag") for day in (DAY, WAITING)
    ]
    paths = [f"/baliza/api/{route}format={style}" for route in routes for style in ("json", "csv-br")]
    return [*paths, f"/baliza/api/prices?series=gas.*&{DATES}&format=xlsx", "/baliza/api/metrics"]


def test_an_editor_sees_each_kind_of_mark(runs, airflow, desk):
    """Without this test, the others would pass with nothing planted."""
    paths = [f"/baliza/api/explain/{series}/{DAY}" for series in (GAS, MILLS)] + ["/baliza/review/sources?" + DATES]
    seen = " ".join(
        read(getter(airflow, "editor"), [*paths, "/baliza/quality", INVOICE, f"/baliza/series/{SECRET}"]).values()
    )
    planted = ("13.7171", "Marcado contratos.csv", "marcado-1", "Marcado corretora.csv", "Marcado ruim.csv", "Marcada")
    planted += ("7,171,713", "31,717,177.17", desk.prices(SECRET, DAY)["value BRL/m3"])
    assert [mark for mark in planted if mark not in seen] == []


def test_no_page_or_api_route_shows_a_mark(secret_prices, airflow, desk):
    from baliza.desk.app import PAGE_MODULES

    pages = [route.path for module in PAGE_MODULES for route in module.router.routes if "{" not in route.path]
    pages += [f"/?report={report}&day={day}" for report in ("gas-power", "motor-fuels") for day in (DAY, WAITING)]
    pages += [f"/what-if?day={DAY}&input=crude.dated-brent&value=95", f"/calendar?month={DAY[:7]}"]
    for series in (MILLS, GAS, SECRET, "gas.billed.tag", "gas.billed.nts"):
        pages += [f"/series/{series}?span=all", f"/series/{series}/averages?{DATES}"]
        pages += [f"/why/{series}/{day}" for day in (DAY, WAITING)]
    database = desk.workspace.database
    for folder, name in (("files", "raw_file"), ("quality/docs", "gate_result")):
        pages += [f"/{folder}/{row.id}" for row in database.rows(metadata.tables[name].select())]
    texts = read(getter(airflow, "viewer"), [f"/baliza{page}" for page in pages] + api_paths())
    assert getter(airflow, "viewer")(INVOICE).status_code == 403
    assert "2,701.00" in texts[f"/baliza/why/{MILLS}/{DAY}"]
    assert leaks(texts, secret_prices) == {}


def test_a_key_finds_no_mark_reaches_nothing_else_and_stays_out_of_the_logs(secret_prices, airflow, desk):
    key = desk.edit("issue-key", "workbook").strip()
    get = getter(airflow, key=key)
    texts = read(get, api_paths())
    assert "2701,00" in texts[f"/baliza/api/prices?{DATES}&format=csv-br"]
    assert leaks(texts, secret_prices) == {}
    elsewhere = ("/baliza/", INVOICE, "/baliza/gas/budget", "/api/v2/dags", f"/baliza/api/prices?k={key}")
    assert [get(path).status_code for path in elsewhere] == [403, 403, 403, 401, 400]
    desk.edit("revoke-key", "workbook")
    refusal = get("/baliza/api/prices")
    assert (refusal.status_code, refusal.headers["WWW-Authenticate"]) == (401, 'Basic realm="Baliza"')
    assert [path for path in airflow.processes.logs.rglob("*.log") if key.encode() in path.read_bytes()] == []


def test_no_log_xcom_note_or_event_shows_a_mark(runs, secret_prices, airflow, operator):
    get = getter(airflow, "viewer")
    paths = ["/api/v2/assets/events?order_by=-timestamp&limit=100", "/api/v2/eventLogs?order_by=-when&limit=100"]
    for run in runs:
        address = f"/api/v2/dags/{run['dag_id']}/dagRuns/{quote(run['dag_run_id'])}"
        paths += [address, f"{address}/taskInstances"]
        for task in operator.instances(run):
            of_task = f"{address}/taskInstances/{task['task_id']}"
            index = f"map_index={task['map_index']}"
            paths += [f"{of_task}/logs/{n}?full_content=true&{index}" for n in range(1, task["try_number"] + 1)]
            entries = get(f"{of_task}/xcomEntries").json()["xcom_entries"]
            paths += [f"{of_task}/xcomEntries/{quote(each['key'])}?{index}" for each in entries]
    texts = read(get, paths)
    assert [path for path, text in texts.items() if '{"detail":' in text] == []
    assert all(any(part in path for path in texts) for part in ("/logs/", "/xcomEntries/"))
    assert leaks(texts, secret_prices) == {}


def test_no_published_file_shows_a_mark(secret_prices, desk):
    output = desk.home / "output"
    files = [path for path in output.rglob("*") if path.is_file()]
    texts = {path: f"{path.name} {text_of(path.read_bytes())}" for path in files}
    of_the_day = [path for path in files if path.parent == output / "gas-power" / DAY]
    assert {path.suffix for path in of_the_day if "TAG" in texts[path].upper()} >= {".csv", ".xlsx", ".html", ".pdf"}
    assert leaks(texts, secret_prices) == {}

import csv
import re

import pytest
import requests

from baliza.orchestration.local import RestApi
from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME
from tests.support.desk import deal, table

pytestmark = ONE_AIRFLOW_AT_A_TIME
MILLS, OUT, PENDING = "ethanol.hydrous.ribeirao-preto", "2023-06-05", "2023-06-06"
SECRET = re.compile(r"Buyer |Seller |Source |private-|2,?777[.,]77|2\.777,77")
PLACES = {"name": MILLS, "series": MILLS, "day": OUT, "file_id": "1", "gate_id": "1", "report": "motor-fuels"}


@pytest.fixture(scope="module", autouse=True)
def desk(fresh_desk):
    deals = [deal(f"private-{n}", 2700 + n, day=OUT) for n in range(3)] + [deal("private-9", 2777.77, day=PENDING)]
    with fresh_desk() as desk:
        desk.load("deals", deals, name="private-deals.csv")
        desk("run", "motor-fuels", "--from", OUT, "--to", PENDING)
        yield desk


@pytest.fixture(scope="module")
def routes():
    from baliza.desk import app
    from baliza.desk.api import routes as api

    modules = (api, *app.PAGE_MODULES)
    mounted = [route for module in modules for route in module.router.routes]
    assert len(app.app.routes) in (len(modules), len(mounted)), "the app has a route that this test does not walk"
    return [(method, route.path.format(**PLACES)) for route in mounted for method in route.methods]


@pytest.fixture(scope="module")
def as_user(airflow):
    def client(user=None, cookie=False):
        session = requests.Session()
        session.trust_env = False
        if user:
            token = RestApi(airflow.url, user, airflow.passwords[user]).token
            session.headers.update({"Cookie": f"_token={token}"} if cookie else {"Authorization": f"Bearer {token}"})
        return lambda path, method="GET", **options: session.request(
            method, f"{airflow.url}/baliza{path}", timeout=60, **options
        )

    return client


def test_an_anonymous_caller_gets_401_on_every_route(routes, as_user):
    call = as_user()
    assert len(routes) > 20
    assert {(method, path): call(path, method).status_code for method, path in routes} == dict.fromkeys(routes, 401)


def test_a_viewer_writes_nothing_and_opens_no_review_page(routes, as_user):
    call = as_user("viewer")
    closed = [(method, path) for method, path in routes if method != "GET" or path.startswith("/review")]
    assert {route: call(route[1], route[0]).status_code for route in closed} == dict.fromkeys(closed, 403)


def test_a_viewer_reads_prices_and_no_party_source_or_pending_price(routes, as_user):
    viewer, editor = as_user("viewer"), as_user("editor")
    paths = [path for method, path in routes if method == "GET" and not path.startswith("/review")]
    paths += [f"/?report=motor-fuels&day={day}" for day in (OUT, PENDING)]
    paths += [f"/why/{MILLS}/{PENDING}", f"/api/explain/{MILLS}/{PENDING}", f"/api/explain/{MILLS}/{OUT}?format=csv"]
    paths += [f"/api/prices?from={OUT}&to={PENDING}", f"/series/{MILLS}?span=all"]
    paths += [f"/reports/motor-fuels/{day}/daily-{code}.html" for day in (OUT, PENDING) for code in ("en", "pt")]
    paths += [f"/{folder}/{number}" for folder in ("files", "quality/docs") for number in range(1, 60)]
    replies = {path: viewer(path) for path in paths}
    assert [path for path, reply in replies.items() if reply.status_code >= 500] == []
    assert [path for path, reply in replies.items() if "/files/" not in path and SECRET.search(reply.text)] == []
    assert [path for path, reply in replies.items() if b"private-" in reply.content] == []
    assert "2,701.00" in replies[f"/why/{MILLS}/{OUT}"].text

    (raw,) = set(re.findall(r'/baliza(/files/\d+)"[^>]*>private-deals', editor(f"/why/{MILLS}/{OUT}").text))
    assert (replies[raw].status_code, editor(raw).status_code) == (403, 200)
    assert "2,777.77" in editor("/review").text


def test_an_error_page_keeps_the_callers_own_navigation(as_user):
    pages = {user: as_user(user)("/series/no.such-series") for user in ("editor", "viewer")}
    assert {user: (page.status_code, ">Review<" in page.text) for user, page in pages.items()} == {
        "editor": (404, True),
        "viewer": (404, False),
    }


def test_a_cookie_writes_only_with_the_forms_token_from_the_same_site(as_user, desk):
    call = as_user("editor", cookie=True)
    token = re.search(r'name="token" value="(\w+)"', call("/review").text)[1]

    def upload(name, site="same-origin", **fields):
        files = {"file": ("<b>d.csv", table([deal(name, 2700, day="2023-07-03")]))}
        return call(
            "/review/upload", "POST", data={"kind": "deals"} | fields, files=files, headers={"Sec-Fetch-Site": site}
        )

    before = desk.workspace.database.latest_write()
    refused = [upload("a"), upload("b", token="0" * 64), upload("c", "cross-site", token=token)]
    assert [reply.status_code for reply in refused] == [403] * 3
    assert desk.workspace.database.latest_write() == before
    accepted = upload("d", token=token)
    assert accepted.status_code == 200
    assert "&lt;b&gt;d.csv" in accepted.text
    assert desk.workspace.database.latest_write() > before


def test_the_api_pages_hold_what_the_store_does(as_user, desk):
    call = as_user("viewer")

    def every_row(path, **query):
        rows, cursor = [], None
        while True:
            page = call(path, params=query | {"cursor": cursor}).json()
            rows, cursor = rows + page["rows"], page["next"]
            if not cursor or not page["rows"]:
                return rows

    def ordered(rows):
        return sorted(tuple(row.items()) for row in rows)

    stored = desk.rows("prices", "ethanol.*", "--from", OUT, "--to", OUT)
    query = {"series": "ethanol.*", "from": OUT, "to": OUT}
    assert len(stored) > 5
    assert ordered(every_row("/api/prices", limit=2, **query)) == ordered(stored)
    as_csv = call("/api/prices", params=query | {"format": "csv"}).text
    assert ordered(csv.DictReader(as_csv.splitlines())) == ordered(stored)
    assert every_row("/api/prices", as_of="2024-01-01T00:00", **query) == []
    assert set(ordered(every_row("/api/changes", limit=5000))) >= set(ordered(stored))
    assert [row["series"] for row in every_row("/api/series", series="gas.network.*", limit=3)] == [
        f"gas.network.{name}" for name in ("brazil", "nts", "tag", "tbg")
    ]
    assert "/api/changes" in call("/api/openapi.json").json()["paths"]
    assert call("/api/prices?cursor=x").status_code == 400

"""The API as a key's holder meets it, through the desk's own check of the key."""

import csv
import io
from datetime import date, datetime, timedelta

import pytest
from fastapi.testclient import TestClient
from openpyxl import load_workbook

from tests.queries.published import publish
from tests.support.desk import deal

GAS = "gas.network.tag"
CONTRACT = "gas.network.contract.private-1"


@pytest.fixture
def secret(desk):
    return desk.edit("issue-key", "Planilha da Ana").strip()


@pytest.fixture
def client(desk, secret, monkeypatch):
    from baliza.desk.app import app
    from baliza.desk.web import access

    workspace = desk.workspace
    monkeypatch.setattr(access, "_opened", lambda: workspace)
    client = TestClient(app)
    client.auth = ("anyone", secret)
    return client


def test_a_key_reads_the_api_alone_until_it_is_revoked(desk, client, secret):
    assert client.get("/api/prices").status_code == 200
    assert client.get("/api/prices", auth=None, headers={"Authorization": f"Bearer {secret}"}).status_code == 200
    assert [client.get(path).status_code for path in ("/", "/series", "/files/1", "/review/keys")] == [403] * 4
    assert client.post("/review/keys", data={"name": "mine", "reason": "none", "seen": 1}).status_code == 403
    assert client.get("/api/prices", auth=("anyone", f"{secret}0")).status_code == 401
    in_address = client.get("/api/prices", params={"key": secret}, auth=None)
    assert (in_address.status_code, secret in in_address.text) == (400, False)
    desk.edit("revoke-key", "planilha da ana")
    assert client.get("/api/prices").status_code == 401
    desk.edit("issue-key", "Planilha da Ana")
    assert client.get("/api/prices").status_code == 401
    assert [row["act"] for row in desk.rows("audit")] == ["issue-key", "revoke-key", "issue-key"]


def test_a_key_is_stored_hashed_and_a_backup_keeps_it(desk, secret, tmp_path, new_desk):
    from baliza.editing.keys import holder_of

    assert "is in use" in desk.refuses("issue-key", "PLANILHA DA ANA", "--reason", "again")
    desk("backup", tmp_path / "backup")
    files = [path for folder in (desk.home, tmp_path) for path in folder.rglob("*") if path.is_file()]
    assert [path for path in files if secret[-20:].encode() in path.read_bytes()] == []
    restored = new_desk()
    restored("restore", tmp_path / "backup")
    assert holder_of(restored.workspace.database, secret).name == "Planilha da Ana"


def test_an_editor_issues_and_revokes_a_key_in_portuguese(desk, browser_of):
    ana = browser_of("ana", "pt")
    issued = ana.get("/review/keys").press("Emitir uma chave", name="<b>BI</b>", reason="Painel da tesouraria")
    secret = issued.text("#secret")
    later = ana.get("/review/keys")
    assert secret.startswith("baliza_key_")
    assert secret not in later.reply.text
    assert "<b>BI</b> Em uso" in later.text()
    assert "<b>BI</b> Revogada" in later.press("Revogar", reason="Saiu").text()
    assert browser_of("viewer").get("/review/keys").status == 403


def test_a_file_is_whole_unless_a_limit_is_asked(desk, client, monkeypatch):
    monkeypatch.setattr("baliza.desk.api.routes._ROWS_AT_ONCE", 400)
    days = [str(date(2020, 1, 1) + timedelta(days=number)) for number in range(1200)]
    publish(desk, GAS, dict.fromkeys(days, "2.5000"))
    for route in ("prices", "changes"):
        whole = client.get(f"/api/{route}?format=csv")
        assert [row["date"] for row in csv.DictReader(whole.text.splitlines())] == days
        cut = client.get(f"/api/{route}?format=csv&limit=5")
        rest = client.get(f"/api/{route}?format=csv&cursor={cut.headers['X-Next-Cursor']}")
        assert cut.text.splitlines() + rest.text.splitlines()[1:] == whole.text.splitlines()
        assert len(client.get(f"/api/{route}").json()["rows"]) == 1000
    assert client.get(f"/api/changes?cursor={whole.headers['X-Next-Cursor']}").json()["rows"] == []


def test_every_series_parameter_counts_and_ignored_ones_are_named(desk, client):
    for series in (GAS, "crude.mars", "reference.eia.wti"):
        publish(desk, series, {"2024-03-25": "2.50"})
    asked = f"series={GAS}&series=reference.eia.w*&from=2024-03-01&to=2024-03-31"
    for route in ("prices", "averages", "series"):
        document = client.get(f"/api/{route}?{asked}").json()
        assert [row["series"] for row in document["rows"]] == [GAS, "reference.eia.wti"]
        assert list(document["credits"]) == ["reference.eia.wti"]
    assert document["ignored"] == ["from", "to"]
    assert list(client.get(f"/api/prices?series={GAS}").json()) == ["rows", "next"]
    reply = client.get("/api/prices?format=csv&wide=true&limit=1&até=1&to=2024-01-01&to=2024-12-31")
    assert reply.headers["X-Ignored-Parameters"] == "at%C3%A9,to,limit"
    assert "series: " in client.get("/api/prices?series=a,b").json()["detail"]


def test_no_route_or_cursor_shows_a_key_the_editors_series(desk, client):
    for series in (GAS, CONTRACT, "reference.cepea.hydrous.sao-paulo"):
        publish(desk, series, {"2024-03-25": "2.5000", "2024-03-26": "2.6000"})
    dates = "from=2024-03-25&to=2024-03-26"
    for path in ("series?", "changes?", "prices?", "prices?wide=1&", f"averages?{dates}&", f"averages?{dates}&days=1&"):
        for style in ("json", "csv-br"):
            text = client.get(f"/api/{path}format={style}").text
            assert (GAS in text, "private" in text, "reference.cepea" in text) == (True, False, False)
    assert client.get("/api/prices?series=gas.network.contract.p*&limit=1").json() == {"rows": [], "next": None}
    assert client.get(f"/api/prices?series={CONTRACT}&wide=true").json()["rows"] == []
    assert client.get("/api/explain/gas.network.c*/2024-03-25").status_code == 404


def test_averages_download_as_a_workbook_and_show_their_days(desk, browser_of):
    viewer = browser_of("viewer", "pt")
    publish(desk, GAS, {"2024-03-25": "2.5000", "2024-03-26": "2.6001"}, unit="BRL/m3")
    reply = viewer.client.get(f"/api/averages?series={GAS}&from=2024-03-25&to=2024-03-27&format=xlsx")
    _, row = load_workbook(io.BytesIO(reply.content))["Averages"].values
    assert (row[0], *row[6:10]) == (datetime(2024, 3, 25), 2.5501, 2, 1, "partial")
    page = viewer.get(f"/series/{GAS}/averages?from=25/03/2024&to=27/03/2024")
    assert "2,5501 2 de 3 parcial: falta 1 dia 25/03/2024 2,5000 26/03/2024 2,6001" in page.text("tbody")
    assert page.follow("ponto e vírgula").reply.text.splitlines()[1].endswith(";2,5501;2;1;partial;")


@pytest.mark.slow
def test_an_explanation_has_its_rationale_and_an_old_file_loses_the_editors_series(desk, browser_of):
    client = browser_of("viewer").client
    desk.put("deals", [deal("a", 2700), deal("b", 2710)])
    desk.run("motor-fuels", "2024-03-25")
    (rationale,) = client.get("/api/explain/ethanol.hydrous.ribeirao-preto/2024-03-25").json()["rationale"]
    assert (rationale["en"][0][:13], rationale["pt"][0][:18]) == ("Deals used: 2", "Negócios usados: 2")

    publish(desk, CONTRACT, {"2024-03-25": "2.5000"})
    desk.workspace.output.write("motor-fuels/2024-03-25/prices.csv", f"2024-03-25,{CONTRACT},".encode())
    served = client.get("/reports/motor-fuels/2024-03-25/prices.csv").text
    assert ("ribeirao-preto" in served, "private" in served) == (True, False)


@pytest.mark.parametrize(
    ("path", "status", "code", "detail"),
    [
        ("/api/prices?cursor=x", 400, "cursor-not-valid", "the cursor is not one that this route gave"),
        ("/api/explain/gas.*/2024-03-25", 404, "address-names-a-pattern", "name one series, and not a pattern"),
        ("/api/prices?limit=0", 422, "parameter-not-valid", "limit: Input should be greater than or equal to 1"),
        ("/api/nothing", 404, "http-404", "Not Found"),
    ],
)
def test_an_error_has_a_code_and_stays_in_english(client, path, status, code, detail):
    reply = client.get(path, headers={"Accept-Language": "pt"})
    assert (reply.status_code, reply.json()) == (status, {"detail": detail, "code": code})

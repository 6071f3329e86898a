"""The desk's app alone, with a stand-in for Airflow's login. The real login is tested in airflow_runs."""

import io
import socket
import threading
import zipfile
from contextlib import contextmanager

import pypdfium2
from fastapi import FastAPI, HTTPException, Request
from fastapi.testclient import TestClient

from tests.support.needs import program

OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=program("chromium"), args=OFFLINE)
        expect.set_options(timeout=60_000)
        yield launched
        launched.close()


@contextmanager
def desk_server():
    """Serves the app on a local port, under /baliza as Airflow does. Yields its address."""
    import uvicorn

    from baliza.desk.app import app

    host = FastAPI()
    host.mount("/baliza", app)
    server = uvicorn.Server(uvicorn.Config(host, log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listening:
        thread = threading.Thread(target=server.run, args=([listening],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listening.getsockname()[1]}/baliza/"
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def desk_app(desk):
    """Yields a function that makes a user's client. Anyone but `viewer` is an editor, and no name is nobody."""
    from baliza.desk.app import app
    from baliza.desk.web import access

    def logged_in(request: Request):
        name = request.headers["x-user"]
        if not name:
            raise HTTPException(401, "Not authenticated")
        request.state.caller = access.Caller(name, is_editor=name != "viewer")
        return request.state.caller

    def client_of(name, language="en"):
        return TestClient(app, headers={"X-User": name, "Accept-Language": language})

    app.dependency_overrides = {access.reader: logged_in, access.open_workspace: lambda: desk.workspace}
    try:
        yield client_of
    finally:
        app.dependency_overrides = {}


def text_of(content):
    """The text of a reply or a file, even a workbook or a PDF."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as workbook:
            return b"".join(map(workbook.read, workbook.namelist())).decode(errors="replace")
    if content.startswith(b"%PDF"):
        return "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content))
    return content.decode(errors="replace")

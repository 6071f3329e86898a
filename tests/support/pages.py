"""The desk's app alone, with a stand-in for Airflow's login. The real login is tested in airflow_runs."""

from contextlib import contextmanager

from fastapi import HTTPException, Request
from fastapi.testclient import TestClient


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

"""The desk's app alone, with a stand-in for Airflow's login. The real login is tested in airflow_runs."""

import pytest
from bs4 import BeautifulSoup
from fastapi import HTTPException, Request
from fastapi.testclient import TestClient


class Page:
    """A reply, with what a reader sees of it."""

    def __init__(self, browser, reply):
        self.browser = browser
        self.reply = reply
        self.status = reply.status_code
        self.html = BeautifulSoup(reply.text, "html.parser")

    def text(self, selector="main"):
        return " | ".join(self.texts(selector))

    def texts(self, selector):
        return [" ".join(each.get_text(" ").split()) for each in self.html.select(selector)]

    def follow(self, words):
        link = next(each for each in self.html.select("a") if words in each.get_text())
        return self.browser.get(self.reply.url.join(link["href"]))

    def press(self, label, files=None, **typed):
        """Sends the form of the first button with this label, as a browser would."""
        button = next(each for each in self.html.select("button") if each.get_text().strip() == label)
        form = button.find_parent("form")
        fields = {}
        for control in form.select("[name]:not(button, [type=file], [disabled])"):
            if control.get("type") == "checkbox" and not control.has_attr("checked"):
                continue
            if control.name == "select":
                value = (control.select_one("[selected]") or control.option)["value"]
            elif control.name == "textarea":
                value = control.get_text()
            else:
                value = control.get("value", "")
            fields.setdefault(control["name"], []).append(value)
        if button.has_attr("name"):
            fields[button["name"]] = button["value"]
        assert typed.keys() <= {control["name"] for control in form.select("[name]")}
        address = self.reply.url.join(button.get("formaction") or form.get("action") or self.reply.url.path)
        if form.get("method") != "post":
            return self.browser.get(address, params=fields | typed)
        return Page(self.browser, self.browser.client.post(address, data=fields | typed, files=files))


class Browser:
    def __init__(self, client):
        self.client = client

    def get(self, address, **options):
        return Page(self, self.client.get(address, **options))


@pytest.fixture
def browser_of(desk):
    """Makes a browser for a user. Anyone but `viewer` is an editor, and no name is nobody."""
    from baliza.desk.app import app
    from baliza.desk.web import access

    def logged_in(request: Request):
        name = request.headers["x-user"]
        if not name:
            raise HTTPException(401, "Not authenticated")
        request.state.caller = access.Caller(name, is_editor=name != "viewer")
        return request.state.caller

    def make(name, language="en"):
        return Browser(TestClient(app, headers={"X-User": name, "Accept-Language": language}))

    app.dependency_overrides = {access.reader: logged_in, access.open_workspace: lambda: desk.workspace}
    yield make
    app.dependency_overrides = {}


@pytest.fixture
def editor(browser_of):
    return browser_of("editor-a")

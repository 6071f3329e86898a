"""Reads the desk's pages and sends their forms, as a browser would."""

import pytest
from bs4 import BeautifulSoup

from tests.support.pages import desk_app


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
    with desk_app(desk) as client_of:
        yield lambda name, language="en": Browser(client_of(name, language))


@pytest.fixture
def editor(browser_of):
    return browser_of("editor-a")

"""Renders a stored gate result as a Data Docs page that needs no outside host."""

import json
from html import escape
from importlib.resources import files
from typing import Any

from baliza.quality.gate import library_page
from baliza.store.journal import GateRecord
from baliza.translation import Renderer

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
{generator}<title>{title}</title><style>{style}</style></head><body><h1>{title}</h1>{body}</body></html>"""
_GENERATOR = '<meta name="generator" content="baliza-2">'  # a stored page without this tag is rendered again
_ICONS = {"text-success": "\u2713", "text-danger": "\u2717"}
_DROPPED = "script, link, style, nav, img, button, footer, iframe, form, input, .alert, p:has(+ .collapse)"


def page_name(gate_id: int) -> str:
    return f"data-docs/{gate_id}.html"


def _page(title: str, body: str) -> bytes:
    style = (files(__package__) / "data_docs.css").read_text()
    return _PAGE.format(title=escape(title), generator=_GENERATOR, style=style, body=body).encode()


def _title(record: GateRecord) -> str:
    if record.file_name is None:
        return f"Gate {record.id}: {record.subject} prices, {record.result.outcome}"
    return f"Gate {record.id}: {record.subject} {record.file_name}, {record.result.outcome}"


def is_current(page: bytes) -> bool:
    return _GENERATOR.encode() in page


def _readable(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").removesuffix(".")
    return str(value)


def _name_the_columns(outcome: dict[str, Any]) -> None:
    """Labels each failing value with its column. The library's page would show 20.0 and 50.1 as 20.050.1."""
    arguments = outcome["expectation_config"]["kwargs"]
    columns = arguments.get("column_list") or [arguments.get("column_A"), arguments.get("column_B")]

    def named(values: Any) -> str:
        if isinstance(values, list):
            values = dict(zip(columns, values, strict=False))
        if isinstance(values, dict):
            return "; ".join(f"{column} = {_readable(value)}" for column, value in values.items())
        return _readable(values)

    result = outcome["result"]
    if "partial_unexpected_list" in result:
        result["partial_unexpected_list"] = list(map(named, result["partial_unexpected_list"]))
    for counted in result.get("partial_unexpected_counts") or ():
        if "value" in counted:
            counted["value"] = named(counted["value"])


def _escaped(node: Any) -> Any:
    """Escapes every text in a result, since the library's page does not escape observed values."""
    if isinstance(node, dict):
        return {key: _escaped(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_escaped(item) for item in node]
    if isinstance(node, str):
        return escape(node).replace("$", "&#36;")
    return node


def render(record: GateRecord, validation: str) -> bytes:
    from bs4 import BeautifulSoup

    document = json.loads(validation)
    for result in document["results"]:
        _name_the_columns(result)
        result["result"] = _escaped(result["result"])
    document["meta"] |= {
        "run_id": {"run_name": f"gate {record.id}", "run_time": record.checked_at.isoformat()},
        "expectation_suite_name": record.subject,
    }
    page = BeautifulSoup(library_page(document), "html.parser")
    # The library's page loads scripts and styles from other hosts.
    for tag in page.select(_DROPPED):
        tag.decompose()
    for tag in page.find_all(True):
        if tag.name == "i":
            marks = (mark for name, mark in _ICONS.items() if name in tag.get_attribute_list("class"))
            tag.string = next(marks, "")
        tag.attrs = {name: value for name, value in tag.attrs.items() if name in ("class", "colspan")}
    failing = "".join(
        f"<h2>{escape(str(finding.check))}</h2><ul>{''.join(f'<li>{escape(row)}</li>' for row in finding.rows)}</ul>"
        for finding in record.result.findings
    )
    return _page(_title(record), failing + "".join(map(str, page.select(".ge-section"))))


def in_language(page: bytes, language: str) -> bytes:
    """Translates each text of a rendered page."""
    from bs4 import BeautifulSoup

    if language == "en":
        return page
    document = BeautifulSoup(page, "html.parser")
    for text in document.find_all(string=True):
        if text.parent and text.parent.name not in ("[document]", "style") and text.strip():
            text.replace_with(f" {Renderer(language).say(' '.join(text.split()))} ")
    return str(document).replace('<html lang="en">', '<html lang="pt-BR">', 1).encode()


def render_index(records: list[GateRecord]) -> bytes:
    items = "".join(
        f'<li><a href="{each.id}.html">{escape(_title(each))}</a> {each.checked_at:%Y-%m-%d %H:%M} UTC</li>'
        for each in records
    )
    return _page("Data Docs", f"<ul>{items}</ul>")

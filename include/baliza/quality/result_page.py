"""Renders a stored gate result as a Data Docs page that needs no outside host.

A page is slow to make, so it is stored. It carries each of its texts in every language, and `in_language` shows one.
"""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from html import escape
from importlib.resources import files
from typing import Any

from baliza.messages import Text, counted_message, joined, message, report_name, term
from baliza.quality.gate import cell_text, cells_text, check_name, library_page
from baliza.store.journal import GateRecord
from baliza.translation import Renderer
from baliza.translation.outside import DATA_DOCS_HEADINGS

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="{generator}">{title}<style>{style}</style></head>
<body>{heading}{body}</body></html>"""
_GENERATOR = "baliza-data-docs-3"  # a stored page that does not name this is rendered again
_ICONS = {"text-success": "\u2713", "text-danger": "\u2717"}
_DROPPED = (  # not shown
    "script, link, style, nav, img, button, footer, iframe, form, input, .alert, p:has(+ .collapse), .collapse"
)
_INDEX_TITLE = "Data Docs"  # not shown in Portuguese: it is the library's name for its pages


def page_name(gate_id: int) -> str:
    return f"data-docs/{gate_id}.html"


def is_current(page: bytes) -> bool:
    return _GENERATOR.encode() in page


def _element(name: str, text: Text, languages: Sequence[Renderer]) -> str:
    """Writes an HTML element that shows a text in the first language, and has an attribute for each language."""
    attributes = "".join(f' data-{each.code}="{escape(each.render(text))}"' for each in languages)
    return f"<{name}{attributes}>{escape(languages[0].render(text))}</{name}>"


def _page(title: Text, body: str, languages: Sequence[Renderer]) -> bytes:
    return _PAGE.format(
        generator=_GENERATOR,
        title=_element("title", title, languages),
        style=(files(__package__) / "data_docs.css").read_text(),
        heading=_element("h1", title, languages),
        body=body,
    ).encode()


def batch_text(record: GateRecord) -> Text:
    """Names what a gate checked: a file, or a report's prices."""
    if record.file_name is None:
        return message("batch-of-prices", "{report} prices", report=report_name(record.subject))
    return f"{record.subject} {record.file_name}"


def _title(record: GateRecord) -> Text:
    batch, outcome = batch_text(record), term(record.result.outcome)
    return message("data-docs-title", "Gate {gate}: {batch}, {outcome}", gate=record.id, batch=batch, outcome=outcome)


def _percent(share: float) -> Decimal:
    return Decimal(f"{share:.4g}")


def _unexpected(result: Mapping[str, Any]) -> Text:
    rows = counted_message("data-docs-total-rows", "{count} row", "{count} rows", count=result["element_count"])
    return counted_message(
        "data-docs-unexpected-values",
        "{count} unexpected value found in {rows}.",
        "{count} unexpected values found in {rows}.",
        count=result["unexpected_count"],
        rows=rows,
    )


def _observed(result: Mapping[str, Any]) -> Text:
    if (share := result.get("unexpected_percent")) is not None:
        return message("data-docs-share-unexpected", "{share}% unexpected", share=_percent(share))
    return cell_text(result["observed_value"]) if "observed_value" in result else ""  # no row was judged


def _failing_value(outcome: Mapping[str, Any], value: Any) -> Text:
    """Labels a failing pair or row of values with its columns."""
    arguments = outcome["expectation_config"]["kwargs"]
    if isinstance(value, list):
        columns = arguments.get("column_list") or [arguments.get("column_A"), arguments.get("column_B")]
        value = dict(zip(columns, value, strict=False))
    return cells_text(value) if isinstance(value, dict) else cell_text(value)


def _for_library(outcome: Mapping[str, Any], name: str, slots: dict[Text, str]) -> dict[str, Any]:
    """Returns a check's outcome with a slot's name in place of each text, so that the library writes none of them."""

    def slot(value: Any) -> str:
        return slots.setdefault(_failing_value(outcome, value), f"value-{len(slots)}")

    result = outcome["result"]
    counts = result.get("partial_unexpected_counts") or ()
    numbers = {key: value for key, value in result.items() if isinstance(value, int | float | None)}
    values = {
        "partial_unexpected_list": list(map(slot, result.get("partial_unexpected_list") or ())),
        "partial_unexpected_counts": [each | {"value": slot(each["value"])} for each in counts if "value" in each],
    }
    config = outcome["expectation_config"] | {"description": name}
    return {**outcome, "result": numbers | values, "expectation_config": config}


def _library_sections(record: GateRecord, document: dict[str, Any]) -> list[Any]:
    """Returns the sections of the library's page, without what it loads from other hosts."""
    from bs4 import BeautifulSoup

    run = {"run_name": f"gate-{record.id}", "run_time": record.checked_at.isoformat()}
    meta = document["meta"] | {"run_id": run, "expectation_suite_name": record.subject}
    page = BeautifulSoup(library_page(document | {"meta": meta}), "html.parser")
    for tag in page.select(_DROPPED):
        tag.decompose()
    for tag in page.find_all(True):
        if tag.name == "i":
            marks = (mark for name, mark in _ICONS.items() if name in tag.get_attribute_list("class"))
            tag.string = next(marks, "")
        tag.attrs = {name: value for name, value in tag.attrs.items() if name in ("class", "colspan")}
    return page.select(".ge-section")


def _tables(record: GateRecord, validation: str, languages: Sequence[Renderer]) -> str:
    """Has the library lay out its tables, and then words them from the result's data."""
    from bs4 import BeautifulSoup

    def write(tag: Any, text: Text) -> None:
        tag.clear()
        tag.append(BeautifulSoup(_element("span", text, languages), "html.parser"))

    document = json.loads(validation)
    outcomes = {f"check-{number}": outcome for number, outcome in enumerate(document["results"])}
    slots: dict[Text, str] = {}
    document["results"] = [_for_library(outcome, name, slots) for name, outcome in outcomes.items()]
    sections = _library_sections(record, document)
    texts = {heading: term(heading) for heading in DATA_DOCS_HEADINGS} | {name: text for text, name in slots.items()}
    for tag in [string.parent for section in sections for string in section.find_all(string=str.strip)]:
        words = tag.text.strip()
        if words in texts:
            write(tag, texts[words])
        elif outcome := outcomes.get(words):
            row = tag.find_parent("tr")
            write(tag, check_name(outcome))
            write(row.find_all("td", recursive=False)[-1], _observed(outcome["result"]))
            if row.strong:
                write(row.strong, _unexpected(outcome["result"]))
    *_, success_percent = sections[0].find_all("td")
    write(success_percent, joined([_percent(document["statistics"]["success_percent"]), "%"], ""))
    return "".join(map(str, sections))


def render(record: GateRecord, validation: str, languages: Sequence[Renderer]) -> bytes:
    """Makes a result's page: its findings with their rows, then the library's tables. It shows the first language."""
    parts = []
    for finding in record.result.findings:
        rows = "".join(_element("li", row, languages) for row in finding.rows)
        parts.append(f"{_element('h2', finding.headline, languages)}<ul>{rows}</ul>")
    parts.append(_tables(record, validation, languages))
    return in_language(_page(_title(record), "".join(parts), languages), languages[0].code)


def render_index(records: Sequence[GateRecord], language: Renderer) -> bytes:
    items = []
    for record in records:
        text = escape(language.render(joined([_title(record), record.checked_at], " \u00b7 ")))
        items.append(f'<li><a href="{record.id}.html">{text}</a></li>')
    return in_language(_page(_INDEX_TITLE, f"<ul>{''.join(items)}</ul>", [language]), language.code)


def in_language(page: bytes, language: str) -> bytes:
    """Shows a rendered page in one of the languages that it carries."""
    from bs4 import BeautifulSoup

    document = BeautifulSoup(page, "html.parser")
    for tag in document.select(f"[data-{language}]"):
        tag.string = str(tag[f"data-{language}"])
    for tag in document.select("html"):
        tag["lang"] = "pt-BR" if language == "pt" else language
    return str(document).encode()

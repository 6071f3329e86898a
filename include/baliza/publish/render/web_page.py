"""Writes an edition as one self-contained page, and its opening as the body of an email."""

from functools import cache
from typing import Any

from baliza.publish.edition.document import Document
from baliza.publish.language import Language
from baliza.publish.render.svg import bar_figures, line_figures


@cache
def _templates(code: str) -> Any:
    """Loads the templates for one language. In a template, `_` translates a fixed text."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("baliza.publish"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["type_name"] = lambda block: type(block).__name__
    environment.globals.update(line_figures=line_figures, bar_figures=bar_figures)
    language = Language(code)
    environment.globals.update(_=language.say, counted=language.counted)
    return environment


def page_of(document: Document) -> bytes:
    template = _templates(document.language.code).get_template("report.html")
    return template.render(document=document, L=document.language).encode()


def letter_of(document: Document, lead: str) -> str:
    """Writes an email's HTML body. It has no style sheet and no chart, because mail programs drop them."""
    template = _templates(document.language.code).get_template("letter.html")
    return template.render(document=document, L=document.language, lead=lead)

"""Reads a refiner's web page: its table, and which product the page says that it is for."""

import re
import warnings
from typing import Any, NamedTuple

from baliza.errors import FileError
from baliza.intake.files.open_file import check_size, decode_text
from baliza.intake.reader import Upload
from baliza.names import slug

_OTHER = "another product"
_PRODUCT_WORDS = {
    "diesel-s500": re.compile(r"(?<![a-z])(diesel)?s-?500(?!\d)"),
    "diesel-s10": re.compile(r"(?<![a-z])(diesel)?s-?10(?!\d)"),
    "gasoline-a": re.compile(r"gasolin"),
}
_OTHER_WORDS = re.compile(r"\b(premium|podium|maritimo|aviacao|querosene|qav|glp|cap-\d+|oleo-combustivel|oc-?[ab]1)\b")
_TITLE = re.compile(r"precos-de-(.{1,60}?)-(sem|com)-tributos")
_UNIT = re.compile(r"\(\s*((?:R|US)\$[^)]*)\)")
_HEADINGS = ["title", "caption", "h1", "h2", "h3", "h4", "h5", "h6"]


class PricePage(NamedTuple):
    product: str
    unit: str  # as its heading states it, if it does
    rows: list[tuple[int, list[str]]]


def _text(element: Any) -> str:
    return " ".join(element.get_text(" ").split())


def products_named(text: str) -> set[str]:
    """The products that some words name, with one entry for any that Baliza does not take."""
    words = slug(text)
    if _OTHER_WORDS.search(words):
        return {_OTHER}
    return {product for product, pattern in _PRODUCT_WORDS.items() if pattern.search(words)}


def _stated_products(page: Any, products: dict[int, str]) -> set[str]:
    """From the option chosen, the link to the workbook and the table's title."""
    stated = set()
    for option in page.select("select[name=produto] option[selected]"):
        code = str(option.get("value", "")).strip()
        if code.isdecimal():
            stated |= {products.get(int(code[:9]), _OTHER), *products_named(_text(option))}
    for link in page.select("a[href*='xls/']"):
        if found := re.search(r"produto=(\d{1,9})", link["href"]):
            stated.add(products.get(int(found[1]), _OTHER))
    for heading in page.find_all(_HEADINGS):
        if title := _TITLE.search(slug(_text(heading))):
            if title[2] == "com":
                raise FileError("the page's prices include taxes, and posted prices are taken without them")
            stated |= products_named(title[1]) or {_OTHER}
    return stated


def _in_product_column(rows: list[tuple[int, list[str]]]) -> set[str]:
    header = [slug(cell) for _, cells in rows[:1] for cell in cells]
    if "produto" not in header:
        return set()
    at = header.index("produto")
    names = {cells[at] for _, cells in rows[1:] if at < len(cells) and cells[at]}
    return {product for name in names for product in products_named(name) or {_OTHER}}


def _product_of(page: Any, name: str, stated: set[str]) -> str:
    """What the page says of itself, or else its file's name."""
    stated = stated or {product for heading in page.find_all(_HEADINGS) for product in products_named(_text(heading))}
    if len(stated) > 1:
        raise FileError(f"the page names more than one product: {', '.join(sorted(stated))}")
    named = stated or products_named(name)
    if len(named) != 1:
        raise FileError("the page does not say which product it is for; put s10, s500 or gasolina in the file's name")
    if _OTHER in named:
        raise FileError("the page is for another product than gasoline A, S10 or S500")
    return named.pop()


def read_page(upload: Upload, products: dict[int, str]) -> PricePage:
    """`products` are the refiner's own codes."""
    from bs4 import BeautifulSoup, ParserRejectedMarkup

    check_size(len(upload.content))
    text = decode_text(upload.content)
    try:
        with warnings.catch_warnings(action="ignore"):
            page = BeautifulSoup(text, "html.parser")
    except ParserRejectedMarkup as error:
        raise FileError("the page is not HTML") from error
    if page.table is None:
        raise FileError("the page has no complete price table")
    if "</table" not in text.lower():
        raise FileError("the page is cut short inside its table")
    cells = ([_text(cell) for cell in row.find_all(["th", "td"])] for row in page.table.find_all("tr"))
    rows = list(enumerate(cells, 1))
    product = _product_of(page, upload.name, _stated_products(page, products) | _in_product_column(rows))
    units = (found[1] for heading in page.find_all(_HEADINGS) if (found := _UNIT.search(_text(heading))))
    return PricePage(product=product, unit=next(units, ""), rows=rows)

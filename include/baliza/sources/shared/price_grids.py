"""The table that Petrobras and Acelen both post: a row for each place and modality, a column for each date."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from baliza.catalog.entries import Input
from baliza.errors import BadValueError, FileError, Problem, reason_of
from baliza.exact import trimmed
from baliza.intake.parse.dates import read_date
from baliza.intake.reader import Upload
from baliza.messages import Reason, Text, joined, message
from baliza.names import slug
from baliza.numerals import read_number
from baliza.quality.batch import Batch, Columns, GateRules
from baliza.quality.gate import Check, one_of
from baliza.quality.norms import Norm, Norms
from baliza.records.fact import Fact
from baliza.records.posted import PostedEdition, PostedPrice
from baliza.records.quarantine import BadRow
from baliza.sources.shared.histories import warn_of_skip

_DATE = re.compile(r"\d{2}[./]\d{2}[./]\d{4}")
_PRICE = re.compile(r"(?:R\$\s*)?((?:\d{1,3}(?:\.\d{3}){0,2}|\d{1,9}),\d{1,6})\s*\**", re.ASCII)
_MEASURE = re.compile(r"mp-(?:no?-)?(\d)-?(\d{3})")
_STATE = re.compile(r"\(\s*[A-Za-z]{2}\s*\)")


def location_of(text: str) -> str:
    name = slug(_STATE.sub("", text))
    if not name or not name.isascii():
        raise BadValueError(message("grid-place-unreadable", "{text!r} is not the name of a place", text=text[:40]))
    return name


def _column_of(header: str) -> tuple[date, str]:
    found = _DATE.search(header)
    if found is None:
        raise BadValueError(message("grid-column-undated", "the column {header!r} has no date", header=header[:40]))
    words = slug(_DATE.sub(" ", header))
    is_subsidised = "descont" in words and "sem-descont" not in words
    if words and not is_subsidised and re.search(r"subven|subsid|mp-", words) and not words.startswith("sem-"):
        raise BadValueError(
            message(
                "grid-discount-unstated",
                "the column {header!r} does not say whether it is with or without a discount",
                header=header[:60],
            )
        )
    measures = "".join(f"-mp-{first}{rest}" for first, rest in _MEASURE.findall(words))
    return read_date(found[0]), f"subsidised{measures}" if is_subsidised else ""


def _price_of(text: str) -> Decimal | None:
    if text in ("", "-", "--"):
        return None
    parts = _PRICE.fullmatch(text)
    price = read_number(parts[1], "pt") if parts else None
    if price is None:
        raise BadValueError(
            message("grid-price-unreadable", "{text!r} is not a price such as 3.532,60", text=text[:40])
        )
    return trimmed(price)


def _fault_at(place: str, error: ValueError) -> Text:
    return joined([place[:40], reason_of(error)], ": ")


def unreadable(upload: Upload, cell: PostedPrice, cause: Text) -> list[PostedPrice | BadRow]:
    """The facts for a cell whose price cannot be read. They stop its place's day, so it is never taken for a blank."""
    if cell.modality not in upload.catalog.data.modalities:
        warn_of_skip(upload, cell.row, cause)
        return []
    return [replace(cell, quarantined=True), BadRow(day=cell.day, row=cell.row, cause=cause, part=cell.topic)]


def read_grid(
    upload: Upload, refiner: str, product: str, rows: Iterable[tuple[int, Sequence[str]]]
) -> list[PostedPrice | BadRow]:
    """Reads every cell under a header that starts with LOCAL. A blank cell is a price of None."""
    prices: list[PostedPrice | BadRow] = []
    problems = []
    columns: list[tuple[date, str]] | None = None
    for number, cells in rows:
        try:
            if not any(cells):
                continue
            if slug(cells[0]) == "local":
                columns = [_column_of(header) for header in cells[2:]]
            elif columns is None or len(cells) != len(columns) + 2:
                raise BadValueError(
                    message("grid-row-unlike-header", "the row does not match a header that starts with LOCAL")
                )
            else:
                where: dict[str, Any] = {
                    "refiner": refiner,
                    "product": product,
                    "location": location_of(cells[0]),
                    "modality": cells[1].upper(),
                }
                for (day, subsidy), text in zip(columns, cells[2:], strict=True):
                    cell = PostedPrice(**where, day=day, row=number, subsidy=subsidy, value=None)
                    try:
                        cell.value = _price_of(text)
                        prices.append(cell)
                    except ValueError as error:
                        prices += unreadable(upload, cell, _fault_at(cells[0], error))
        except ValueError as error:
            problems.append(Problem(number, _fault_at(cells[0], error)))
    if problems:
        raise FileError(problems)
    return prices


def _posted_norm(norms: Norms, row: PostedPrice) -> Norm:
    """The range and jump limits of any refiner's posted price."""
    if row.modality not in norms.catalog.data.modalities:
        return Norm()
    return Norm(row.value, norms.catalog.bounds("posted.cell", "BRL/m3"), norms.default_jump)


def _modality_checks(batch: Batch, columns: Columns) -> list[Check]:
    """Warns of a modality of sale that the catalog does not know."""
    columns["modality"] = [row.modality for row in batch.rows]
    known = list(batch.catalog.data.modalities)
    return [
        one_of(
            message("modalities-known", "modalities are known"),
            "modality",
            known,
            found=message("modality-unknown", "an unknown modality"),
            says=Reason("modality-sets-no-price", "the modality {modality} sets no price"),
            blocks=False,
        )
    ]


def _withheld_cells(stopped: Sequence[PostedPrice | BadRow]) -> list[PostedPrice]:
    """Marks the stopped cells. A posted price stands until the next, so the older one would otherwise be published."""
    return [replace(cell, value=None, quarantined=True) for cell in stopped if isinstance(cell, PostedPrice)]


POSTED_GATE = GateRules(
    norm=_posted_norm, checks=_modality_checks, part=attrgetter("topic"), marks_stopped=_withheld_cells
)


def with_editions(cells: Sequence[PostedPrice]) -> list[Fact]:
    """Adds to the cells an edition for each of the file's tables, on each date that heads a column on any page."""
    days = sorted({cell.day for cell in cells})
    tables = sorted({(cell.refiner, cell.product) for cell in cells})
    editions = [PostedEdition(day=day, refiner=refiner, product=product) for refiner, product in tables for day in days]
    return [*cells, *editions]


def is_posted_by(refiner: str, name: str, entry: Input) -> bool:
    """Whether a catalog input is one of the refiner's prices, whose names give the refiner second."""
    return entry.feed == "posted" and name.split(".")[1] == refiner

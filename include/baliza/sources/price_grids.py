"""The table that Petrobras and Acelen both post: a row for each place and modality, a column for each date."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from baliza.catalog.entries import Input
from baliza.errors import FileError, Problem
from baliza.exact import trimmed
from baliza.intake.dates import read_date
from baliza.names import slug
from baliza.quality.batch import Batch, Columns
from baliza.quality.gate import Check, one_of
from baliza.quality.norms import Norm, Norms
from baliza.records.posted import PostedPrice

_DATE = re.compile(r"\d{2}[./]\d{2}[./]\d{4}")
_PRICE = re.compile(r"(?:R\$\s*)?(\d{1,3}(?:\.\d{3}){0,2}|\d{1,9}),(\d{1,6})\s*\**", re.ASCII)
_MEASURE = re.compile(r"mp-(?:no?-)?(\d)-?(\d{3})")
_STATE = re.compile(r"\(\s*[A-Za-z]{2}\s*\)")


def location_of(text: str) -> str:
    name = slug(_STATE.sub("", text))
    if not name or not name.isascii():
        raise ValueError(f"{text[:40]!r} is not the name of a place")
    return name


def _column_of(header: str) -> tuple[date, str]:
    found = _DATE.search(header)
    if found is None:
        raise ValueError(f"the column {header[:40]!r} has no date")
    words = slug(_DATE.sub(" ", header))
    is_subsidised = "desconto" in words and "sem-desconto" not in words
    measures = "".join(f"-mp-{first}{rest}" for first, rest in _MEASURE.findall(words))
    return read_date(found[0]), f"subsidised{measures}" if is_subsidised else ""


def _price_of(text: str) -> Decimal | None:
    if text in ("", "-"):
        return None
    if (parts := _PRICE.fullmatch(text)) is None:
        raise ValueError(f"{text[:40]!r} is not a price such as 3.532,60")
    return trimmed(Decimal(f"{parts[1].replace('.', '')}.{parts[2]}"))


def read_grid(refiner: str, product: str, rows: Iterable[tuple[int, Sequence[str]]]) -> list[PostedPrice]:
    prices: list[PostedPrice] = []
    problems = []
    columns: list[tuple[date, str]] | None = None
    for number, cells in rows:
        try:
            if not any(cells):
                continue
            if slug(cells[0]) == "local":
                columns = [_column_of(header) for header in cells[2:]]
            elif columns is None or len(cells) != len(columns) + 2:
                raise ValueError("the row does not match a header that starts with LOCAL")
            else:
                where: dict[str, Any] = {
                    "refiner": refiner,
                    "product": product,
                    "location": location_of(cells[0]),
                    "modality": cells[1].upper(),
                }
                prices += [
                    PostedPrice(**where, day=day, row=number, subsidy=subsidy, value=_price_of(cell))
                    for (day, subsidy), cell in zip(columns, cells[2:], strict=True)
                ]
        except ValueError as error:
            problems.append(Problem(number, f"{cells[0][:40]}: {error}"))
    if problems:
        raise FileError(problems)
    return prices


def posted_norm(norms: Norms, row: PostedPrice) -> Norm:
    """The range and jump limits of any refiner's posted price."""
    return Norm(row.value, norms.catalog.bounds("posted.cell", "BRL/m3"), norms.default_jump)


def modality_checks(batch: Batch, columns: Columns) -> list[Check]:
    """Warns of a modality of sale that the catalog does not know."""
    columns["modality"] = [row.modality for row in batch.rows]
    known = list(batch.catalog.data.modalities)
    says = "the modality {modality} sets no price"
    return [one_of("modalities are known", "modality", known, says=says, blocks=False)]


def is_posted_by(refiner: str, name: str, entry: Input) -> bool:
    """Whether a catalog input is one of the refiner's prices, whose names give the refiner second."""
    return entry.feed == "posted" and name.split(".")[1] == refiner

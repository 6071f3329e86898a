"""Parses a desk table without the gate, and small tables to change."""

from typing import NamedTuple

import pytest
from msgspec.structs import replace

from baliza.errors import FileError
from baliza.exact import exact_arithmetic
from baliza.intake.account import Account, Upload
from baliza.kinds import KINDS
from baliza.overrides import checked_catalog

DEAL = {
    "id": "D1",
    "produto": "hidratado",
    "data": "25/03/2024",
    "hora": "10:15",
    "preço": "2.480,50",
    "volume": "150",
    "base": "na usina",
    "fonte": "Corretora 1",
}


class Read(NamedTuple):
    facts: list
    account: Account


def read(kind, content, *, name="file", overrides="", **options):
    catalog = checked_catalog((("desk.yaml", overrides.encode()),)) if overrides else checked_catalog()
    upload = Upload(content.encode() if isinstance(content, str) else content, name, catalog, **options)
    with exact_arithmetic():
        return Read(list(KINDS[kind].read(upload)), upload.account)


def facts(kind, content, **options):
    """Without where in the file they stood."""
    return [replace(fact, row=0, sheet="") for fact in read(kind, content, **options).facts]


def refusal(kind, content, **options):
    with pytest.raises(FileError) as caught:
        read(kind, content, **options)
    return str(caught.value)


def deal_rows(changes=None, renamed=None):
    """A header and one deal."""
    cells = DEAL | (changes or {})
    return [[(renamed or {}).get(header, header) for header in cells], list(cells.values())]


def deal_text(changes=None, renamed=None):
    return "".join(";".join(row) + "\n" for row in deal_rows(changes, renamed))

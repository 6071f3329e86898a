"""Reads the records in a publisher's JSON."""

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeVar

from baliza.errors import FileError
from baliza.intake.files.cells import Cell
from baliza.intake.files.open_file import decode_text, is_workbook
from baliza.intake.read_state import SUPPLIED_ROW
from baliza.intake.reader import BadRowHandler, Build, Column, Upload, read_rows
from baliza.messages import Reason, message

T = TypeVar("T")

SERVICE_ERROR = Reason("file-is-service-error", "the file is the service's error message: {said}")


def json_document(content: bytes) -> Any:
    """The parsed document, or None if the file is not JSON."""
    text = "" if is_workbook(content) else decode_text(content).strip()
    if text.startswith("/*"):
        raise FileError(SERVICE_ERROR(said=" ".join(text.strip("/*").split())[:200]))
    if not text.startswith(("{", "[")):
        return None
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=str)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise FileError(
            message("json-damaged", "the JSON is damaged or cut short: {error}", error=str(error))
        ) from error


def records_at(document: Any, *path: str) -> list[dict[str, Any]]:
    found = document
    for key in path:
        found = found.get(key) if isinstance(found, dict) else None
    if not isinstance(found, list) or not all(isinstance(record, dict) for record in found):
        start = str(document)[:160]
        if not path:
            raise FileError(
                message("json-has-no-records", "the JSON has no list of records: it starts {start}", start=start)
            )
        raise FileError(
            message(
                "json-has-no-records-under",
                "the JSON has no list of records under {path}: it starts {start}",
                path=".".join(path),
                start=start,
            )
        )
    return found


def _cell(value: Any) -> Cell:
    if isinstance(value, Decimal) and abs(value.adjusted()) < 100:
        return value
    return "" if value is None else str(value)


def read_records(
    records: list[dict[str, Any]],
    columns: Sequence[Column],
    build: Build[T],
    *,
    upload: Upload | None = None,
    bad_row: BadRowHandler[T] | None = None,
) -> list[T]:
    """As `read_table`, for JSON records. A record's row number is its position in the list, from 1."""
    if not records:
        return []
    keys = list({key: None for record in records[:1000] for key in record})[:200]
    rows: list[tuple[int, Sequence[Cell]]] = [
        (SUPPLIED_ROW, keys),
        *((number, [_cell(record.get(key)) for key in keys]) for number, record in enumerate(records, 1)),
    ]
    return read_rows(rows, columns, build, upload=upload, bad_row=bad_row)

"""What a large or faulty file costs."""

import tempfile
import time
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from baliza.ingest.loading import load_bytes, parsed_rows
from baliza.intake.files.cells import MAX_CELLS
from baliza.kinds import KINDS
from baliza.runs.reports import run_reports
from bench.history import Stores, workspace_at
from bench.measure import Result, UnavailableError, median_of, timed

ROWS = 20_000
_DIESEL_TABLE = Path(__file__).parents[2] / "shared/samples/petrobras/diesel-s500-s10_2024-07-01.pdf"
_DAY = date(2024, 3, 25)
_HEADER = "id;produto;data;preço;volume;base;origem;início da entrega;fim da entrega;comprador;vendedor;fonte\n"


def _deals(count: int, origin: str) -> bytes:
    """Made-up deals of one day, all between one pair of firms."""
    rows = [
        f"D{number};hidratado;25/03/2024 {9 + number % 7}:{number % 60:02};{2450 + number % 97},{number % 100:02};"
        f"{90 + number % 211};na usina;{origin.format(number=number)};26/03/2024;02/04/2024;"
        f"Comprador 1;Usina 1;Corretora {number % 5}\n"
        for number in range(count)
    ]
    return (_HEADER + "".join(rows)).encode()


def _refusal_seconds(folder: Path, content: bytes) -> float:
    workspace = workspace_at(Path(tempfile.mkdtemp(dir=folder)))
    workspace.catalog.geography.find("")  # start-up is not counted
    started = time.perf_counter()
    if not load_bytes(workspace, "deals", "deals.csv", content, origin="benchmark").stopped:
        raise RuntimeError("the file was not refused")
    return time.perf_counter() - started


def refusals(stores: Stores) -> Iterator[Result]:
    too_wide = _HEADER.encode() + (b";" * 999 + b"\n") * (MAX_CELLS // 1000 + 1)
    for work, content, target in (
        (f"Refusing {ROWS:,} deals with one misspelt origin, past start-up", _deals(ROWS, "Ribeirão Pretto"), 3),
        ("The same with each misspelt in its own way", _deals(ROWS, "Ribeirão Pretto {number}"), None),
        ("Refusing a CSV past the cell limit", too_wide, 3),
    ):
        yield Result(work, _refusal_seconds(stores.folder, content), "s", at_most=target)


def _day_seconds(folder: Path, count: int) -> float:
    workspace = workspace_at(Path(tempfile.mkdtemp(dir=folder)))
    if load_bytes(workspace, "deals", "deals.csv", _deals(count, "Ribeirão Preto"), origin="benchmark").stopped:
        raise RuntimeError("the file was refused")
    return timed(partial(run_reports, workspace, ["motor-fuels"], _DAY, _DAY))


def one_pair(stores: Stores) -> Iterator[Result]:
    _day_seconds(stores.folder, 10)  # the first run also pays for imports
    few = _day_seconds(stores.folder, 2000)
    many = _day_seconds(stores.folder, 8000)
    work = "A day of 8,000 deals between two firms, against one of 2,000"
    yield Result(work, many / few, "times", at_most=5, detail=f"{many:.1f} s and {few:.1f} s; linear is 4")


def posted_table(stores: Stores) -> Iterator[Result]:
    if not _DIESEL_TABLE.exists():
        raise UnavailableError(f"it needs Petrobras's own file, {_DIESEL_TABLE}")
    workspace, content = workspace_at(stores.folder / "pdf"), _DIESEL_TABLE.read_bytes()
    parse = partial(parsed_rows, workspace, KINDS["petrobras"], _DIESEL_TABLE.name, content)
    detail = f"{len(parse()):,} cells"
    yield Result("Parsing Petrobras's diesel table", median_of(3, parse), "s", at_most=3, detail=detail)

"""What a large or faulty desk file costs."""

import tempfile
import time
from datetime import date
from functools import partial
from pathlib import Path

from baliza.ingest.loading import load_bytes
from baliza.intake.files.cells import MAX_CELLS
from baliza.quality.gate import great_expectations
from baliza.runs.reports import run_reports
from bench.history import workspace_at
from bench.measure import print_result, timed

ROWS = 20_000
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


def refusals(folder: Path) -> None:
    same = _deals(ROWS, "Ribeirão Pretto")
    print_result(f"Refuse {ROWS:,} deals with one misspelt origin", _refusal_seconds(folder, same), "s", at_most=3)
    different = _deals(ROWS, "Ribeirão Pretto {number}")
    print_result(f"Refuse {ROWS:,} deals, each misspelt in its own way", _refusal_seconds(folder, different), "s")
    too_wide = _HEADER.encode() + (b";" * 999 + b"\n") * (MAX_CELLS // 1000 + 1)
    print_result("Refuse a CSV past the cell limit", _refusal_seconds(folder, too_wide), "s", at_most=3)


def _day_seconds(folder: Path, count: int) -> float:
    workspace = workspace_at(Path(tempfile.mkdtemp(dir=folder)))
    if load_bytes(workspace, "deals", "deals.csv", _deals(count, "Ribeirão Preto"), origin="benchmark").stopped:
        raise RuntimeError("the file was refused")
    return timed(partial(run_reports, workspace, ["motor-fuels"], _DAY, _DAY))


def one_pair(folder: Path) -> None:
    great_expectations()
    _day_seconds(folder, 10)  # the first run also pays for imports
    few = _day_seconds(folder, 2000)
    many = _day_seconds(folder, 8000)
    note = f"{few:.1f} s and {many:.1f} s; linear is 4"
    print_result("A day of 8,000 deals between two firms, against 2,000", many / few, "times", at_most=5, note=note)

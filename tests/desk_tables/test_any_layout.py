"""Random facts for every desk table, in random layouts, units and spellings, load as their plain form does."""

import random
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import pytest

from baliza.errors import FileError
from baliza.intake.synonyms import SYNONYMS
from baliza.kinds import DESK_TABLES, KINDS
from baliza.overrides import checked_catalog
from tests.intake.parsing import facts, read
from tests.support import workbooks

FIRMS = ("Usina São João", "Comercial Ipê, Ltda", "Compañía Ñandú", "Total", 'Trading "A" de Goiás', "Média Sul")
WORDS = {
    "hydrous": ("hidratado", "Etanol Hidratado"),
    "ex-mill": ("na usina", "PVU"),
    "deal": ("negócio", "operación"),
    "exit": ("saída", "salida"),
    "cancelled": ("cancelado", "ANULADA"),
    "confirmed": ("confirmado", "done", ""),
    "month": ("mensal", "mensual"),
    "gas": ("gás natural",),
    "igpm": ("IGP-M",),
}
# By table and column: ways to state a unit, each with how many of it make one of the table's own.
UNITS = {
    ("quotes", "value"): {"US$/bbl": 1, "US cents per barrel": 100},
    ("contracts", "brent_pct"): {"%": 1},
    ("contracts", "constant_usd_mmbtu"): {"US$/MMBtu": 1},
    ("gas-volumes", "volume"): {"m³": 1},
    ("gas-volumes", "invoiced"): {"R$": 1},
    ("curves", "value"): {"US$/bbl": 1},
    ("transport-tariffs", "tariff"): {"R$/MMBtu": 1},
    ("retail-tariffs", "rate"): {"R$/m³": 1, "R$/mil m³": 1000},
    ("routes", "distance_km"): {"km": 1},
    ("deals", "price"): {"R$": 1, "reais por m³": 1},
    ("deals", "volume"): {"m³": 1},
    ("freight", "rate"): {"BRL/m3": 1, "R$ por litro": Decimal("0.001")},
    ("freight", "volume"): {"metros cúbicos": 1, "litros": 1000},
    ("judgements", "low"): {"R$/m³": 1, "R$/l": Decimal("0.001")},
}
MONTHS = ("enero", "febrero", "marzo", "abril", "mayo", "junio")


def random_row(kind, index, draw):
    def amount(low, high):
        return Decimal(draw.randint(low * 100, high * 100)) / 100

    day = date(2024, 3, 4) + timedelta(weeks=index, days=draw.randrange(4))
    moment = datetime(day.year, day.month, day.day, draw.randint(8, 16), draw.randrange(60))
    later = day + timedelta(days=draw.randint(1, 15))
    firm, other = draw.sample(FIRMS, 2)
    rows = {
        "quotes": {"date": day, "series": draw.choice(["crude.mars", "crude.dated-brent"]), "value": amount(60, 99)},
        "contracts": {
            "contract": f"Contrato {index}", "network": "TAG", "start": day, "end": later, "brent_pct": amount(10, 15),
            "henry_hub_pct": Decimal(0), "constant_usd_mmbtu": amount(-2, 5), "indexed_brl_m3": amount(0, 1),
            "index": "igpm", "index_base": "2023-09", "brent_floor": amount(60, 70), "icms_pct": amount(7, 18),
        },
        "gas-volumes": {
            "contract": f"Contrato {index}", "month": "2024-02", "volume": Decimal(draw.randint(10**6, 10**8)),
            "kcal_m3": amount(9000, 9900), "invoiced": amount(10**6, 10**8),
        },
        "curves": {"date": day, "series": "crude.dated-brent", "month": "2024-09", "value": amount(60, 99)},
        "transport-tariffs": {"network": "TAG", "flow": "exit", "point": "Ceará", "start": day, "tariff": amount(2, 9)},
        "retail-tariffs": {
            "state": "SP", "distributor": firm, "start": day, "end": later, "rule": "cascade", "band_period": "month",
            "up_to": "", "rate": amount(2, 6), "taxes": "included",
        },
        "plant-fuels": {"plant": Decimal(index + 50), "fuel": draw.choice(["gas", "diesel"]), "start": day},
        "routes": {
            "origin": "Goiás", "destination": "Suape", "distance_km": amount(900, 2500), "region": "Nordeste",
            "start": day,
        },
        "deals": {
            "id": f"D-{index}", "type": draw.choice(["deal", "bid"]), "product": "hydrous", "traded_at": moment,
            "price": amount(2300, 2600), "volume": Decimal(draw.randint(90, 900)), "basis": "ex-mill",
            "origin": "Araçatuba", "delivery_start": day, "delivery_end": later, "buyer": firm, "seller": other,
            "source": "Corretora 1", "status": draw.choice(["confirmed", "cancelled"]),
        },
        "freight": {
            "id": f"F{index}", "product": "hydrous", "origin": "Ribeirão Preto", "destination": "Paulínia",
            "reported_at": moment, "loading_date": later, "rate": amount(60, 99),
            "volume": Decimal(draw.randint(40, 240)), "source": firm,
        },
        "counterparties": {"name": f"{firm} {index}", "group": other},
        "judgements": {
            "date": date(2024, 3, 4 + index), "series": "ethanol.hydrous.paulinia", "low": amount(2400, 2500),
            "high": amount(2500, 2600), "author": "editor-1", "reason": "Sem negócios; preço em US$ estável",
        },
        "tenders": {
            "id": f"T{index}", "date": day, "product": "Gasóleo", "company": firm, "price": "ULSD +6",
            "closes": later,
        },
        "latin-deals": {"id": f"L{index}", "date": day, "product": "Napo", "buyer": firm, "seller": other},
    }  # fmt: skip
    return rows[kind]


class Style(NamedTuple):
    """How one desk writes."""

    format_name: str
    decimal_mark: str
    dates: str
    hours_ahead: int

    @property
    def is_typed(self):
        return self.format_name not in ("csv", "html")

    def spelt(self, value, draw):
        if isinstance(value, datetime):
            value += timedelta(hours=self.hours_ahead)
        if isinstance(value, str):
            return draw.choice((value, *WORDS.get(value, ())))
        if self.is_typed:
            return value
        if isinstance(value, Decimal):
            text = f"{value:,f}" if value % 1 else f"{value:f}"
            return text.translate(str.maketrans(",.", ".,")) if self.decimal_mark == "," else text
        text = value.strftime(self.dates).replace("MONTH", MONTHS[value.month - 1])
        if isinstance(value, datetime):
            text += value.strftime(draw.choice([" %H:%M", " às %Hh%M", " %H:%M:%S"]))
        return text


def header_of(kind, name, draw):
    """Any of the column's headers that no other column of the table has."""
    columns = KINDS[kind].columns(checked_catalog())
    spellings = {each.name: f"{each.name},{each.aliases},{SYNONYMS.get(each.name, '')}".split(",") for each in columns}
    others = {word.strip() for other, words in spellings.items() if other != name for word in words}
    header = draw.choice([word.strip() for word in spellings[name] if word.strip() not in {"", *others}])
    return draw.choice([str.upper, str.title, str])(header)


def column_of(kind, name, values, style, draw):
    """A header, the cell under it if the header has two rows, and the cells."""
    qualifier = ""
    if (kind, name) in UNITS and draw.random() < 0.7:
        qualifier, factor = draw.choice(list(UNITS[kind, name].items()))
        values = [Decimal(f"{(value * factor).normalize():f}") for value in values]
    cells = [style.spelt(value, draw) for value in values]
    if qualifier and not style.is_typed and draw.random() < 0.3:
        return header_of(kind, name, draw), "", [f"{cell} {qualifier}" for cell in cells]
    if isinstance(values[0], datetime) and style.hours_ahead:
        qualifier = "UTC"
    if isinstance(values[0], date) and style.dates.startswith("%m"):
        qualifier = f"{qualifier} MM/DD/YYYY".strip()
    return header_of(kind, name, draw), qualifier, cells


def laid_out(kind, rows, style, draw):
    """The lines above the data, and the rows of data."""
    names = draw.sample(list(rows[0]), len(rows[0]))
    columns = [column_of(kind, name, [row[name] for row in rows], style, draw) for name in names]
    if draw.random() < 0.5:
        columns.append(("Mesa", "", ["Etanol"] * len(rows)))
    if any(qualifier for _, qualifier, _ in columns) and draw.random() < 0.4:
        top = [[header for header, _, _ in columns], [qualifier for _, qualifier, _ in columns]]
    else:
        top = [[f"{header} ({qualifier})" if qualifier else header for header, qualifier, _ in columns]]
    if draw.random() < 0.5:
        top = [["Relatório da mesa - março de 2024"], [""], *top]
    body = [list(cells) for cells in zip(*(cells for _, _, cells in columns), strict=True)]
    return names, top, body


def saved(top, body, bottom, style, draw):
    """The file, and how many rows it has."""
    if not style.is_typed:
        lines = [*top, *body, *bottom]
        if style.format_name == "html":
            return workbooks.as_html(lines), len(lines)
        return workbooks.as_csv(lines, draw.choice(";,\t"), draw.choice(["utf-8-sig", "cp1252", "utf-16"])), len(lines)
    sheets = {"Plan1": [*top, *body, *bottom]}
    if draw.random() < 0.4 and not bottom:
        sheets = {"Manhã": [*top, *body[:1]], "Leia-me": [["Preencha uma linha por vez."]], "Tarde": [*top, *body[1:]]}
    return getattr(workbooks, f"as_{style.format_name}")(sheets), sum(map(len, sheets.values()))


def ordinary_file(kind, seed):
    draw = random.Random(f"{kind} {seed}")
    rows = [random_row(kind, index, draw) for index in range(draw.randint(2, 5))]
    plain = facts(kind, workbooks.as_csv([list(rows[0]), *(row.values() for row in rows)], ","))
    assert len(plain) == len(rows)
    style = Style(
        format_name=draw.choice(["csv", "csv", "csv", "html", "xlsx", "strict", "xls", "xlsb", "ods", "xml_2003"]),
        decimal_mark=draw.choice(",."),
        dates=draw.choice(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%m/%d/%Y", "%d de MONTH de %Y", "%d-%b-%Y"]),
        hours_ahead=draw.choice([0, 3]),
    )
    names, top, body = laid_out(kind, rows, style, draw)
    bottom = []
    if kind == "deals" and names[0] != "volume" and draw.random() < 0.5:
        total = ["Total", *[""] * (len(names) - 1)]
        total[names.index("volume")] = style.spelt(sum(row["volume"] for row in rows), draw)
        bottom.append(total)
    if draw.random() < 0.4:
        bottom += [[""], ["Fonte: mesa", "corretoras e usinas"]]
    return plain, top, body, bottom, style, draw


def check_ordinary(kind, seed):
    plain, top, body, bottom, style, draw = ordinary_file(kind, seed)
    content, row_count = saved(top, body, bottom, style, draw)
    assert facts(kind, content) == plain, seed
    account = read(kind, content).account
    assert (account.count(), account.count("used", "converted")) == (row_count, len(body)), seed


def check_damaged(kind, seed):
    """Something happens to the last row that may or may not leave it readable."""
    plain, top, body, _, style, draw = ordinary_file(kind, seed)
    last = body[-1]
    at = draw.randrange(len(last))
    damages = [
        [draw.choice("|;,").join(map(str, last))],
        [*last[:at], "#REF!", *last[at + 1 :]],
        [*last[:at], f"{last[at]}\ufffd", *last[at + 1 :]],
    ]
    if style.format_name == "csv":
        damages = [*damages[:2], last[: max(at, 1)]]
    damaged = draw.choice(damages)
    content, _ = saved(top, [*body[:-1], damaged], [], style, draw)
    try:
        found = facts(kind, content)
    except FileError:
        return
    if kind != "judgements":  # its reason is free text, which is kept as it comes
        assert found == plain, (seed, damaged)
    assert [(fact.key, fact.day) for fact in found] == [(fact.key, fact.day) for fact in plain], seed


@pytest.mark.parametrize("kind", DESK_TABLES)
@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 40), marks=pytest.mark.slow)], ids=["few", "many"])
def test_an_ordinary_file_loads_as_its_plain_form_and_a_damaged_one_does_or_is_refused(kind, seeds):
    for seed in seeds:
        check_ordinary(kind, seed)
        check_damaged(kind, seed)

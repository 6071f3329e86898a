"""The desk's gas contracts: one row for each period of a contract's terms, or for each tranche of that period."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from msgspec.structs import asdict

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError, Problem
from baliza.exact import HUNDRED
from baliza.intake.columns import TargetUnit
from baliza.intake.common_columns import END, NETWORK, NOT_A_PERCENTAGE, START, check_dates, check_within, named
from baliza.intake.declaration import DeskTable
from baliza.intake.parse.qualifiers import NO_QUALIFIERS
from baliza.intake.qualifier_columns import YES_OR_NO
from baliza.intake.reader import Column, Row, Upload, between, choices, read_desk_table
from baliza.messages import Reason, Text, column_name, joined, marked, message
from baliza.pricing.gas.exposure import exposure_notes
from baliza.pricing.gas.terms import stored_contracts, with_mark_kept
from baliza.pricing.model.snapshot import Snapshot
from baliza.records.gas import OPEN_ENDED, Contract, Tranche

_AMOUNTS = ("brent_pct", "henry_hub_pct", "constant_usd_mmbtu", "indexed_brl_m3")
_CALENDAR = ("reset_every", "reset_month", "window_months", "window_lag")
_NONE_IF_ZERO = ("brent_floor", "brent_cap", "take_or_pay_pct", "icms_pct", "pis_cofins_pct")
_OF_WHOLE_CONTRACT = ("network", "end", "volume", *_NONE_IF_ZERO, *_CALENDAR, "cbs_pct", "confidential")
_RESETS_EVERY = (1, 2, 3, 4, 6, 12)  # any other would fall in different months from year to year
# A smaller percentage than these was written as a fraction.
_LEAST_PERCENT = {
    "brent_pct": 1,
    "henry_hub_pct": 2,
    "up_to_pct": 5,
    "take_or_pay_pct": 5,
    "icms_pct": 1,
    "pis_cofins_pct": 1,
    "cbs_pct": Decimal("0.5"),
}
_RANGES = {
    "volume": between(0, 200_000_000),
    "up_to_pct": between(5, 300),
    "brent_floor": between(0, 400),
    "brent_cap": between(0, 400),
    "reset_month": between(1, 12),
    "window_months": between(1, 24),
    "window_lag": between(0, 12),
    "take_or_pay_pct": between(0, 100),
    "icms_pct": between(0, 40),
    "pis_cofins_pct": between(0, 40),
    "cbs_pct": between(0, 40),
}
# Words of a header whose figures would move a price or a bill, in English, Portuguese and Spanish.
_PRICE_TERM = re.compile(
    r"\b(brent|henry|hh|jkm|ttf|nbp|wti|usd|brl|mmbtu|bbl|pct|percent\w*|prices?|preci?os?|slope|factor|fator"
    r"|floor|piso|caps?|ceiling|te(t|ch)o|collar|min|max|m[ai][nx]im\w+|discount|desconto|descuento|rebate"
    r"|premium|premio|prima|spread|adder|adicional|margin|marge[mn]|fees?|taxa|tariff?a?|surcharge|encargos?"
    r"|transport\w*|parcela|molecul\w+|index\w*|indice|inflation|inflacao|escalat\w+|cambio|fx|reset\w*|reajuste"
    r"|window|janela|lag|defasagem|take|top|sop|pay|penal\w+|multa|icms|pis|cofins|cbs|ibs|iss|aliquota|tax\w*)\b"
)
_OVERLAPS = Reason("contract-dates-overlap", "its dates overlap those of the same contract in row {row}")


class _TrancheRow(Contract):
    """A row of the table, which is a whole contract or one of its tranches."""

    up_to_pct: Decimal | None = None
    filled: frozenset[str] = frozenset()  # the price terms that the row gives, even as zero

    @property
    def key(self) -> str:
        return super().key if self.up_to_pct is None else f"{super().key}|{self.up_to_pct}"


def _percent(name: str, *, aliases: str, meaning: str) -> Column:
    return Column(name, "number", aliases=aliases, plausible=_RANGES[name], help=meaning, unit="pct")


def _brent_limit(name: str, *, aliases: str) -> Column:
    return Column(name, "number", aliases=aliases, plausible=_RANGES[name], help="USD/bbl", unit="USD/bbl")


def _months(name: str, *, aliases: str, meaning: str) -> Column:
    return Column(name, "integer", aliases=aliases, help=meaning, unit=TargetUnit("", table_takes=("period",)))


def contract_columns(catalog: Catalog) -> list[Column]:
    return [
        Column(
            "contract",
            "text",
            aliases="contrato, id",
            need="value",
            help=marked("its name; one row for each period of its terms"),
        ),
        NETWORK,
        START._replace(need="value"),
        END._replace(need="header"),
        # Each term's header is required: a misspelt one would otherwise price that term at zero.
        Column(
            "brent_pct",
            "number",
            aliases="brent, pct brent, percentual brent",
            need="header",
            plausible=between(0, 100),
            help=marked("14.4 for 14.4%"),
            unit="pct",
        ),
        Column(
            "henry_hub_pct",
            "number",
            aliases="henry hub, pct henry hub, percentual henry hub",
            need="header",
            plausible=between(0, 300),
            unit="pct",
        ),
        Column(
            "constant_usd_mmbtu",
            "number",
            aliases="constante usd mmbtu, constante, constant",
            need="header",
            plausible=between(-20, 50),
            unit=TargetUnit("USD/MMBtu", is_gas=True, tax_basis="without-taxes"),
            role="price",
        ),
        Column(
            "indexed_brl_m3",
            "number",
            aliases="indexado brl m3, parcela indexada, indexado, indexed",
            need="header",
            plausible=between(0, 20),
            unit=TargetUnit("BRL/m3", is_gas=True, tax_basis="without-taxes"),
            role="price",
        ),
        Column("index", "text", aliases="índice, indexador", choices=choices(igpm="igp-m", ipca="")),
        Column(
            "index_base",
            "month",
            aliases="base do índice, base índice, índice base, mês base, data base",
            help=marked("the month of the indexed part's prices"),
        ),
        Column(
            "volume",
            "number",
            aliases="quantidade, qdc",
            help=marked("its quantity, in m3 a day"),
            unit=TargetUnit("m3", is_gas=True, table_takes=("period",)),
            role="volume",
        ),
        _percent(
            "up_to_pct",
            aliases="até pct, faixa até, limite da faixa, up to",
            meaning=marked("where a tranche ends, in percent of the quantity; one row for each tranche"),
        ),
        _brent_limit("brent_floor", aliases="piso do brent, piso, floor"),
        _brent_limit("brent_cap", aliases="teto do brent, teto, cap, brent ceiling"),
        _months(
            "reset_every",
            aliases="reajuste a cada, periodicidade, meses entre reajustes, months between resets",
            meaning=marked("months between resets; default 3"),
        ),
        _months(
            "reset_month",
            aliases="mês de reajuste",
            meaning=marked("a month in which it resets, from 1 to 12; default 2"),
        ),
        _months(
            "window_months",
            aliases="meses da janela, janela, window",
            meaning=marked("months that a reset averages; default 3"),
        ),
        _months(
            "window_lag",
            aliases="defasagem da janela, defasagem, meses de defasagem, lag months",
            meaning=marked("whole months between window and reset; default 1"),
        ),
        _percent("take_or_pay_pct", aliases="retirada mínima, take or pay", meaning=marked("of the month's quantity")),
        _percent("icms_pct", aliases="alíquota de icms, icms", meaning=marked("inside the price; empty is none")),
        _percent(
            "pis_cofins_pct",
            aliases="alíquota de pis cofins, pis cofins",
            meaning=marked("inside the price, until 2026"),
        ),
        _percent("cbs_pct", aliases="alíquota de cbs, cbs", meaning=marked("added on the net, from 2027")),
        Column(
            "confidential",
            "text",
            aliases="confidencial, sigiloso, sigilo, confidencialidade",
            choices=YES_OR_NO,
            help=marked("yes keeps from viewers any mean of it with under three contracts"),
        ),
    ]


def _check_terms(row: Row) -> None:
    check_dates(row)
    if row.get("volume:stated", NO_QUALIFIERS).period not in ("", "day"):
        raise BadValueError(message("contract-volume-not-daily", "volume must be that of a day"))
    if not any(row[name] for name in _AMOUNTS):
        raise BadValueError(
            message(
                "contract-has-no-price-term",
                "it has no price term; fill in one of {columns}",
                columns=joined(map(column_name, _AMOUNTS)),
            )
        )
    if row["indexed_brl_m3"] and not (row["index"] and row["index_base"]):
        raise BadValueError(
            message(
                "contract-needs-index",
                "an indexed part needs its {index} and {base}",
                index=column_name("index"),
                base=column_name("index_base"),
            )
        )
    for name, least in _LEAST_PERCENT.items():
        if row[name] and row[name] < least:
            raise BadValueError(NOT_A_PERCENTAGE(column=column_name(name), number=row[name], example=Decimal("14.4")))
    for name, bounds in _RANGES.items():
        check_within(row, name, bounds)


def _check_together(row: Row) -> None:
    """Refuses terms of one row that cannot all hold."""
    if row["reset_every"] is not None and row["reset_every"] not in _RESETS_EVERY:
        raise BadValueError(
            message(
                "contract-resets-unevenly",
                "{column} is {number}, which does not divide a year; use one of {choices}",
                column=column_name("reset_every"),
                number=row["reset_every"],
                choices=joined(_RESETS_EVERY),
            )
        )
    if row["brent_floor"] and row["brent_cap"] and row["brent_floor"] > row["brent_cap"]:
        raise BadValueError(
            message(
                "contract-floor-above-cap",
                "its Brent floor, {floor}, is above its cap, {cap}",
                floor=row["brent_floor"],
                cap=row["brent_cap"],
            )
        )
    if row["take_or_pay_pct"] and not row["volume"]:
        raise BadValueError(
            message(
                "contract-take-or-pay-needs-volume",
                "take-or-pay is a share of the daily quantity, and {column} is empty",
                column=column_name("volume"),
            )
        )


def _row_of(row: Row) -> _TrancheRow:
    _check_terms(row)
    _check_together(row)
    return _TrancheRow(
        day=row["start"],
        row=row["row"],
        sheet=row["sheet"],
        contract=named(row, "contract"),
        network=row["network"],
        end=row["end"] or OPEN_ENDED,
        index=row["index"] or "",
        index_base=row["index_base"],
        volume=row["volume"],
        up_to_pct=row["up_to_pct"],
        filled=frozenset(name for name in _AMOUNTS if row[name] is not None),
        cbs_pct=row["cbs_pct"],
        confidential=row["confidential"] == "yes" if row["confidential"] else None,
        **{name: row[name] for name in _CALENDAR},
        **{name: row[name] for name in (*_AMOUNTS, *_NONE_IF_ZERO) if row[name]},
    )


def _by_period(rows: Iterable[_TrancheRow]) -> list[list[_TrancheRow]]:
    """Gathers the rows of each contract and start, from the first tranche. One with no limit is the last."""
    grouped = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.up_to_pct or Decimal("Infinity")):
        grouped[row.contract, row.day].append(row)
    return list(grouped.values())


def _terms_left_empty(rows: list[_TrancheRow]) -> Iterator[Problem]:
    """Yields each tranche that only leaves out terms of another. An empty cell there may mean none, or the same."""
    for row in rows:
        for other in rows:
            empty = [name for name in _AMOUNTS if getattr(other, name) and name not in row.filled]
            has_own_term = any(getattr(row, name) and not getattr(other, name) for name in _AMOUNTS)
            if empty and not has_own_term:
                left_empty = message(
                    "contract-tranche-term-empty",
                    "it leaves {columns} empty, which row {row} of the same contract gives. Repeat it, or write 0",
                    columns=joined(map(column_name, empty)),
                    row=other.row,
                )
                yield Problem(row.row, left_empty)
                break


def _contradictions(rows: list[_TrancheRow]) -> Iterator[Problem]:
    """Yields what cannot hold among the rows of one contract and start."""
    first = rows[0]
    for earlier, row in pairwise(rows):
        if row.up_to_pct == earlier.up_to_pct and row.all_tranches != earlier.all_tranches:
            same_tranche = message(
                "contract-tranche-twice",
                "row {row} gives another price for the same contract and start. Each tranche needs its own {column}",
                row=earlier.row,
                column=column_name("up_to_pct"),
            )
            yield Problem(row.row, same_tranche)
        if differing := [name for name in _OF_WHOLE_CONTRACT if getattr(row, name) != getattr(first, name)]:
            disagree = message(
                "contract-tranches-disagree",
                "it differs in {columns} from row {row}, of the same contract and start. Give each row the same",
                columns=joined(map(column_name, differing)),
                row=first.row,
            )
            yield Problem(row.row, disagree)
    yield from _terms_left_empty(rows)
    if (first.brent_floor or first.brent_cap) and not any(row.brent_pct for row in rows):
        no_brent = message(
            "contract-bounds-no-brent", "it has a Brent floor or cap, and no {column}", column=column_name("brent_pct")
        )
        yield Problem(first.row, no_brent)


def parse_contracts(upload: Upload) -> list[_TrancheRow]:
    rows = read_desk_table(upload, "contracts", contract_columns(upload.catalog), _row_of, term_words=_PRICE_TERM)
    periods = _by_period(rows)
    problems = [problem for period in periods for problem in _contradictions(period)]
    firsts = sorted((period[0] for period in periods), key=lambda row: (row.contract, row.day))
    problems += [
        Problem(later.row, _OVERLAPS(row=earlier.row))
        for earlier, later in pairwise(firsts)
        if earlier.contract == later.contract and later.day <= earlier.end
    ]
    if problems:
        raise FileError(sorted(problems, key=lambda problem: problem.row))
    for *_, last in periods:
        if last.up_to_pct and last.up_to_pct < HUNDRED:
            ends_early = message(
                "contract-last-tranche-ends-early",
                "the last tranche, in row {row}, ends at {limit}% and takes all beyond. A file must give every tranche",
                row=last.row,
                limit=last.up_to_pct,
            )
            upload.account.warn(ends_early)
    return rows


def _contract_of(rows: list[_TrancheRow]) -> Contract:
    """Makes one record of a period's rows, so that a later file replaces its tranches together."""
    terms = asdict(rows[0])
    del terms["up_to_pct"], terms["filled"]
    if len(rows) == 1:
        return Contract(**terms)
    names = Tranche.__struct_fields__
    terms["tranches"] = tuple(Tranche(**{name: getattr(row, name) for name in names}) for row in rows)
    return Contract(**{name: value for name, value in terms.items() if name not in names})


def _contracts_of(rows: Sequence[_TrancheRow]) -> list[Contract]:
    return [_contract_of(period) for period in _by_period(rows)]


def _remarks(catalog: Catalog, snapshot: Snapshot, changed: Sequence[Contract]) -> list[Text]:
    latest = {row.key: row for row in stored_contracts(snapshot)}
    for row in changed:
        latest[row.key] = with_mark_kept(row, [latest[row.key]] if row.key in latest else [])
    return exposure_notes(catalog, list(latest.values()))


CONTRACTS = DeskTable(
    name="contracts",
    title=marked("Gas contracts"),
    parse=parse_contracts,
    fold=_contracts_of,
    remarks=_remarks,
    columns=contract_columns,
    reaches_back=True,  # its terms move earlier days' estimates of the next reset, and displace the examples
)

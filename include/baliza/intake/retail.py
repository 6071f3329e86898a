"""A distributor's retail bands, one row each, as it posts them."""

from collections import defaultdict
from decimal import Decimal
from itertools import pairwise

from baliza.catalog.model import Catalog
from baliza.errors import FileError, Problem
from baliza.exact import ZERO
from baliza.intake.reader import Column, Row, Upload, between, choices, read_table
from baliza.intake.vocabulary import START, named, state_choices
from baliza.records.gas import Band, RetailTariff

_PERIODS = choices(day="daily, dia, diário, diária", week="weekly, semana, semanal", month="monthly, mês, mensal")
_RULES = choices(cascade="cascading, cascata, em cascata", independent="class, classes, independente")
_TAXES = choices(included="yes, com, com impostos, inclusos", excluded="no, sem, sem impostos", without_icms="sem icms")
_GROSS_UPS = choices(joint="conjunto, additive", sequential="sequencial, compound")
_SHARED = ("rule", "band_period", "fixed_period", "taxes", "icms", "pis_cofins", "gross_up")


def retail_columns(catalog: Catalog) -> list[Column]:
    return [
        Column("state", "text", "estado, uf", "value", choices=state_choices(catalog)),
        Column("distributor", "text", "distribuidora, concessionária", "value"),
        START._replace(need="value"),
        Column("rule", "text", "regra, billing", "value", choices=_RULES),
        Column("band_period", "text", "período da faixa, período, period", "value", choices=_PERIODS),
        Column(
            "up_to",
            "number",
            "limite, até, upper limit, limite superior",
            "header",
            between(20, 10**8),
            help="m3, inclusive; empty for the last band",
        ),
        Column("rate", "number", "tarifa, variável, variable", "value", between("0.1", 30), help="BRL/m3"),
        Column(
            "fixed",
            "number",
            "fixo, termo fixo, parcela fixa, fixed fee",
            help="BRL, for a customer who reaches this band",
        ),
        Column("fixed_period", "text", "período do fixo", choices=_PERIODS, help="the bands' period, unless given"),
        Column("taxes", "text", "impostos, tributos", "value", choices=_TAXES, help="what the posted figures hold"),
        Column("icms", "number", "icms pct, alíquota icms", plausible=between(0, 40), help="12 for 12%"),
        Column("pis_cofins", "number", "pis cofins pct", plausible=between(0, 40), help="9.25, unless given"),
        Column("gross_up", "text", "cálculo dos impostos", choices=_GROSS_UPS, help="by the start date, unless given"),
    ]


def _checked(row: Row) -> Row:
    if row["taxes"] != "included" and row["icms"] is None:
        raise ValueError("a table without taxes needs its icms rate")
    for name in ("icms", "pis_cofins"):
        if row[name] and not 1 <= row[name] <= 40:
            raise ValueError(f"{name} is {row[name]}; write a percentage, such as 12 for 12%")
    if (
        not Decimal("0.1") <= row["rate"] <= 30
        or (row["fixed"] or 0) < 0
        or (row["up_to"] is not None and row["up_to"] <= 0)
    ):
        raise ValueError("the rate must be 0.1 to 30 BRL/m3, the limit above zero, and the fixed fee not negative")
    return row | {"distributor": named(row["distributor"], "the distributor")}


def parse_retail_tariffs(upload: Upload) -> list[RetailTariff]:
    tables = defaultdict(list)
    for row in read_table(upload.content, retail_columns(upload.catalog), _checked):
        tables[row["state"], row["distributor"], row["start"]].append(row)
    tariffs, problems = [], []
    for (state, distributor, start), rows in tables.items():
        rows.sort(key=lambda row: (row["up_to"] is None, row["up_to"]))
        for earlier, later in pairwise(rows):
            if earlier["up_to"] == later["up_to"]:
                problems.append(Problem(later["row"], f"it has the same upper limit as row {earlier['row']}"))
            if differing := [name for name in _SHARED if earlier[name] != later[name]]:
                problems.append(
                    Problem(later["row"], f"its {differing[0]} differs from row {earlier['row']} of the same table")
                )
        first = rows[0]
        tariffs.append(
            RetailTariff(
                day=start,
                row=first["row"],
                state=state,
                distributor=distributor,
                rule=first["rule"],
                band_period=first["band_period"],
                fixed_period=first["fixed_period"] or first["band_period"],
                taxes=first["taxes"],
                icms=first["icms"] or ZERO,
                pis_cofins=first["pis_cofins"],
                gross_up=first["gross_up"] or "",
                bands=tuple(Band(row["rate"], row["up_to"], row["fixed"] or ZERO) for row in rows),
            )
        )
    if problems:
        raise FileError(problems)
    return tariffs

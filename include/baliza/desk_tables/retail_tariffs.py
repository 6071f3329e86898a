"""A distributor's retail bands, one row each, as it posts them."""

from collections import defaultdict
from decimal import Decimal
from itertools import pairwise

from baliza.catalog.model import Catalog
from baliza.errors import BadValueError, FileError, Problem
from baliza.exact import ZERO
from baliza.intake.columns import TargetUnit, choice_name
from baliza.intake.common_columns import END, NOT_A_PERCENTAGE, START, check_dates, named, state_choices
from baliza.intake.declaration import DeskTable
from baliza.intake.parse.qualifiers import NO_QUALIFIERS, qualifier_text
from baliza.intake.reader import Column, Row, Upload, between, choices, read_desk_table
from baliza.messages import column_name, marked, message
from baliza.records.gas import Band, RetailTariff

_PERIODS = choices(
    day="daily, dia, diário, diária", week="weekly, semana, semanal", month="monthly, mês, mensal, mensual"
)
_RULES = choices(
    cascade="cascading, cascata, em cascata, cascada", independent="class, classes, independente, independiente"
)
_TAXES = choices(
    included="yes, com, com impostos, inclusos, con impuestos, with taxes",
    excluded="no, sem, sem impostos, sin impuestos, without taxes",
    without_icms="sem icms, sin icms, ex icms",
)
_GROSS_UPS = choices(joint="conjunto, additive", sequential="sequencial, compound")
_SHARED = ("rule", "band_period", "fixed_period", "taxes", "icms", "pis_cofins", "cbs", "gross_up", "end")
_STATED_TAXES = {"with-taxes": "included", "with-icms": "included", "without-taxes": "excluded"}


def retail_columns(catalog: Catalog) -> list[Column]:
    return [
        Column("state", "text", aliases="estado, uf", need="value", choices=state_choices(catalog)),
        Column("distributor", "text", aliases="distribuidora, concessionária", need="value"),
        START._replace(need="value"),
        END._replace(
            aliases="fim, data fim, término, end date", help=marked("last day in force; 400 days on, unless given")
        ),
        Column("rule", "text", aliases="regra, billing", need="value", choices=_RULES),
        Column("band_period", "text", aliases="período da faixa, período, period", need="value", choices=_PERIODS),
        Column(
            "up_to",
            "number",
            aliases="limite, até, upper limit, limite superior",
            need="header",
            plausible=between(20, 10**8),
            help=marked("m3, inclusive; empty for the last band"),
            unit=TargetUnit("m3", is_gas=True, table_takes=("period",)),
            role="volume",
        ),
        Column(
            "rate",
            "number",
            aliases="tarifa, variável, variable",
            need="value",
            plausible=between("0.1", 30),
            help="BRL/m3",
            unit=TargetUnit("BRL/m3", is_gas=True, table_takes=("tax_basis",)),
            role="price",
        ),
        Column(
            "fixed",
            "number",
            aliases="fixo, termo fixo, parcela fixa, fixed fee",
            help=marked("BRL, for a customer who reaches this band"),
            unit=TargetUnit("BRL", table_takes=("period", "tax_basis")),
        ),
        Column(
            "fixed_period",
            "text",
            aliases="período do fixo",
            choices=_PERIODS,
            help=marked("the bands' period, unless given"),
        ),
        Column(
            "taxes",
            "text",
            aliases="impostos, tributos, impuestos",
            need="value",
            choices=_TAXES,
            help=marked("what the posted figures hold"),
        ),
        Column(
            "icms",
            "number",
            aliases="icms pct, alíquota icms",
            plausible=between(0, 40),
            help=marked("12 for 12%"),
            unit="pct",
        ),
        Column(
            "pis_cofins",
            "number",
            aliases="pis cofins pct",
            plausible=between(0, 40),
            help=marked("9.25, unless given"),
            unit="pct",
        ),
        Column(
            "cbs",
            "number",
            aliases="cbs pct, alíquota cbs",
            plausible=between(0, 40),
            help=marked("from 2027, in place of pis_cofins"),
            unit="pct",
        ),
        Column(
            "gross_up",
            "text",
            aliases="cálculo dos impostos",
            choices=_GROSS_UPS,
            help=marked("by the start date, unless given"),
        ),
    ]


def _check_stated(row: Row) -> None:
    """Refuses a row whose own columns contradict the tax basis or period in a header."""
    for name in ("rate", "fixed"):
        basis = row.get(f"{name}:stated", NO_QUALIFIERS).tax_basis
        if basis and _STATED_TAXES.get(basis, basis) != row["taxes"]:
            raise BadValueError(
                message(
                    "band-taxes-disagree",
                    "{column} is stated as {stated}, and {other} says {says}",
                    column=column_name(name),
                    stated=qualifier_text(basis),
                    other=column_name("taxes"),
                    says=choice_name(row["taxes"]),
                )
            )
    for name, column in (("up_to", "band_period"), ("fixed", "fixed_period")):
        period = row.get(f"{name}:stated", NO_QUALIFIERS).period
        if period and row[column] not in (None, period):
            raise BadValueError(
                message(
                    "band-periods-disagree",
                    "{column} is stated for each {stated}, and {other} says {says}",
                    column=column_name(name),
                    stated=qualifier_text(period),
                    other=column_name(column),
                    says=qualifier_text(row[column]),
                )
            )


def _checked(row: Row) -> Row:
    check_dates(row)
    _check_stated(row)
    row["fixed_period"] = row["fixed_period"] or row.get("fixed:stated", NO_QUALIFIERS).period or None
    if row["taxes"] != "included" and row["icms"] is None:
        raise BadValueError(message("band-needs-icms", "a table without taxes needs its icms rate"))
    for name in ("icms", "pis_cofins", "cbs"):
        if row[name] and not 1 <= row[name] <= 40:
            raise BadValueError(NOT_A_PERCENTAGE(column=column_name(name), number=row[name], example=12))
    if (
        not Decimal("0.1") <= row["rate"] <= 30
        or (row["fixed"] or 0) < 0
        or (row["up_to"] is not None and row["up_to"] <= 0)
    ):
        raise BadValueError(
            message(
                "band-out-of-range",
                "the rate must be 0.1 to 30 BRL/m3, the limit above zero, and the fixed fee not negative",
            )
        )
    return row | {"distributor": named(row, "distributor")}


def _band_problems(rows: list[Row]) -> list[Problem]:
    """Finds the bands of one posted table that contradict each other. `rows` are in order of their limits."""
    problems = []
    for earlier, later in pairwise(rows):
        if earlier["up_to"] == later["up_to"]:
            cause = message("band-limit-repeated", "it has the same upper limit as row {row}", row=earlier["row"])
            problems.append(Problem(later["row"], cause))
        if differing := [name for name in _SHARED if earlier[name] != later[name]]:
            cause = message(
                "band-differs-from-its-table",
                "its {column} differs from row {row} of the same table",
                column=column_name(differing[0]),
                row=earlier["row"],
            )
            problems.append(Problem(later["row"], cause))
    return problems


def _tariff_of(rows: list[Row]) -> RetailTariff:
    first = rows[0]
    return RetailTariff(
        day=first["start"],
        row=first["row"],
        sheet=first["sheet"],
        state=first["state"],
        distributor=first["distributor"],
        rule=first["rule"],
        band_period=first["band_period"],
        fixed_period=first["fixed_period"] or first["band_period"],
        taxes=first["taxes"],
        icms=first["icms"] or ZERO,
        pis_cofins=first["pis_cofins"],
        cbs=first["cbs"],
        end=first["end"],
        gross_up=first["gross_up"] or "",
        bands=tuple(Band(row["rate"], row["up_to"], row["fixed"] or ZERO) for row in rows),
    )


def parse_retail_tariffs(upload: Upload) -> list[RetailTariff]:
    """Reads the bands, and makes one tariff for each state, distributor and start date."""
    tables = defaultdict(list)
    for row in read_desk_table(upload, "retail-tariffs", retail_columns(upload.catalog), _checked):
        tables[row["state"], row["distributor"], row["start"]].append(row)
    problems = []
    for rows in tables.values():
        rows.sort(key=lambda row: (row["up_to"] is None, row["up_to"]))
        problems += _band_problems(rows)
    if problems:
        raise FileError(problems)
    return [_tariff_of(rows) for rows in tables.values()]


RETAIL_TARIFFS = DeskTable(
    name="retail-tariffs",
    title=marked("Distributors' retail bands"),
    parse=parse_retail_tariffs,
    columns=retail_columns,
)

"""ANP's monthly sales prices beside the billed prices, with a bridge for transport and taxes."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import month_end, month_name, months_between
from baliza.catalog.model import Catalog
from baliza.catalog.rates import rate_on
from baliza.exact import HUNDRED, ZERO, exact_arithmetic, mean, rounded
from baliza.messages import Text, joined, message
from baliza.pricing.gas.taxes import PIS_COFINS, grossed_up, usual_gross_up
from baliza.records.benchmarks import Observation
from baliza.store import prices
from baliza.store.prices import Price, Selection
from baliza.workspace import Workspace

REGIONS = {"tag": "Norte-Nordeste", "nts": "Sudeste", "tbg": "Sul-Centro-Oeste"}
_CAVEAT = message(
    "anp-check-caveat",
    "ANP's prices include taxes, and Baliza's billed prices do not. ANP's regions only approximate the networks.",
)


class BilledAgainstAnp(NamedTuple):
    month: str
    network: str
    billed_brl_mmbtu: Decimal | None  # the month's mean, without taxes
    anp_region: str
    anp_with_taxes_brl_mmbtu: Decimal | None
    flags: str
    gap_pct: Decimal | None = None  # of the billed price, on ANP's
    transport_brl_mmbtu: Decimal | None = None
    taxes_brl_mmbtu: Decimal | None = None
    bridged_brl_mmbtu: Decimal | None = None  # the billed price, with that transport and those taxes
    bridged_gap_pct: Decimal | None = None


def assumptions(catalog: Catalog, day: date) -> list[Text]:
    """States what the comparison and its bridge assume on a day."""
    tariffs = [joined([network.upper(), _transport(catalog, network, day)], " ") for network in REGIONS]
    transport = message(
        "anp-check-transport",
        "The bridge assumes transport of one entry and one exit, in BRL/MMBtu: {tariffs}."
        " It takes a contract's indexed part for transport, and adds only the rest.",
        tariffs=joined(tariffs, "; "),
    )
    taxes = message(
        "anp-check-taxes",
        "It assumes ICMS of {icms}% in every state, and the federal tax of each month, added as for retail tariffs."
        " A month whose federal tax is not known goes without it, flagged partial.",
        icms=catalog.number("gas.bridge.icms", day),
    )
    return [_CAVEAT, transport, taxes]


def _transport(catalog: Catalog, network: str, day: date) -> Decimal:
    return catalog.number(f"gas.bridge.transport.{network}", day)


def _with_taxes(catalog: Catalog, net: Decimal, month: date) -> Decimal:
    icms = catalog.number("gas.bridge.icms", month)
    federal = rate_on(catalog, PIS_COFINS, month)
    rule = usual_gross_up(catalog, month)
    return grossed_up(net, rule, icms_pct=icms, federal_pct=federal.value if federal else ZERO)


def _mean_per_mmbtu(catalog: Catalog, days: list[Price], field: str, month: date) -> Decimal | None:
    values = [row.value for row in days if row.field == field and row.value is not None]
    return rounded(mean(values) * catalog.number("gas.m3-per-mmbtu", month), 2) if values else None


def _gap(ours: Decimal, theirs: Decimal | None) -> Decimal | None:
    return rounded((ours / theirs - 1) * HUNDRED, 1) if theirs else None


def _compared(
    catalog: Catalog, network: str, month: date, *, days: list[Price], anp: Decimal | None, is_simulated: bool
) -> BilledAgainstAnp:
    billed = _mean_per_mmbtu(catalog, days, "value", month)
    flags = {flag for row in days for flag in row.flags.split(";") if flag}
    if is_simulated:
        flags.add("simulated")
    federal = rate_on(catalog, PIS_COFINS, month)
    if federal and federal.certainty == "unknown":
        flags.add("partial")
    row = BilledAgainstAnp(month_name(month), network.upper(), billed, REGIONS[network], anp, ";".join(sorted(flags)))
    molecule = _mean_per_mmbtu(catalog, days, "molecule", month)
    if billed is None or molecule is None:
        return row
    transport = rounded(max(_transport(catalog, network, month) - (billed - molecule), ZERO), 2)
    bridged = rounded(_with_taxes(catalog, billed + transport, month), 2)
    return row._replace(
        gap_pct=_gap(billed, anp),
        transport_brl_mmbtu=transport,
        taxes_brl_mmbtu=bridged - billed - transport,
        bridged_brl_mmbtu=bridged,
        bridged_gap_pct=_gap(bridged, anp),
    )


def compare(workspace: Workspace, first: date, last: date) -> list[BilledAgainstAnp]:
    """Each network's mean billed price by month, beside ANP's non-thermal sales to distributors and free consumers."""
    first, last = first.replace(day=1), month_end(last)
    snapshot, rows = workspace.snapshot(first, last), []
    for network, region in REGIONS.items():
        billed = list(prices.latest(workspace.database, Selection(f"gas.billed.{network}", first, last, unit="BRL/m3")))
        for month in months_between(first, last):
            days = [row for row in billed if month <= row.date <= month_end(month)]
            found = snapshot.on(Observation, f"anp.distributors.nao-termico.{region.lower()}", month)
            if days or found:
                anp = found[0].value if found else None
                with exact_arithmetic():
                    row = _compared(
                        workspace.catalog, network, month, days=days, anp=anp, is_simulated=snapshot.simulated
                    )
                rows.append(row)
    return sorted(rows, key=lambda row: row.month)

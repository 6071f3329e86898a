"""ANP's monthly sales prices beside the billed prices."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import add_months, month_end, month_name
from baliza.exact import exact_arithmetic, mean, rounded
from baliza.messages import message
from baliza.records.benchmarks import Observation
from baliza.store import prices
from baliza.store.prices import Price, Selection
from baliza.workspace import Workspace

CAVEAT = message(
    "anp-check-caveat",
    "ANP's prices include taxes, and Baliza's billed prices do not. ANP's regions only approximate the networks.",
)
REGIONS = {"tag": "Norte-Nordeste", "nts": "Sudeste", "tbg": "Sul-Centro-Oeste"}


class BilledAgainstAnp(NamedTuple):
    month: str
    network: str
    billed_brl_mmbtu: Decimal | None  # the month's mean, without taxes
    anp_region: str
    anp_with_taxes_brl_mmbtu: Decimal | None
    flags: str


def _mean_per_mmbtu(workspace: Workspace, billed: list[Price], month: date) -> Decimal | None:
    values = [row.value for row in billed if row.value is not None]
    if not values:
        return None
    with exact_arithmetic():
        return rounded(mean(values) * workspace.catalog.number("gas.m3-per-mmbtu", month), 2)


def compare(workspace: Workspace, first: date, last: date) -> list[BilledAgainstAnp]:
    """Each network's mean billed price by month, beside ANP's non-thermal sales to distributors and free consumers."""
    first, last = first.replace(day=1), month_end(last)
    snapshot, rows = workspace.snapshot(first, last), []
    for network, region in REGIONS.items():
        selection = Selection(f"gas.billed.{network}", first, last, unit="BRL/m3")
        billed = [row for row in prices.latest(workspace.database, selection) if row.field == "value"]
        month = first
        while month <= last:
            days = [row for row in billed if month <= row.date <= month_end(month)]
            anp = snapshot.on(Observation, f"anp.distributors.nao-termico.{region.lower()}", month)
            if days or anp:
                flags = {flag for row in days for flag in row.flags.split(";") if flag}
                if snapshot.simulated:
                    flags.add("simulated")
                comparison = BilledAgainstAnp(
                    month=month_name(month),
                    network=network.upper(),
                    billed_brl_mmbtu=_mean_per_mmbtu(workspace, days, month),
                    anp_region=region,
                    anp_with_taxes_brl_mmbtu=anp[0].value if anp else None,
                    flags=";".join(sorted(flags)),
                )
                rows.append(comparison)
            month = add_months(month, 1)
    return sorted(rows, key=lambda row: row.month)

"""ANP's monthly sales prices beside the billed prices."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import add_months, month_end, month_name
from baliza.exact import exact_arithmetic, mean, rounded
from baliza.records.benchmarks import Observation
from baliza.store import prices
from baliza.store.prices import Selection
from baliza.workspace import Workspace

CAVEAT = "ANP's prices include taxes, and Baliza's billed prices do not. ANP's regions only approximate the networks."
REGIONS = {"tag": "Norte-Nordeste", "nts": "Sudeste", "tbg": "Sul-Centro-Oeste"}


class Comparison(NamedTuple):
    month: str
    network: str
    billed_brl_mmbtu: Decimal | None  # the month's mean, without taxes
    anp_region: str
    anp_with_taxes_brl_mmbtu: Decimal | None
    flags: str


def compare(workspace: Workspace, first: date, last: date) -> list[Comparison]:
    """Against ANP's non-thermal sales to distributors and free consumers."""
    first, last = first.replace(day=1), month_end(last)
    snapshot, rows = workspace.snapshot(first, last), []
    for network, region in REGIONS.items():
        selection = Selection(f"gas.billed.{network}", first, last, unit="BRL/m3")
        billed = [row for row in prices.latest(workspace.database, selection) if row.field == "value"]
        month = first
        while month <= last:
            days = [row for row in billed if month <= row.date <= month_end(month)]
            anp = snapshot.on(Observation, f"anp.distributors.nao-termico.{region.lower()}", month)
            with exact_arithmetic():
                own = (
                    rounded(
                        mean([row.value or Decimal(0) for row in days])
                        * workspace.catalog.number("gas.m3-per-mmbtu", month),
                        2,
                    )
                    if days
                    else None
                )
            if days or anp:
                flags = {flag for row in days for flag in row.flags.split(";") if flag} | (
                    {"simulated"} if snapshot.simulated else set()
                )
                rows.append(
                    Comparison(
                        month_name(month),
                        network.upper(),
                        own,
                        region,
                        anp[0].value if anp else None,
                        ";".join(sorted(flags)),
                    )
                )
            month = add_months(month, 1)
    return sorted(rows, key=lambda row: row.month)

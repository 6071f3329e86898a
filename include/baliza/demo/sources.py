"""Which sources the demo simulates. The demo switches off every other source."""

import json

from baliza.demo.market import Routes
from baliza.demo.simulations import (
    anp_gas,
    anp_prices,
    b3,
    bcb,
    capacity_portal,
    ccee,
    fred_eia,
    ons,
    petrobras,
    refiners,
)
from baliza.kinds import KINDS

SIMULATIONS: dict[str, Routes] = {
    "ptax": bcb.PTAX,
    "ptax-sgs": bcb.DOLLAR,
    "igpm": bcb.INDEX,
    "ipca": bcb.INDEX,
    "igpm-ipeadata": bcb.IPEADATA,
    "ipca-ipeadata": bcb.IPEADATA,
    "pld": ccee.PLD,
    "cvu": ons.CVU,
    "dispatch": ons.DISPATCH,
    "capacity": ons.CAPACITY,
    "petrobras": petrobras.PETROBRAS,
    "acelen": refiners.ACELEN,
    "ream": refiners.REAM,
    "transport": capacity_portal.TRANSPORT,
    "fred": fred_eia.FRED,
    "eia": fred_eia.EIA,
    "eia-outlook": fred_eia.OUTLOOK,
    "anp-gas": anp_gas.ANP_GAS,
    "cbio": b3.CBIO,
    "anp-parity": anp_prices.PARITY,
    "anp-producer": anp_prices.PRODUCER,
    "anp-pump": anp_prices.PUMP,
    "cepea": {},  # these two come through the inbox
    "epa-rin": {},
}


def leaving_out_unsimulated() -> bytes:
    """Returns the lines of a catalog override that switch off each source with no simulation."""
    left_out = [name for name, kind in KINDS.items() if not kind.is_desk_table and name not in SIMULATIONS]
    if not left_out:
        return b""
    switches = {name: {"enabled": False} for name in left_out}
    return f"# These sources have no simulation.\nsources: {json.dumps(switches)}\n".encode()  # not shown

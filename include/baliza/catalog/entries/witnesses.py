"""Pairs of the desk's prices and the public references that they are compared with."""

from collections.abc import Collection, Mapping

from baliza.catalog.entries.common import Entry, SeriesName, entry_error
from baliza.catalog.entries.formulas import Constant
from baliza.messages import joined
from baliza.names import unknown


class Witness(Entry, frozen=True, kw_only=True):
    """Pairs some prices with a reference, and names the constants of the taxes inside each."""

    series: tuple[str, ...]  # names of prices or quotes; * stands for one part of a name
    reference: SeriesName
    age_days: int  # an older reference counts as missing
    periods: str = ""  # a roll, whose front period is the one compared
    price_taxes: tuple[str, ...] = ()  # in the price alone
    reference_taxes: tuple[str, ...] = ()  # in the reference alone
    shared_taxes: tuple[str, ...] = ()  # in both


def verify_witnesses(
    witnesses: Mapping[str, Witness], constants: Mapping[str, Constant], rolls: Collection[str]
) -> None:
    rates = [name for name, constant in constants.items() if constant.values]
    for name, witness in witnesses.items():
        entry = joined(["witnesses", name], ": ")
        if witness.periods and witness.periods not in rolls:
            raise entry_error(entry, unknown("roll", witness.periods, rolls))
        for tax in (*witness.price_taxes, *witness.reference_taxes, *witness.shared_taxes):
            if tax not in rates:
                raise entry_error(entry, unknown("constant", tax, rates))

"""Units as products of symbols, so that a formula's units can be checked."""

from collections import Counter

Unit = frozenset[tuple[str, int]]


def _from(powers: Counter[str]) -> Unit:
    return frozenset((symbol, power) for symbol, power in powers.items() if power and symbol not in ("", "1"))


def parse_unit(text: str) -> Unit:
    """'USc*t/gal*USD' is cents times tonnes, over gallons times dollars."""
    above, _, below = text.partition("/")
    powers = Counter(above.split("*"))
    powers.subtract(below.split("*"))
    return _from(powers)


def combine(left: Unit, right: Unit, sign: int) -> Unit:
    """The unit of a product (sign 1) or a quotient (sign -1)."""
    powers = Counter(dict(left))
    powers.update({symbol: sign * power for symbol, power in right})
    return _from(powers)


def unit_text(unit: Unit) -> str:
    above = "*".join(symbol for symbol, power in sorted(unit) for _ in range(power))
    below = "*".join(symbol for symbol, power in sorted(unit) for _ in range(-power))
    if below:
        return f"{above or 1}/{below}"
    return above or "a plain number"

"""Exact decimal arithmetic and the one rounding rule."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext

ZERO = Decimal(0)
HUNDRED = Decimal(100)

_CONTEXT = Context(prec=60, rounding=ROUND_HALF_UP)
_GUARD = Decimal("1e-40")
_STEPS = [Decimal(1).scaleb(-places) for places in range(21)]


def exact_arithmetic() -> AbstractContextManager[Context]:
    return localcontext(_CONTEXT)


def rounded(value: Decimal, places: int) -> Decimal:
    """Round half away from zero.

    A quotient is cut at 60 digits, so an exact tie such as 1/3 x 1.5 can arrive as 0.4999...9.
    Rounding at the 40th decimal first puts it back on the tie.
    """
    result = _CONTEXT.quantize(_CONTEXT.quantize(value, _GUARD), _STEPS[places])
    return result if result else result.copy_abs()


def trimmed(value: Decimal) -> Decimal:
    """Drop trailing zeros, so that a number is stored alike however it was spelt."""
    return Decimal(format(value.normalize(_CONTEXT), "f")) if value else ZERO


def places_of(value: Decimal) -> int:
    return max(0, -int(value.as_tuple().exponent))


def mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, ZERO) / len(values)

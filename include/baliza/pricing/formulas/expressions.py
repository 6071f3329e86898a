"""Catalog formulas: + - * / and brackets over {operands} and numbers, with a check of their units.

The text is parsed into a tree and interpreted. It is never compiled or run as Python.
"""

import ast
import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from baliza.errors import BadValueError
from baliza.messages import Reason, Text, message

Unit = frozenset[tuple[str, int]]
_MAX_LENGTH = 2000
_BRACES = re.compile(r"\{([^{}]*)\}")
_NUMBER = r"\d+(?:\.\d+)?"
_QUANTITY = re.compile(rf"(?P<number>{_NUMBER}) (?P<unit>\S+)")
_OUTSIDE_BRACES = re.compile(r"[\d\s.+\-*/()]*")
_OPERATORS: dict[type, Callable[[Any, Any], Decimal]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
Evaluate = Callable[[Sequence[Decimal]], Decimal]
_NOT_ARITHMETIC = Reason("formula-not-arithmetic", "a formula holds only numbers, {{references}}, + - * / and brackets")
_UNREADABLE = Reason("formula-unreadable", "cannot read the formula {formula!r}")
_WRONG_UNIT = Reason("formula-gives-wrong-unit", "mismatched units: the formula gives {found}, not {wanted}")
_UNITS_DO_NOT_ADD = Reason("formula-adds-unlike-units", "mismatched units: cannot add or subtract {left} and {right}")


def _unit_from(powers: Counter[str]) -> Unit:
    return frozenset((symbol, power) for symbol, power in powers.items() if power and symbol not in ("", "1"))


def _parse_unit(text: str) -> Unit:
    """Parses a unit: 'USc*t/gal*USD' is cents times tonnes, over gallons times dollars."""
    above, _, below = text.partition("/")
    powers = Counter(above.split("*"))
    powers.subtract(below.split("*"))
    return _unit_from(powers)


def _combined(left: Unit, right: Unit, sign: int) -> Unit:
    """Returns the unit of a product (sign 1) or a quotient (sign -1)."""
    powers = Counter(dict(left))
    powers.update({symbol: sign * power for symbol, power in right})
    return _unit_from(powers)


def _unit_text(unit: Unit) -> Text:
    above = "*".join(symbol for symbol, power in sorted(unit) for _ in range(power))
    below = "*".join(symbol for symbol, power in sorted(unit) for _ in range(-power))
    if below:
        return f"{above or 1}/{below}"
    return above or message("unit-of-plain-number", "a plain number")


class Expression:
    """A parsed formula whose units are checked. `unit_of` gives an operand's unit, or raises ValueError."""

    def __init__(self, text: str, unit: str, unit_of: Callable[[str], str]) -> None:
        text = " ".join(text.split())
        if len(text) > _MAX_LENGTH or not _OUTSIDE_BRACES.fullmatch(_BRACES.sub("", text)):
            raise BadValueError(_NOT_ARITHMETIC())
        self.operands: list[str] = []
        self._leaves: list[tuple[Evaluate, Unit]] = []
        self.template = _BRACES.sub(self._placeholder, text)
        try:
            self._text = _BRACES.sub(lambda match: self._leaf(match[1].strip(), unit_of), text)
            self.evaluate, found = self._node(ast.parse(self._text, mode="eval").body)
        except (SyntaxError, RecursionError, MemoryError) as error:
            raise BadValueError(_UNREADABLE(formula=text)) from error
        if found != _parse_unit(unit):
            raise BadValueError(_WRONG_UNIT(found=_unit_text(found), wanted=unit))

    def _placeholder(self, match: re.Match[str]) -> str:
        """Returns the text that replaces a {...} in the formula that readers see."""
        operand = match[1].strip()
        if quantity := _QUANTITY.fullmatch(operand):
            return quantity["number"]
        if operand not in self.operands:
            self.operands.append(operand)
        return f"{{{self.operands.index(operand)}}}"

    def _leaf(self, operand: str, unit_of: Callable[[str], str]) -> str:
        """Records a {...}, and returns the Python name that stands for it while the formula is parsed."""
        if quantity := _QUANTITY.fullmatch(operand):
            self._leaves.append((_constant(quantity["number"]), _parse_unit(quantity["unit"])))
        else:
            self._leaves.append((operator.itemgetter(self.operands.index(operand)), _parse_unit(unit_of(operand))))
        return f"(_{len(self._leaves) - 1})"

    def _node(self, node: ast.expr) -> tuple[Evaluate, Unit]:
        if isinstance(node, ast.Name):
            return self._leaves[int(node.id[1:])]
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            return _constant(self._text[node.col_offset : node.end_col_offset]), frozenset()
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            inner, unit = self._node(node.operand)
            return lambda values: -inner(values), unit
        if not (isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS):
            raise SyntaxError
        left, unit = self._node(node.left)
        right, right_unit = self._node(node.right)
        if isinstance(node.op, ast.Mult | ast.Div):
            unit = _combined(unit, right_unit, 1 if isinstance(node.op, ast.Mult) else -1)
        elif unit != right_unit:
            raise BadValueError(_UNITS_DO_NOT_ADD(left=_unit_text(unit), right=_unit_text(right_unit)))
        apply = _OPERATORS[type(node.op)]
        return lambda values: apply(left(values), right(values)), unit


def _constant(text: str) -> Evaluate:
    value = Decimal(text)
    return lambda _: value

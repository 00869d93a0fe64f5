"""The text of an expression, with no more brackets than it needs."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from .refusal import Refusal

# The program's own limit. Functions that call each other could otherwise fill the memory.
LONGEST = 100_000


class Binding(IntEnum):
    """How tightly the outermost operator holds its operands."""

    LOGIC = 0
    SUM = 1
    SIGNED = 2  # a product that starts with a minus
    PRODUCT = 3
    POWER = 4
    ATOM = 5


@dataclass(frozen=True)
class Formula:
    text: str
    binding: Binding = Binding.ATOM

    def __post_init__(self) -> None:
        if len(self.text) > LONGEST:
            raise Refusal(f"written out, a formula has more than {LONGEST} characters")

    def within(self, binding: int) -> str:
        """The text, for a place that needs at least this binding."""
        return self.text if self.binding >= binding else f"({self.text})"

    def names(self) -> list[str]:
        return re.findall(r"(?<![\w.])[A-Za-z]\w*\b(?!\()", self.text)


ZERO = Formula("0")
ONE = Formula("1")
UNDEFINED = Formula("0/0", Binding.PRODUCT)


def number(value: float) -> Formula:
    if math.isnan(value):
        return UNDEFINED
    if value < 0:
        return negative(number(-value))
    if math.isinf(value):
        return Formula("1/0", Binding.PRODUCT)
    return Formula(repr(abs(float(value))).removesuffix(".0"))


def call(function: str, *arguments: Formula) -> Formula:
    return Formula(f"{function}({', '.join(argument.text for argument in arguments)})")


def negative(value: Formula) -> Formula:
    return Formula(f"-{value.within(Binding.PRODUCT)}", Binding.SIGNED)


def difference(first: Formula, second: Formula) -> Formula:
    if first == ZERO:
        return negative(second)
    return Formula(f"{first.within(Binding.SUM)} - {second.within(Binding.PRODUCT)}", Binding.SUM)


def total(*terms: Formula) -> Formula:
    kept = [term for term in terms if term != ZERO] or [ZERO]
    if len(kept) == 1:
        return kept[0]
    text = kept[0].within(Binding.SUM)
    for term in kept[1:]:
        added = term.within(Binding.SUM)
        text += f" - {added[1:]}" if added.startswith("-") else f" + {added}"
    return Formula(text, Binding.SUM)


def _continued(first: Formula, rest: str) -> Formula:
    """A product or quotient, whose first factor may keep its sign without brackets."""
    binding = Binding.SIGNED if first.binding == Binding.SIGNED else Binding.PRODUCT
    return Formula(first.within(binding) + rest, binding)


def product(*factors: Formula) -> Formula:
    first, *others = [factor for factor in factors if factor != ONE] or [ONE]
    rest = "".join(f"*{factor.within(Binding.PRODUCT)}" for factor in others)
    return _continued(first, rest) if rest else first


def ratio(top: Formula, bottom: Formula) -> Formula:
    return top if bottom == ONE else _continued(top, f"/{bottom.within(Binding.POWER)}")


def power(base: Formula, exponent: Formula) -> Formula:
    return Formula(f"{base.within(Binding.ATOM)}^{exponent.within(Binding.ATOM)}", Binding.POWER)


def condition(operator: str, operands: Sequence[Formula]) -> Formula:
    """A comparison, or operands that are joined by && or ||."""
    return Formula(f" {operator} ".join(operand.within(Binding.SUM) for operand in operands),
                   Binding.LOGIC)

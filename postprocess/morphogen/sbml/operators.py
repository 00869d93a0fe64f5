"""Each operator and function of SBML's MathML, in terms of those that our expressions have."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial, reduce

from .formula import (ONE, UNDEFINED, ZERO, Binding, Formula, call, condition, difference, negative,
                      number, power, product, ratio, total)

Operator = Callable[..., Formula]


def _minus(first: Formula, second: Formula | None = None) -> Formula:
    return negative(first) if second is None else difference(first, second)


def _root(degree: Formula, value: Formula) -> Formula:
    if degree.text == "2":
        return call("sqrt", value)
    exponent = ratio(ONE, degree)
    if degree.text.isdigit() and int(degree.text) % 2 == 1:  # a negative value has such a root
        return product(call("sign", value), power(call("abs", value), exponent))
    return power(value, exponent)


def _log(base: Formula, value: Formula) -> Formula:
    if base.text in ("2", "10"):
        return call(f"log{base.text}", value)
    return ratio(call("ln", value), call("ln", base))


def _factorial(value: Formula) -> Formula:
    """Stirling's series, rounded. It is exact up to 13!, and then right to eleven digits."""
    if value.text.isdigit() and int(value.text) <= 170:
        return number(math.factorial(int(value.text)))
    n = value.within(Binding.ATOM)
    series = Formula(f"rint(sqrt(2*pi*{n})*exp({n}*(ln({n}) - 1)"
                     f" + 1/(12*{n}) - 1/(360*{n}^3) + 1/(1260*{n}^5)))")
    is_whole = condition("==", [value, call("floor", value)])
    return _piecewise(ONE, condition("==", [value, ZERO]), series, is_whole)


def _quotient(top: Formula, bottom: Formula) -> Formula:
    """Rounded towards zero."""
    exact = ratio(top, bottom)
    return product(call("sign", exact), call("floor", call("abs", exact)))


def _remainder(top: Formula, bottom: Formula) -> Formula:
    """It has the sign of the top, whereas our mod has that of the bottom."""
    return product(call("sign", top), call("mod", call("abs", top), call("abs", bottom)))


def _piecewise(*parts: Formula) -> Formula:
    """Pairs of a value and its condition, and then perhaps a value for all other cases."""
    result = parts[-1] if len(parts) % 2 == 1 else UNDEFINED
    for value, applies in reversed(list(zip(parts[::2], parts[1::2]))):
        result = call("if", applies, value, result)
    return result


def _truth(value: Formula) -> Formula:
    return value if value.binding == Binding.LOGIC else condition("!=", [value, ZERO])


def _joined(operator: str, if_empty: Formula, *operands: Formula) -> Formula:
    if len(operands) > 1:
        return condition(operator, operands)
    return _truth(operands[0]) if operands else if_empty


def _not(value: Formula) -> Formula:
    return condition("==", [value, ZERO])


def _xor(*operands: Formula) -> Formula:
    truths = [_truth(operand) for operand in operands] or [ZERO]
    return reduce(lambda first, second: condition("!=", [first, second]), truths)


def _chain(operator: str, first: Formula, *others: Formula) -> Formula:
    """Holds if each operand compares so with the next."""
    links = (condition(operator, pair) for pair in zip((first, *others), others))
    return _joined("&&", ONE, *links)


def _function(name: str) -> Operator:
    return lambda value: call(name, value)


def _reciprocal_of(name: str) -> Operator:
    return lambda value: ratio(ONE, call(name, value))


def _of_reciprocal(name: str) -> Operator:
    return lambda value: call(name, ratio(ONE, value))


_TRIGONOMETRIC = {"sin": "csc", "cos": "sec", "tan": "cot",
                  "sinh": "csch", "cosh": "sech", "tanh": "coth"}  # each with its reciprocal
_COMPARISONS = {"eq": "==", "lt": "<", "leq": "<=", "gt": ">", "geq": ">="}

# By the name in MathML. An operator's signature says how many arguments it takes.
OPERATORS: dict[str, Operator] = {
    "plus": total, "minus": _minus, "times": product, "divide": ratio, "power": power,
    "root": _root, "log": _log, "factorial": _factorial, "quotient": _quotient, "rem": _remainder,
    "ceiling": _function("ceil"),
    **{name: _function(name) for name in ("abs", "exp", "ln", "floor", *_TRIGONOMETRIC)},
    **{f"arc{name}": _function(f"a{name}") for name in _TRIGONOMETRIC},
    **{other: _reciprocal_of(name) for name, other in _TRIGONOMETRIC.items()},
    **{f"arc{other}": _of_reciprocal(f"a{name}") for name, other in _TRIGONOMETRIC.items()},
    "min": lambda first, *others: call("min", first, *others),
    "max": lambda first, *others: call("max", first, *others),
    "piecewise": _piecewise,
    **{name: partial(_chain, sign) for name, sign in _COMPARISONS.items()},
    "neq": lambda first, second: condition("!=", [first, second]),
    "and": partial(_joined, "&&", ONE), "or": partial(_joined, "||", ZERO),
    "not": _not, "xor": _xor,
    "implies": lambda first, second: condition("||", [_not(first), second]),
    "true": lambda: ONE, "false": lambda: ZERO,
    "pi": lambda: Formula("pi"), "exponentiale": lambda: call("exp", ONE),
}

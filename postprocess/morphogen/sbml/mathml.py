"""Translates libSBML's tree of a formula into an expression."""

from __future__ import annotations

import inspect
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import libsbml

from .formula import Formula, number, ratio
from .operators import OPERATORS
from .refusal import Refusal

AVOGADRO = 6.02214179e23  # as SBML Level 3 fixes it

# libSBML keeps the spelling of a Level 1 formula as a node's name, so we go by its type.
_OPERATOR_OF_TYPE = {
    getattr(libsbml, constant): OPERATORS[name]
    for name in OPERATORS for family in ("", "FUNCTION_", "LOGICAL_", "RELATIONAL_", "CONSTANT_")
    if hasattr(libsbml, constant := f"AST_{family}{name.upper()}")
} | {libsbml.AST_CONSTANT_E: OPERATORS["exponentiale"]}


@dataclass(frozen=True)
class Scope:
    """What the ids and symbols of a formula stand for."""

    value_of: Callable[[str], Formula]
    rate_of: Callable[[str], Formula]
    time: Formula
    functions: Mapping[str, Any]


def _number(node: Any) -> Formula:
    if node.isInteger():
        return number(node.getInteger())
    if node.isRational():
        return ratio(number(node.getNumerator()), number(node.getDenominator()))
    if node.getType() == libsbml.AST_REAL_E and math.isfinite(node.getReal()):
        # libSBML would multiply by a power of ten, which can change the last digit.
        digits, _, exponent = repr(node.getMantissa()).partition("e")
        return number(float(f"{digits}e{int(exponent or 0) + node.getExponent()}"))
    return number(node.getReal())


def _written_out(name: str, arguments: list[Formula], scope: Scope) -> Formula:
    """The body of a function definition, with the arguments put in."""
    definition = scope.functions.get(name)
    if definition is None or definition.getBody() is None:
        raise Refusal(f"the function '{name}' has no definition, or calls itself")
    if re.search(r"sbml\.org/annotations/(distribution|symbols)", definition.getAnnotationString()):
        raise Refusal(f"cannot import the function '{name}', whose annotation says that it stands "
                      "for a random number or a derivative")
    names = [definition.getArgument(index).getName()
             for index in range(definition.getNumArguments())]
    if len(names) != len(arguments):
        raise Refusal(f"the function '{name}' takes {len(names)} arguments, not {len(arguments)}")

    def value_of(argument: str) -> Formula:
        if argument not in names:
            raise Refusal(f"the function '{name}' uses '{argument}', which is not its argument")
        return arguments[names.index(argument)]

    def rate_of(_: str) -> NoReturn:
        raise Refusal(f"cannot import rateOf inside the function '{name}'")

    others = {key: function for key, function in scope.functions.items() if key != name}
    return translate(definition.getBody(),
                     replace(scope, value_of=value_of, rate_of=rate_of, functions=others))


def _applied(node: Any, arguments: list[Formula]) -> Formula:
    name = node.getName() or node.getOperatorName()
    if node.getType() == libsbml.AST_FUNCTION_DELAY:
        raise Refusal("cannot import delays (the function delay)")
    if node.getType() not in _OPERATOR_OF_TYPE:
        raise Refusal(f"cannot import the function '{name}'")
    operator = _OPERATOR_OF_TYPE[node.getType()]
    try:
        inspect.signature(operator).bind(*arguments)
    except TypeError:
        raise Refusal(f"'{name}' cannot take {len(arguments)} arguments") from None
    return operator(*arguments)


def translate(node: Any, scope: Scope) -> Formula:
    kind = node.getType()
    children = [node.getChild(index) for index in range(node.getNumChildren())]
    if node.isNumber():
        return _number(node)
    if kind == libsbml.AST_NAME:
        return scope.value_of(node.getName())
    if kind == libsbml.AST_NAME_TIME:
        return scope.time
    if kind == libsbml.AST_NAME_AVOGADRO:
        return number(AVOGADRO)
    if kind == libsbml.AST_FUNCTION_RATE_OF:
        if [child.getType() for child in children] != [libsbml.AST_NAME]:
            raise Refusal("rateOf takes one id")
        return scope.rate_of(children[0].getName())
    arguments = [translate(child, scope) for child in children]
    if kind == libsbml.AST_FUNCTION:
        return _written_out(node.getName(), arguments, scope)
    return _applied(node, arguments)

"""Reads an SBML file with libSBML, and refuses what cannot be imported faithfully."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import libsbml

from .refusal import Refusal

# Published files often have faults in their notes, annotations and ontology terms. None of these
# changes the equations. The numbers are those of the validation rules in SBML's specification.
HARMLESS_FAULTS = {10307, 10308, 10309, *range(10401, 10405), *range(10801, 10806)}

# These only say how to draw or sort the parts of a model.
HARMLESS_PACKAGES = {"layout", "render", "groups"}


def _encoding_of(content: bytes) -> str:
    """An editor that saves in another encoding leaves the XML declaration as it was."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeError:
        return "latin-1"  # Only names and notes can be affected, since ids are ASCII.
    return "utf-8-sig"


def _text_of(path: Path) -> str:
    try:
        content = path.read_bytes()
        if content.startswith((b"PK\3\4", b"\x1f\x8b", b"BZh")):
            raise Refusal("this is an archive; unpack it, and import the SBML file inside")
        text = content.decode(_encoding_of(content))
    except (OSError, UnicodeError) as error:
        raise Refusal(f"cannot read it: {getattr(error, 'strerror', error)}") from error
    return '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"\A\s*<\?xml\s.*?\?>", "", text,
                                                             flags=re.DOTALL)


def _needed_packages(text: str) -> list[str]:
    """From the <sbml> tag, since libSBML reports only the packages that it was built with. Some,
    such as fbc, hold a model's whole meaning although they are not marked as required."""
    tag = re.search(r"<(\w+:)?sbml\b[^>]*", re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL))
    if tag is None:
        raise Refusal("this is not SBML: it has no <sbml> element")
    declared = re.findall(r"sbml\.org/sbml/level3/version\d+/(\w+)/version", tag[0])
    required = re.findall(r"""([\w.-]+):required\s*=\s*["']\s*(?:true|1)""", tag[0])
    return sorted({*declared, *required} - HARMLESS_PACKAGES)


def _require_valid(document: Any) -> None:
    for index in range(document.getNumErrors()):
        fault = document.getError(index)
        if (fault.getSeverity() >= libsbml.LIBSBML_SEV_ERROR
                and fault.getErrorId() not in HARMLESS_FAULTS
                and fault.getPackage() not in HARMLESS_PACKAGES):
            message = " ".join(fault.getMessage().split())
            raise Refusal(f"line {fault.getLine()}: not valid SBML: {message}")
    if document.getModel() is None:
        raise Refusal("it holds no model")


def _unsupported_parts(model: Any) -> Iterator[str]:
    parts = {
        "events": model.getListOfEvents(),
        "algebraic rules": [rule for rule in model.getListOfRules() if rule.isAlgebraic()],
        "fast reactions": [each for each in model.getListOfReactions() if each.getFast()],
        "constraints": model.getListOfConstraints(),
    }
    for kind, elements in parts.items():
        labels = [each.getId() or f"line {each.getLine()}" for each in elements]
        if labels:
            yield f"{kind} ({', '.join(labels[:3] + ['...'] * (len(labels) > 3))})"
    if any(node.getType() == libsbml.AST_FUNCTION_DELAY for node in _all_math(model)):
        yield "delays (the function delay)"


def _all_math(model: Any) -> Iterator[Any]:
    laws = [each.getKineticLaw() for each in model.getListOfReactions() if each.isSetKineticLaw()]
    waiting = [owner.getMath() for owner in (*laws, *model.getListOfRules(),
                                             *model.getListOfInitialAssignments())
               if owner.isSetMath()]
    while waiting:
        node = waiting.pop()
        waiting.extend(node.getChild(index) for index in range(node.getNumChildren()))
        yield node


def require_unique(ids: list[str], fault: str) -> None:
    for repeated, count in Counter(ids).most_common(1):
        if count > 1:
            raise Refusal(f"not valid SBML: '{repeated}' {fault}")


def read_document(path: Path) -> Any:
    """libSBML's document. It owns the model, so it must be kept while that is in use."""
    text = _text_of(path)
    packages = _needed_packages(text)
    if packages:
        raise Refusal(f"cannot import what needs the SBML package {', '.join(packages)}")
    document = libsbml.readSBMLFromString(text)
    _require_valid(document)
    unsupported = list(_unsupported_parts(document.getModel()))
    if unsupported:
        raise Refusal(f"cannot import {'; '.join(unsupported)}")
    return document

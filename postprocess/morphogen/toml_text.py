"""Writes Python's values as TOML, in the order given, since that of the species matters."""

from __future__ import annotations

import json
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np


def _quoted(text: str) -> str:
    """TOML has JSON's escapes, and wants one more."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(key: str) -> str:
    if not isinstance(key, str):
        raise TypeError(f"the key {key!r} is not text")
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key)


def toml_value(value: Any, key: str) -> str:
    """On one line. The key is only for the message, if an input cannot hold the value."""
    if isinstance(value, (np.generic, np.ndarray)):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return _quoted(os.fspath(value))
    if isinstance(value, Mapping):
        pairs = (f"{toml_key(name)} = {toml_value(item, f'{key}.{name}')}"
                 for name, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
        return "[" + ", ".join(toml_value(item, key) for item in value) + "]"
    raise TypeError(f"{key}: {value!r} is not a number, text, path, list or dict")


def _table_lines(table: Mapping[str, Any], header: str) -> Iterator[str]:
    inner_tables = {}
    for key, value in table.items():
        full_key = f"{header}.{toml_key(key)}" if header else toml_key(key)
        if isinstance(value, Mapping):
            inner_tables[full_key] = value
        else:
            yield f"{toml_key(key)} = {toml_value(value, full_key)}"
    for full_key, inner in inner_tables.items():
        yield f"[{full_key}]"
        yield from _table_lines(inner, full_key)


def toml_document(table: Mapping[str, Any]) -> str:
    return "".join(f"{line}\n" for line in _table_lines(table, ""))

"""Turns measurements that are held in Python into the CSV file that a fit reads."""

from __future__ import annotations

import csv
import io
from typing import Any

import numpy as np

from .messages import InputError


def _numbers(name: str, column: Any) -> list[str]:
    """A missing value becomes an empty cell."""
    if hasattr(column, "notna"):  # pandas has several kinds of missing value
        column = column.astype(object).where(column.notna(), np.nan)
    elif hasattr(column, "mask"):  # a masked array, which lists what is hidden as None
        column = column.tolist()
    try:
        values = np.asarray(column, dtype=float)
        is_numeric = values.ndim == 1 and np.asarray(column).dtype.kind not in "mM"
    except (TypeError, ValueError):
        is_numeric = False
    if not is_numeric:
        raise InputError(f"data: the column '{name}' must be a list of numbers")
    return ["" if np.isnan(value) else repr(value) for value in values.tolist()]


def csv_text(data: Any) -> str:
    """Of a dict of columns, or of a DataFrame, whose index may be the time."""
    if getattr(getattr(data, "index", None), "name", None) == "time":
        data = data.reset_index(drop="time" in getattr(data, "columns", ()))
    if not hasattr(data, "items"):
        raise InputError("data: must be a path, a dict of columns or a DataFrame")
    columns = [[str(name), *_numbers(name, column)] for name, column in data.items()]
    if len({len(column) for column in columns}) > 1:
        lengths = ", ".join(f"{column[0]} has {len(column) - 1}" for column in columns)
        raise InputError(f"data: the columns differ in length: {lengths}")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(zip(*columns))
    return text.getvalue()

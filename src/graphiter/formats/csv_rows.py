"""Values as CSV, such that a spreadsheet runs none as a formula and `read` gives each back."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from graphiter.formats.column_types import is_integer
from graphiter.formats.delimited import BLANKS, FORMULA

_is_formula = re.compile(FORMULA).match
_needs_quotes = re.compile(f'[",;|\t\r\n]|^[#%{BLANKS}]|[{BLANKS}]$').search


def csv_cell(value: Any) -> str:
    if type(value) is int or type(value) is float:
        return repr(value)
    text = "" if value is None else text_of(value)
    if _is_formula(text) and not is_integer(text) and (isinstance(value, str) or not hasattr(value, "__float__")):
        text = f"'{text}"
    elif not _needs_quotes(text):
        return text
    return '"' + text.replace('"', '""') + '"'


def csv_line(values: Iterable[Any], delimiter: str) -> str:
    return delimiter.join(map(csv_cell, values))


def text_of(value: Any) -> str:
    """A cell of a grid is written ROW,COLUMN."""
    return ",".join(map(str, value)) if isinstance(value, tuple) and value else str(value)

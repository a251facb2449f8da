"""The edge list that NetworkX writes by default: two names and a Python dict on each line."""

from __future__ import annotations

import ast
import warnings

from graphiter.core.errors import FormatError
from graphiter.formats.attribute_records import Records
from graphiter.formats.column_types import is_integer
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options
from graphiter.graphs.columns import labels_of

_LONGEST_DICT = 1 << 16


def parse(source: Source, options: Options) -> Draft:
    records = Records()
    for line, text in source.lines():
        words = text.split(maxsplit=2)
        if not words or words[0].startswith("#"):
            continue
        try:
            with warnings.catch_warnings(action="ignore"):  # of odd escapes in strings
                values = ast.literal_eval(words[2][:_LONGEST_DICT]) if words[2] != "{}" else {}
        except (IndexError, ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            values = None
        if not isinstance(values, dict) or len(words[2]) > _LONGEST_DICT or not all(type(k) is str for k in values):
            raise FormatError(f"expected two nodes and a dict of plain values, and found {text!r:.80}", line=line)
        records.add_edge(words[0], words[1], values, line)
    draft = records.draft(directed=True)
    if all(map(is_integer, records.positions)):
        draft.columns.labels = labels_of([*map(int, records.positions)])
    return draft

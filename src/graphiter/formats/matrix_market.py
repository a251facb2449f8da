"""Matrix Market. An entry is an edge from its row to its column, and a rectangular matrix is a bipartite graph."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.core.labels import Numbered
from graphiter.formats import limits
from graphiter.formats.column_types import Column
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options
from graphiter.formats.text_cells import Lines, concatenated, node_numbers
from graphiter.graphs.compact import Columns

_FIELDS = {"pattern": [], "complex": ["real", "imaginary"]} | {
    kind: ["weight"] for kind in ("real", "double", "integer")
}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def parse(source: Source, options: Options) -> Draft:
    banner = source.sample.lstrip().partition("\n")[0].lower().split()
    if (
        len(banner) != 5
        or [banner[0].lstrip("%"), banner[1]] != ["matrixmarket", "matrix"]
        or banner[2] not in ("coordinate", "array")
        or banner[3] not in _FIELDS
        or banner[4] not in _SYMMETRIES
        or banner[2:4] == ["array", "pattern"]
    ):
        raise FormatError("expected a line such as '%%MatrixMarket matrix coordinate real general'", line=1)
    is_dense, columns, symmetry = banner[2] == "array", [Column(name) for name in _FIELDS[banner[3]]], banner[4]
    blocks = _entries(source)
    first = next(blocks, None)
    if first is None:
        raise FormatError("there is no line that gives the matrix's size")
    line = int(first.numbers[0])
    first[:1].refuse(first.counts[:1] != 3 - is_dense, "'ROWS COLUMNS'" if is_dense else "'ROWS COLUMNS ENTRIES'")
    height, width, *rest = map(limits.declared, first.words(0), ("rows", "columns", "entries"), [line] * 3)
    if symmetry != "general" and height != width:
        raise FormatError(f"a {symmetry} matrix must be square, and this is {height} by {width}", line=line)
    triangle = height * (height + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    declared = rest[0] if rest else height * width if symmetry == "general" else triangle
    size = height if height == width else height + width
    limits.check_nodes(size, declared, line)

    starts, ends, count = [], [], 0
    form = [] if is_dense else ["row", "column"]
    for lines in chain([first[1:]], blocks):
        expected = " ".join([*form, *(column.name for column in columns)]).upper()
        lines.refuse(lines.counts != len(form) + len(columns), repr(expected))
        if not is_dense:
            starts.append(node_numbers(lines.column(0), lines.numbers, height))
            ends.append(node_numbers(lines.column(1), lines.numbers, width))
        for index, column in enumerate(columns, len(form)):
            column.add(lines.column(index), lines.numbers)
        count += len(lines)
    if count != declared:
        raise FormatError(f"{declared} entries are declared, but the file has {count}", line=line)

    values = {column.name: column.numbers() for column in columns}
    if is_dense:
        sources, targets, values = _dense_entries(height, count, symmetry, values)
    else:
        sources, targets = concatenated(starts), concatenated(ends)
    if height != width:
        sides = (np.arange(size) >= height).astype(np.int8) + 1
        targets = targets.astype(np.int64) + height
        return Draft(size, sources, targets, Columns(Numbered(1), False, values, {"mode": sides}))
    if symmetry in ("skew-symmetric", "hermitian"):
        sources, targets, values = _mirrored(sources, targets, values, symmetry)
    two_way = np.ones(len(sources), bool) if symmetry == "symmetric" else None
    return Draft(size, sources, targets, Columns(Numbered(1), two_way is None, values), two_way)


def _entries(source: Source) -> Iterator[Lines]:
    for block in source.blocks():
        lines = Lines.split(*block)
        lines = lines.where((lines.counts > 0) & (lines.initials() != ord("%")))
        if len(lines):
            yield lines


def _dense_entries(height: int, count: int, symmetry: str, values: dict[str, Any]) -> tuple[Any, Any, dict[str, Any]]:
    """The values run down the columns. As in any dense matrix, 0, infinity and NaN are no edge."""
    if symmetry == "general":
        targets, sources = np.divmod(np.arange(count), max(height, 1))
    else:
        targets, sources = np.triu_indices(height, symmetry == "skew-symmetric")
    kept = np.logical_or.reduce([(each != 0) & (each == each) & (abs(each) != np.inf) for each in values.values()])
    return sources[kept], targets[kept], {name: each[kept] for name, each in values.items()}


def _mirrored(sources: Any, targets: Any, values: dict[str, Any], symmetry: str) -> tuple[Any, Any, dict[str, Any]]:
    """With the other triangle, whose values differ, so that the graph is directed."""
    off = sources != targets
    both = {}
    for name, each in values.items():
        each = each.astype(np.int64) if each.dtype == np.int32 else each
        both[name] = np.concatenate([each, -each[off] if symmetry != "hermitian" or name == "imaginary" else each[off]])
    return np.concatenate([sources, targets[off]]), np.concatenate([targets, sources[off]]), both

"""Tables that hold a graph in another layout than a row for each edge, and would be misread without a word."""

from __future__ import annotations

from collections.abc import Sequence

from graphiter.core.errors import FormatError
from graphiter.formats.column_types import MISSING, is_number

_ARROWS = ("->", "-->", "=>", "→", "--", "<->", "<-")
_ENOUGH_ROWS = 100


def refuse_lookalikes(rows: Sequence[list[str]], line: int) -> None:
    """`rows` are all the rows of the table, or at least its first hundred."""
    if _is_matrix(rows):
        raise FormatError(
            "this looks like an adjacency matrix, and a table needs a row for each edge: load it with NumPy and pass "
            "the array, or if its rows are edges say source=1 and target=2 (--from 1 --to 2)",
            line=line,
        )
    if all(len(row) > 2 and row[1] in _ARROWS for row in rows):
        raise FormatError(
            "the second column holds only arrows: name the columns of the nodes, as in source=1 and target=3 "
            "(--from 1 --to 3)",
            line=line,
        )


def _is_matrix(rows: Sequence[list[str]]) -> bool:
    """Whether it is a square of numbers, with the same names above and beside it or else with a diagonal of zeros."""
    names = [row[0] for row in rows[1:]]
    has_names = names == rows[0][1 : len(rows)] and len(set(names)) == len(names) and not is_number(rows[0][0])
    square = [row[1:] for row in rows[1:]] if has_names else rows
    size = len(rows[0]) - has_names
    if size < 3 or not min(size, _ENOUGH_ROWS - 1) <= len(square) <= size or any(len(row) != size for row in square):
        return False
    if not all(is_number(cell) or cell.lower() in MISSING for row in square for cell in row[:_ENOUGH_ROWS]):
        return False
    return has_names or _has_zero_diagonal(square)


def _has_zero_diagonal(square: Sequence[list[str]]) -> bool:
    return all(row[at].lower().partition("e")[0].strip("0.,") == "" for at, row in enumerate(square))

"""Decides from a table's first rows where it starts, whether it has a header, and which columns hold the nodes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.column_types import MISSING, is_integer, is_number
from graphiter.formats.other_layouts import refuse_lookalikes
from graphiter.formats.parser_interface import Options, suggestion

_PAIRS = [  # from the surest to the least sure
    ("source src from origin orig", "target tgt trg dst dest destination to"),
    ("von quelle origen origine départ", "nach ziel destino destination arrivée"),
    ("parent sender tail", "child receiver recipient head"),
    ("u", "v"),
    ("start", "end"),
    ("1", "2"),
    ("a", "b"),
]
_ROW_NUMBERS = ("", "#", "id", "index", "unnamed: 0")
_LENGTHS = ("weight", "w", "length", "cost", "distance", "km", "time", "minutes", "value")
_TITLE_ROWS = 20


class Row(NamedTuple):
    line: int
    cells: list[str]


class Head(NamedTuple):
    names: list[str]
    first: int
    """The index of the first row of data."""
    has_names: bool


def find_head(rows: Sequence[Row], options: Options, comment: list[str], spaced: bool) -> Head:
    """`comment` is the last comment above the rows, cut into cells. `spaced` says that white space cuts cells."""
    if not rows:
        if _named_ends(comment):
            return Head(comment, 0, True)
        raise FormatError("the file holds no rows")
    start = _below_title(rows, options)
    top, below = rows[start], rows[start + 1 :]
    if len(top.cells) > limits.COLUMNS:
        raise FormatError(f"there are more columns than the limit of {limits.COLUMNS:,}", line=top.line)
    if options.source is None and options.target is None:
        refuse_lookalikes([row.cells for row in rows[start:]], top.line)
    header = options.header
    if header is None:
        if len(comment) == len(top.cells) and _named_ends(comment) and not start and not _named_ends(top.cells):
            return Head(comment, 0, True)
        header = _is_header(top, below, options, spaced)
        if start and not header:
            raise FormatError(
                f"{' '.join(rows[0].cells).strip()!r:.80} is neither an edge nor the title above a header: "
                f"pass over it with skip={top.line - 1} (--skip), or name the delimiter with delimiter= (--delimiter)",
                line=rows[0].line,
            )
    return Head(top.cells, start + 1, True) if header else Head([""] * len(top.cells), start, False)


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _below_title(rows: Sequence[Row], options: Options) -> int:
    """The index of the first row that is no title. A title is shorter than the rows of the table."""
    widths = Counter(map(_filled, reversed(rows[:200])))
    usual = max(widths, key=lambda width: (width > 1, widths[width]))
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        if _filled(row) == usual or (_filled(row) > 1 and is_named(row, options) and len(row.cells) >= usual):
            break
    else:
        return 0
    if is_named(row, options) and not (index and is_named(rows[0], options) and len(rows[0].cells) == len(row.cells)):
        return index
    if index and not any(map(is_number, row.cells)) and _has_typed_column(row, rows[index + 1 :]):
        return index
    return next((at for at in range(index) if _filled(rows[at]) > 1), index)


def is_named(row: Row, options: Options) -> bool:
    names = {cell.casefold() for cell in row.cells}
    wanted = [name for name in (options.source, options.target) if isinstance(name, str) and not name.isdigit()]
    return any(name.casefold() in names for name in wanted) or bool(_named_ends(row.cells))


def _has_typed_column(top: Row, below: Sequence[Row]) -> bool:
    """Whether a word stands above numbers. In the first two columns, which may be nodes, that must hold of both."""

    def cells(index: int) -> list[str]:
        found = (row.cells[index] for row in below[:100] if index < len(row.cells))
        return [] if top.cells[index].lower() in MISSING else [cell for cell in found if cell.lower() not in MISSING]

    columns = [cells(index) for index in range(min(len(top.cells), 100))]
    return all(column and all(map(is_integer, column)) for column in columns[:2]) or any(
        column and 2 * sum(map(is_number, column)) >= len(column) for column in columns[2:]
    )


def _is_header(top: Row, below: Sequence[Row], options: Options, spaced: bool) -> bool:
    ends = [cell for cell in top.cells if cell][:2]
    nodes = {cell for row in below if row.cells != top.cells for cell in [cell for cell in row.cells if cell][:2]}
    recurs, has_number = not nodes.isdisjoint(ends), any(map(is_number, top.cells))
    if any(isinstance(name, str) and not name.isdigit() for name in (options.source, options.target)):
        return True
    named = _named_ends(top.cells, sure=has_number or recurs)
    if named and not (recurs and has_number):
        return True
    if not has_number and any(cell.casefold() in _LENGTHS for cell in top.cells[2:]) and _has_typed_column(top, below):
        return True
    if top.cells == [*map(str, range(len(top.cells)))] and nodes and not any(map(is_number, nodes)):
        raise _unclear(top)  # pandas writes this above a frame whose columns have no names
    if has_number or (recurs and not _has_typed_column(top, below)):
        return False
    if not recurs and (_has_typed_column(top, below) or (below and len(top.cells) > 2 and not top.cells[0])):
        return True
    if not recurs and (spaced or not below):
        return False
    raise _unclear(top)


def _unclear(top: Row) -> FormatError:
    return FormatError(
        f"{', '.join(top.cells)!r:.80} may be the names of the columns or an edge: "
        "say which with header=True or header=False (--header or --no-header)",
        line=top.line,
    )


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:100]).casefold())


def _named_ends(names: Sequence[str], sure: bool = True) -> list[tuple[int, int]]:
    """The pairs of columns that are named as the two ends of an edge, such as from_id and to_id.

    Names such as node1 and node2 could be nodes themselves, so they count only if not `sure`.
    """
    words = [_words(name) for name in names[:200]]
    for rank, pair in enumerate(_PAIRS[:4] if sure else _PAIRS):
        starts, ends = (
            {
                tuple(word for word in name if word not in side): index
                for index, name in reversed(list(enumerate(words)))
                if not side.isdisjoint(name)
            }
            for side in (set(side.split()) for side in pair)
        )
        found = {rest: (starts[rest], ends[rest]) for rest in starts if ends.get(rest, starts[rest]) != starts[rest]}
        if rank >= 5:
            found = {rest: pair for rest, pair in found.items() if rest and len(rest[0]) > 2}
        for plain in (), ("id",):
            if plain in found:
                return [found[plain]]
        if found:
            return sorted(found.values())
    return []


def column_names(head: Head) -> list[str]:
    """A name for each column. One without a name is called by its number, from 1."""
    names = [name or f"column{index}" for index, name in enumerate(head.names, 1)]
    for name, times in Counter(names).items():
        if times > 1:
            raise FormatError(f"{times} columns are called {name!r}: rename them, or pass over the header with skip=")
    return names


def choose_ends(head: Head, names: list[str], options: Options) -> tuple[int, int]:
    """The indices of the source and target columns."""
    if len(names) < 2:
        raise FormatError(
            f"an edge needs two columns, and there is only {head.names[0] if head.has_names else 'one'!s:.80}: "
            "name the delimiter with delimiter= (--delimiter), or the format with format= (--format)"
        )
    source, target = (None if name is None else _find_column(name, names) for name in (options.source, options.target))
    if source is None or target is None:
        pairs = _named_ends(head.names, sure=False)
        if source is None and target is None and len(pairs) > 1 and pairs[0] != (0, 1):
            choices = ", or ".join(f"{names[start]!r} and {names[end]!r}" for start, end in pairs)
            raise FormatError(f"the nodes may be {choices}: choose with source= and target= (--from and --to)")
        free = [index for index in range(len(names)) if index not in (source, target)]
        if head.has_names and len(names) > 2 and head.names[0].casefold() in _ROW_NUMBERS and 0 in free:
            free.remove(0)
        named = next((pair for pair in pairs if source in (None, pair[0]) and target in (None, pair[1])), None)
        source, target = named or (free.pop(0) if source is None else source, free[0] if target is None else target)
    if source == target:
        raise FormatError(f"the source and the target are both the column {names[source]!r}")
    return source, target


def _find_column(wanted: str | int, names: Sequence[str]) -> int:
    """By its name, in any case, or by its number, from 1."""
    if wanted in names:
        return names.index(wanted)
    alike = [index for index, name in enumerate(names) if name.casefold() == str(wanted).strip().casefold()]
    if len(alike) == 1:
        return alike[0]
    if is_integer(str(wanted)) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise FormatError(f"there is no column {wanted!r}.{suggestion(wanted, names, 40)}")

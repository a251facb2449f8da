"""What a file may ask for. Each limit is far above real use, and is checked before the memory is taken."""

from __future__ import annotations

from graphiter.core.errors import FormatError

LINE_BYTES = 64 << 20
LINES_OF_A_ROW = 2_000
"""A field in quotes may hold line breaks."""
NESTING = 100
COLUMNS = 16_384
"""Of a table. It is the width of a spreadsheet."""
ATTRIBUTES = 1_000
"""Distinct names on the nodes, or on the edges, in formats where each item names its own."""
DECLARED = 1 << 40
"""Any count in a header."""
SPARE_NODES = 20_000_000
"""Nodes that a header declares beyond two for each edge. They cost memory but no space in the file."""
SPARE_CELLS = 50_000_000
"""Missing attribute values beyond 50 for each that is given."""
SHEET_ROWS = 1 << 20
WORKBOOK_BYTES = 2 << 30
"""Unpacked."""
DIGITS = 1_000
"""Of a whole number."""


def declared(word: str, what: str, line: int | None) -> int:
    """A count in a header."""
    if not (word.isascii() and word.isdigit()):
        raise FormatError(f"the number of {what} must be a whole number, not {word!r:.40}", line=line)
    if len(word) > 20 or int(word) > DECLARED:
        raise FormatError(f"{word:.40} {what} are declared, and the limit is {DECLARED:,}", line=line)
    return int(word)


def check_nodes(nodes: int, edges: int, line: int | None = None) -> None:
    if nodes > 2 * edges + SPARE_NODES:
        raise FormatError(
            f"{nodes:,} nodes are declared for {edges:,} edges, and the limit is {SPARE_NODES:,} nodes without an edge",
            line=line,
        )


def check_depth(depth: int, line: int | None = None) -> None:
    if depth > NESTING:
        raise FormatError(f"the nesting is deeper than the limit of {NESTING} levels", line=line)


def check_attributes(names: int, items: int, values: int, line: int | None = None) -> None:
    if names > ATTRIBUTES:
        raise FormatError(f"there are more attribute names than the limit of {ATTRIBUTES:,}", line=line)
    if names * items > 50 * values + SPARE_CELLS:
        raise FormatError(f"the attributes leave more cells empty than the limit of {SPARE_CELLS:,}", line=line)

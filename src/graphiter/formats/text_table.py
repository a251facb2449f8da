"""A table of text, as delimited files and spreadsheets hold it, and the graph whose edges are its rows."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.formats.column_types import Ambiguous, Column, is_quantity
from graphiter.formats.node_names import name_ends
from graphiter.formats.parser_interface import Draft, Options
from graphiter.formats.table_headers import Head, Row, choose_ends, column_names
from graphiter.formats.text_cells import Cells
from graphiter.graphs.compact import Columns
from graphiter.graphs.node_numbering import Numbering

_ONE_WAY = ("Directed", "directed", "DIRECTED")
_TWO_WAY = ("Undirected", "undirected", "UNDIRECTED")


class Table:
    """Collects the cells below a head. `keys` are the columns that name nodes, in which no cell may be empty."""

    def __init__(self, head: Head, options: Options, of_nodes: bool = False) -> None:
        self.head, self.options, self.names = head, options, column_names(head)
        self.keys = (0,) if of_nodes else choose_ends(head, self.names, options)
        self.columns = [Column(name) for name in self.names]
        self.facts: dict[str, Any] = {"header": head.has_names}
        self.usual_mark: str | None = None

    def add_cells(self, columns: Sequence[Cells], lines: Any) -> None:
        for column, cells in zip(self.columns, columns, strict=True):
            column.add(cells, lines)

    def add_rows(self, rows: Sequence[Row], ragged: bool = True) -> None:
        """If `ragged`, a row may leave out empty cells at its end."""
        width, kept = len(self.names), []
        for line, cells in rows:
            if len(cells) != width:
                if any(cells[width:]) or not ragged:
                    raise FormatError(
                        f"the row has {len(cells)} fields where the table has {width}: put quotes around a field "
                        "that holds the delimiter, or name the delimiter with delimiter= (--delimiter)",
                        line=line,
                    )
                cells = cells[:width] + [""] * (width - len(cells))
            for key in self.keys:
                if not cells[key]:
                    raise FormatError(f"the row has no node in the column {self.names[key]!r}", line=line)
            if self.head.has_names and cells == self.head.names:
                raise FormatError(
                    "the header is repeated here: remove it, or say header=False (--no-header)", line=line
                )
            kept.append(cells)
        if kept:
            self.add_cells([Cells.of(cells) for cells in zip(*kept, strict=True)], [row.line for row in rows])

    def attributes(self) -> dict[str, Any]:
        """The other columns, typed. One whose decimal mark is unclear takes the mark that the rest have."""
        columns = [column for index, column in enumerate(self.columns) if index not in self.keys]
        typed, unclear = {}, []
        for column in columns:
            try:
                typed[column.name] = column.typed(self.options.decimal, self.usual_mark)
            except Ambiguous as error:
                unclear.append((column, error))
        marks = {column.mark for column in columns} - {None}
        for column, reason in unclear:
            if len(marks) != 1:
                raise FormatError(reason.args[0], line=reason.line)
            typed[column.name] = column.typed(*marks)
        for column in columns:
            column.pieces.clear()
        unnamed = {name for name, given in zip(self.names, self.head.names, strict=True) if not given}
        return {c.name: typed[c.name] for c in columns if not (c.name in unnamed and _is_blank(typed[c.name]))}

    def draft(self, warn: Callable[[str], None]) -> Draft:
        attributes = self.attributes()
        if not self.head.has_names and len(attributes) == 1 and is_quantity(*attributes.values()):
            attributes = {"weight": attributes.popitem()[1]}
        source, target = (self.columns[key] for key in self.keys)
        facts = {"source_column": source.name, "target_column": target.name, **self.facts}
        return table_draft(name_ends(source, target, warn), attributes, facts)


def _is_blank(column: Any) -> bool:
    return column.dtype == object and all(value is None for value in column)


def table_draft(ends: Numbering, attributes: dict[str, Any], facts: dict[str, Any]) -> Draft:
    size, labels, sources, targets = ends
    columns = Columns(labels, True, attributes, {}, own_length(attributes))
    draft = Draft(size, sources, targets, columns, facts=facts)
    kinds = next((column for name, column in attributes.items() if name.casefold() == "type"), None)
    if kinds is not None and kinds.dtype == object and len(kinds) and all(map(_is_direction, kinds)):  # as Gephi writes
        two_way = np.isin(kinds, _TWO_WAY)
        columns.directed, draft.two_way = not two_way.all(), None if two_way.all() else two_way
    return draft


def own_length(attributes: Mapping[str, Any]) -> str | None:
    """A table's own length is its column "weight", or else its only column of numbers."""
    lengths = [name for name in attributes if name.casefold() == "weight"] or quantities(attributes)
    return lengths[0] if len(lengths) == 1 else None


def _is_direction(value: Any) -> bool:
    return isinstance(value, str) and value in _ONE_WAY + _TWO_WAY


def quantities(attributes: Any) -> list[str]:
    """The names of the columns that could be lengths. Row numbers and a drawing's measures could not."""
    return [
        name
        for name in attributes
        if name.casefold() not in ("id", "key", "index", "#", "column1", "unnamed: 0")
        and not name.lower().startswith(("graphics.", "labelgraphics."))
        and is_quantity(attributes[name])
    ]

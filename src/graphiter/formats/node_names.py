"""From the names in an edge list to positions and labels."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np

from graphiter.formats.column_types import Column, is_integer, joined
from graphiter.formats.name_numbering import NameTable
from graphiter.formats.text_cells import Cells, concatenated
from graphiter.graphs.columns import array_of, labels_of
from graphiter.graphs.node_numbering import Numbering, number_ends


def name_ends(sources: Column, targets: Column, warn: Callable[[str], None]) -> Numbering:
    """The nodes are integers if every name is spelt as one, and else texts. The columns are used up."""
    if sources.is_integers() and targets.is_integers():
        return number_ends(concatenated(sources.pieces), concatenated(targets.pieces))
    names, starts, ends = _interned(sources, targets)
    if all(map(is_integer, names)):  # but too long for the quick way
        numbers = array_of([*map(int, names)])
        return number_ends(numbers[starts], numbers[ends])
    if twins := _twins(names):
        warn(f"{twins[0]!a} and {twins[1]!a} are read as two nodes: if they are one, spell them alike")
    return len(names), labels_of(names), starts, ends


def plainly(name: str) -> str:
    """The name without the differences that nobody sees or means: odd spaces, composed accents, a final .0."""
    name = unicodedata.normalize("NFC", name).replace("\u00a0", " ").strip()
    return name[:-2] if name.endswith(".0") and is_integer(name[:-2]) else name


def _twins(names: list[str]) -> tuple[str, str] | None:
    text = "\0".join(["", *names, ""])
    if text.isascii() and not any(sign in text for sign in (".0\0", " \0", "\0 ")):
        return None
    odd = (name for name in names if not name.isascii() or name.endswith((".0", " ")) or name.startswith(" "))
    spellings = {plain: name for name in odd if (plain := plainly(name)) != name}
    return next(((name, spellings[name]) for name in names if name in spellings), None) if spellings else None


def _interned(sources: Column, targets: Column) -> tuple[list[str], Any, Any]:
    """Numbers the names in the order in which they first appear."""
    table = NameTable(max(sources.longest, targets.longest), 2 * sources.count)
    ends = np.empty((2, sources.count), table.slots.dtype)
    done = 0
    while sources.pieces:
        cells = Cells.within(joined(sources.pieces.pop(0)) + joined(targets.pieces.pop(0)))
        rows = len(cells) // 2
        by_row = np.arange(2 * rows).reshape(2, rows).T.ravel()
        ends[:, done : done + rows] = table.positions(cells[by_row]).reshape(rows, 2).T
        done += rows
    return table.names, ends[0], ends[1]

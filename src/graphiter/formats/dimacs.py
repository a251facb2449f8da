"""The formats of the DIMACS challenges: shortest paths (.gr), colouring and cliques (.col), and flows (.max, .min)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.core.labels import Numbered
from graphiter.formats import limits
from graphiter.formats.column_types import Column, number
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options
from graphiter.formats.text_cells import Lines, concatenated, node_number, node_numbers
from graphiter.graphs.columns import array_of
from graphiter.graphs.compact import Columns


class _Problem(NamedTuple):
    letter: str
    """That starts the line of an edge: "a" for an arc, or "e" for an undirected edge."""
    fields: tuple[str, ...]
    length: str | None
    of_node: str
    """What an "n" line gives."""


_UNDIRECTED = _Problem("e", ("weight",), "weight", "weight")
_PROBLEMS = {
    "sp": _Problem("a", ("weight",), "weight", "value"),
    "max": _Problem("a", ("capacity",), None, "terminal"),
    "min": _Problem("a", ("lower", "capacity", "cost"), "cost", "supply"),
    **dict.fromkeys(["edge", "edges", "col", "clq"], _UNDIRECTED),
}


def parse(source: Source, options: Options) -> Draft:
    body = None
    for block in source.blocks():
        lines = Lines.split(*block)
        initials = lines.initials() | 0x20  # in lower case, and a space for an empty line
        lines = lines.where((initials != ord("c")) & (initials != ord(" ")))
        if body is None and len(lines):
            body, lines = _Body(lines.words(0), int(lines.numbers[0])), lines[1:]
        if body is not None:
            body.add(lines)
    if body is None:
        raise FormatError("there is no problem line, such as 'p sp NODES ARCS'")
    return body.draft()


class _Body:
    def __init__(self, words: list[str], line: int) -> None:
        if len(words) != 4 or words[0].lower() != "p" or words[1].lower() not in _PROBLEMS:
            raise FormatError(
                f"expected 'p KIND NODES EDGES' with KIND one of {', '.join(_PROBLEMS)}, "
                f"and found {' '.join(words)!r:.80}",
                line=line,
            )
        self.problem, self.line = _PROBLEMS[words[1].lower()], line
        self.size, self.count = limits.declared(words[2], "nodes", line), limits.declared(words[3], "edges", line)
        limits.check_nodes(self.size, self.count, line)
        self.sources: list[Any] = []
        self.targets: list[Any] = []
        self.columns: list[Column] | None = None
        self.of_nodes: dict[int, Any] = {}

    def add(self, lines: Lines) -> None:
        is_edge = lines.initials() | 0x20 == ord(self.problem.letter)
        others, lines = lines[~is_edge], lines.where(is_edge)
        others.refuse((others.initials() | 0x20 != ord("n")) | (others.counts != 3), self._form())
        for index, line in enumerate(others.numbers.tolist()):
            _, node, value = others.words(index)
            is_text = self.problem.of_node == "terminal"
            self.of_nodes[node_number(node, line, self.size) - 1] = value if is_text else number(value, line)
        if not len(lines):
            return
        if self.columns is None:
            is_bare = self.problem is _UNDIRECTED and lines.counts[0] == 3
            self.columns = [] if is_bare else [Column(name) for name in self.problem.fields]
        lines.refuse(lines.counts != 3 + len(self.columns), self._form())
        self.sources.append(node_numbers(lines.column(1), lines.numbers, self.size))
        self.targets.append(node_numbers(lines.column(2), lines.numbers, self.size))
        for index, column in enumerate(self.columns, 3):
            column.add(lines.column(index), lines.numbers)

    def _form(self) -> str:
        fields = self.problem.fields if self.columns is None else [column.name for column in self.columns]
        return repr(" ".join([self.problem.letter, "SOURCE", "TARGET", *map(str.upper, fields)]))

    def draft(self) -> Draft:
        sources, targets, problem = concatenated(self.sources), concatenated(self.targets), self.problem
        # Some colouring files list each edge both ways and count it once.
        if len(sources) != self.count and not (problem is _UNDIRECTED and _is_doubled(sources, targets, self.count)):
            what = "edges" if problem is _UNDIRECTED else "arcs"
            raise FormatError(f"{self.count} {what} are declared, but the file has {len(sources)}", line=self.line)
        of_edges = {column.name: column.numbers() for column in self.columns or ()}
        of_nodes = {problem.of_node: array_of([*map(self.of_nodes.get, range(self.size))])} if self.of_nodes else {}
        length = problem.length if problem.length in of_edges else None
        return Draft(
            self.size, sources, targets, Columns(Numbered(1), problem.letter == "a", of_edges, of_nodes, length)
        )


def _is_doubled(sources: Any, targets: Any, count: int) -> bool:
    return len(sources) == 2 * count and np.array_equal(np.sort(sources), np.sort(targets))

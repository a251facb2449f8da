"""METIS: a line for each node that lists its neighbours, so that each edge is there twice."""

from __future__ import annotations

import re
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


def parse(source: Source, options: Options) -> Draft:
    body = None
    for block in source.blocks():
        lines = Lines.split(*block)
        lines = lines.where(lines.initials() != ord("%"))
        if body is None and lines.counts.any():
            first = int((lines.counts > 0).argmax())
            body, lines = _Body(lines.words(first), int(lines.numbers[first])), lines[first + 1 :]
        if body is not None:
            body.add(lines)
    if body is None:
        raise FormatError("there is no header line 'NODES EDGES'")
    return body.draft()


class _Body:
    def __init__(self, words: list[str], line: int) -> None:
        if not 2 <= len(words) <= 4 or not re.fullmatch("[01]{0,3}", flags := "".join(words[2:3])):
            raise FormatError(
                f"expected 'NODES EDGES [FORMAT [WEIGHTS]]', and found {' '.join(words)!r:.80}", line=line
            )
        self.size, self.count = limits.declared(words[0], "nodes", line), limits.declared(words[1], "edges", line)
        limits.check_nodes(self.size, self.count, line)
        has_sizes, has_weights, self.is_weighted = (flag == "1" for flag in flags.zfill(3))
        weights = has_weights * max(limits.declared(words[3], "weights", line) if len(words) == 4 else 1, 1)
        limits.check_attributes(weights, 0, 0, line)
        names = ["size"] * has_sizes + (["weight"] if weights == 1 else [f"weight{at + 1}" for at in range(weights)])
        self.of_nodes, self.weights = [Column(name) for name in names], Column("weight")
        self.line, self.done = line, 0
        self.sources: list[Any] = []
        self.targets: list[Any] = []

    def add(self, lines: Lines) -> None:
        """An empty line is a node without neighbours."""
        lines, beyond = lines[: self.size - self.done], lines[self.size - self.done :]
        beyond.refuse(beyond.counts > 0, f"the file to end after its {self.size} nodes")
        skip, step = len(self.of_nodes), 1 + self.is_weighted
        degrees, odd = np.divmod(lines.counts - skip, step)
        lines.refuse((degrees < 0) | (odd > 0), f"{skip} values for the node, then {step} for each neighbour")
        for index, column in enumerate(self.of_nodes):
            column.add(lines.column(index), lines.numbers)
        rows = np.repeat(np.arange(len(lines)), degrees)
        places = (lines.firsts + skip - step * (np.cumsum(degrees) - degrees))[rows] + step * np.arange(len(rows))
        targets = node_numbers(lines.cells[places], lines.numbers[rows], self.size)
        self.sources.append((rows + self.done).astype(targets.dtype))
        self.targets.append(targets)
        if self.is_weighted:
            self.weights.add(lines.cells[places + 1], lines.numbers[rows])
        self.done += len(lines)

    def draft(self) -> Draft:
        sources, targets = concatenated(self.sources), concatenated(self.targets)
        weights = self.weights.numbers() if self.is_weighted else None
        kept = sources <= targets
        count = int(kept.sum())
        if len(sources) not in (2 * self.count, 2 * self.count - int((sources == targets).sum())):
            raise FormatError(
                f"{self.count} edges are declared, each with two ends, but the file lists {len(sources)} ends",
                line=self.line,
            )
        if self.done < self.size and (self.of_nodes or targets.max(initial=-1) >= self.done):
            raise FormatError(f"{self.size} nodes are declared, but the file has {self.done}", line=self.line)
        _check_symmetry(sources, targets, weights)
        of_edges = {} if weights is None else {"weight": weights[kept]}
        of_nodes = {column.name: column.numbers() for column in self.of_nodes}
        columns = Columns(Numbered(1), False, of_edges, of_nodes)
        return Draft(self.size, sources[kept], targets[kept], columns, two_way=np.ones(count, bool))


def _check_symmetry(sources: Any, targets: Any, weights: Any) -> None:
    """Only one of each edge's two listings is kept, so they must agree."""
    rest = [] if weights is None else [weights]
    listed, mirrored = [*rest, targets, sources], [*rest, sources, targets]
    order, mirror_order = np.lexsort(listed), np.lexsort(mirrored)
    differs = np.logical_or.reduce([a[order] != b[mirror_order] for a, b in zip(listed, mirrored, strict=True)])
    if differs.any():
        one, other = order[differs.argmax()], mirror_order[differs.argmax()]
        v, w = min((sources[one], targets[one]), (targets[other], sources[other]))
        raise FormatError(f"the nodes {v + 1} and {w + 1} do not list each other alike")

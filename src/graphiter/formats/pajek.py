"""Pajek networks: numbered vertices, then arcs and edges as pairs, lists or a matrix."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.core.labels import Numbered
from graphiter.formats import limits
from graphiter.formats.attribute_records import Attributes, name_by_label
from graphiter.formats.column_types import number
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options
from graphiter.formats.text_cells import node_number
from graphiter.graphs.compact import Columns

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_SECTIONS = ("*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def parse(source: Source, options: Options) -> Draft:
    network = _Network()
    for line, text in source.lines():
        if not text.strip() or text.lstrip().startswith("%"):
            continue
        words = [quoted or bare for quoted, bare in _WORD.findall(text)] if '"' in text else text.split()
        if not text.lstrip().startswith("*"):
            network.add(words, line)
        elif words[0].lower() in ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy"):
            source.warnings.append(f"only the network is read, and not what follows from line {line}")
            break
        elif words[0].lower() != "*network":
            network.begin(words, line)
    return network.draft()


class _Network:
    def __init__(self) -> None:
        self.section, self.size, self.first_mode = "", 0, 0
        self.listed: set[int] = set()
        self.relation: dict[str, Any] = {}
        self.ends: list[int] = []
        self.two_way: list[bool] = []
        self.of_nodes, self.of_edges = Attributes(), Attributes()
        self.entries = 0
        """Of the matrix that is being read."""

    def begin(self, words: list[str], line: int) -> None:
        section = words[0].lower()
        if section not in _SECTIONS:
            raise FormatError(f"expected one of {', '.join(_SECTIONS)}, and found {words[0]!r:.40}", line=line)
        if (section == "*vertices") == bool(self.section):
            raise FormatError("a file must hold one network, which starts with *Vertices", line=line)
        self.end_matrix(line)
        self.section = section
        if section == "*vertices":
            self.size = limits.declared("".join(words[1:2]), "nodes", line)
            self.first_mode = limits.declared(words[2], "nodes", line) if len(words) > 2 else 0
            if self.first_mode >= self.size > 0 or self.first_mode > self.size:
                raise FormatError(f"the first mode cannot have {self.first_mode} of {self.size} nodes", line=line)
        self.relation = {"relation": words[-1].lstrip(":")} if len(words) > 1 and words[1][:1] == ":" else {}

    def add(self, words: list[str], line: int) -> None:
        if not self.section:
            raise FormatError(f"expected *Vertices, and found {' '.join(words)!r:.80}", line=line)
        if self.section == "*matrix":
            self.add_entries(words, line)
            return
        relation = {"relation": words.pop(0)[:-1]} if len(words) > 1 and words[0].endswith(":") else {}
        v = node_number(words[0], line, self.size)
        if self.section == "*vertices":
            if v in self.listed:
                raise FormatError(f"the node {v} is declared twice", line=line)
            self.listed.add(v)
            label = {"label": words[1]} if len(words) > 1 else {}
            self.of_nodes.add(v - 1, label | _values(words[2:], ("x", "y", "z"), line), line)
        elif self.section.endswith("list"):
            for word in words[1:]:
                self.add_edge(v, node_number(word, line, self.size), relation, line)
        else:
            w = node_number("".join(words[1:2]), line, self.size)
            self.add_edge(v, w, _values(words[2:], ("weight",), line) | relation, line)

    def add_edge(self, v: int, w: int, values: dict[str, Any], line: int) -> None:
        self.of_edges.add(len(self.two_way), self.relation | values, line)
        self.ends += v - 1, w - 1
        self.two_way.append(self.section.startswith("*edges") or (self.section == "*matrix" and self.first_mode > 0))

    def add_entries(self, words: list[str], line: int) -> None:
        """A matrix of two modes has a row for each node of the first, and a column for each of the second."""
        if self.entries + len(words) > self.matrix_size():
            raise FormatError(f"the matrix has more than its {self.matrix_size()} entries", line=line)
        for word in words:
            row, column = divmod(self.entries, self.size - self.first_mode)
            self.entries += 1
            if weight := number(word, line):
                self.add_edge(row + 1, self.first_mode + column + 1, {"weight": weight}, line)

    def matrix_size(self) -> int:
        return (self.first_mode or self.size) * (self.size - self.first_mode)

    def end_matrix(self, line: int | None) -> None:
        if self.section == "*matrix" and self.entries != self.matrix_size():
            raise FormatError(f"the matrix needs {self.matrix_size()} entries, and has {self.entries}", line=line)
        self.entries = 0

    def draft(self) -> Draft:
        if not self.section:
            raise FormatError("there is no line *Vertices")
        if self.section == "*vertices" and 0 < len(self.listed) < self.size:
            raise FormatError(f"{self.size} nodes are declared, but the file ends after {len(self.listed)}")
        self.end_matrix(None)
        limits.check_nodes(self.size, len(self.two_way))
        ends, two_way = np.array(self.ends, np.int64), np.array(self.two_way, bool)
        of_nodes = self.of_nodes.columns(self.size)
        if self.first_mode:
            of_nodes["mode"] = (np.arange(self.size) >= self.first_mode).astype(np.int8) + 1
        directed = not two_way.all() if len(two_way) else self.section.startswith("*arcs")
        columns = Columns(Numbered(1), directed, self.of_edges.columns(len(two_way)), of_nodes)
        name_by_label(columns, self.size)
        return Draft(self.size, ends[0::2], ends[1::2], columns, two_way if directed and two_way.any() else None)


def _values(words: list[str], names: tuple[str, ...], line: int) -> dict[str, Any]:
    """Numbers by place, then a shape and pairs of a name and a text."""
    values: dict[str, Any] = {}
    for name, word in zip(names, words, strict=False):
        if not re.match(r"[-+.\d]|inf$|nan$", word):
            break
        values[name] = number(word, line)
    rest, index = words[len(values) :], 0
    while index < len(rest):
        word = rest[index]
        if word in _SHAPES or word.startswith("["):
            values["shape" if word in _SHAPES else "time"], index = word, index + 1
        elif index + 1 == len(rest) or word in values:
            raise FormatError(f"expected a new name and a value, and found {word!r:.40}", line=line)
        else:
            values[word], index = rest[index + 1], index + 2
    return values

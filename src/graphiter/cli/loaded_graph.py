"""The graph that a command works on, and what the user's words mean in it."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from contextlib import AbstractContextManager, suppress
from typing import Any

from graphiter.accessors.wrappers import as_number
from graphiter.algorithms.paths.length_check import check_lengths
from graphiter.cli.output import counted, say, shown
from graphiter.cli.progress import progress
from graphiter.core.errors import GraphError, InvalidWeight, UnknownNode
from graphiter.core.protocols import Adapter
from graphiter.formats.column_types import is_integer
from graphiter.formats.input_file import Source
from graphiter.formats.node_names import plainly
from graphiter.formats.parser_interface import Options, suggestion
from graphiter.formats.reading import load
from graphiter.formats.text_table import quantities
from graphiter.graphs.columns import array_of
from graphiter.graphs.compact import Compact

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}


class Job:
    """Reads the file, and says on standard error how it was understood. `facts` holds the same for JSON."""

    def __init__(self, arguments: Namespace) -> None:
        self.arguments = a = arguments
        options = Options(
            a.directed, a.source_column, a.target_column, a.header, a.skip, a.delimiter, a.decimal, a.sheet, verify=True
        )
        source = Source(a.file, a.encoding)
        with progress("reading", "B", lambda: (source.position, source.size)):
            self.graph, self.facts = load(source, a.format, options, a.node_attributes)
        # A map or a complete graph holds each edge both ways. The two count as one, unless --directed is given.
        self.facts["directed"] = self.is_directed = self.graph.directed and (a.directed or not self.graph.symmetric)
        for message in source.warnings:
            say(f"warning: {source.name}: {message}")
        if a.command != "info":
            say(f"read {source.name} as {self.layout()}, {self.direction()}")

    def layout(self) -> str:
        facts = self.facts
        text: str = facts["format"]
        if "sheet" in facts:
            text += f", sheet {facts['sheet']!r}"
        if "delimiter" in facts:
            text += f" with {_DELIMITERS.get(facts['delimiter'], repr(facts['delimiter']))}"
        if facts.get("header") is False:
            text += " and no header"
        if "source_column" in facts:
            text += f", edges from {facts['source_column']!r} to {facts['target_column']!r}"
        return text

    def direction(self) -> str:
        return "directed" if self.is_directed else "undirected"

    def nodes(self, words: Iterable[str]) -> list[Any]:
        return [_find_node(self.graph, word) for word in words]

    def weight(self) -> Any:
        """The argument `weight=` of a search. Every length has been checked."""
        weight = self._chosen_weight()
        self.facts["weight"] = weight if isinstance(weight, str) else None
        own = "lengths are the file's own" if weight is None else "every edge has the length 1"
        if weight == 1 and not self.arguments.hops and self.arguments.weight is None:
            own += ", because no column or attribute holds numbers"
        say(f"lengths are from {weight!r}" if isinstance(weight, str) else own)
        if isinstance(self.graph, Compact) and weight == "weight" and self.arguments.weight is None:
            weight = None  # the graph's own rule, under which an edge that lacks it may count 1
        if isinstance(self.graph, Compact) and self.facts["weight"] is not None:
            numbers = _spelt_numbers(self.graph.columns.of_edges[self.facts["weight"]])
            weight = weight if numbers is None else numbers
        with progress("checking lengths", "", None):
            check_lengths(self.graph, weight)
        return weight

    def _chosen_weight(self) -> Any:
        graph, word = self.graph, self.arguments.weight
        names = graph.attribute_names()[1]
        if self.arguments.hops or (word == "1" and word not in names):
            return 1
        if word is not None:
            return find_attribute(word, names, "edges")
        if not isinstance(graph, Compact):
            return None
        if graph.columns.length is not None or "weight" in names:
            return graph.columns.length or "weight"
        numeric = quantities(graph.columns.of_edges)
        if len(numeric) > 1:
            raise InvalidWeight(
                f"the lengths may be {' or '.join(map(repr, numeric))}: "
                "choose with --weight NAME, or count edges with --hops"
            )
        return numeric[0] if numeric else 1

    def start(self, algorithm: Any, *arguments: Any, **options: Any) -> Any:
        """An algorithm object. On a large graph it starts natively, rather than once it has proved long."""
        if (self.graph.size or 0) + (self.graph.edge_count or 0) >= 200_000:
            with suppress(GraphError):  # it cannot be native, or has an error that the next line raises again
                return algorithm(self.graph, *arguments, **options, engine="native")
        return algorithm(self.graph, *arguments, **options)

    def watching(self, run: Any) -> AbstractContextManager[None]:
        return progress("searching", " steps", lambda: (run._steps, None))

    def finish(self, algorithm: Any, **options: Any) -> Any:
        run = self.start(algorithm, **options)
        with self.watching(run):
            return run.run()


def _spelt_numbers(column: Any) -> Any:
    """Lengths that a file types as text, as OSMnx does, in an array that native code can read; else None."""
    if column.dtype != object:
        return None
    numbers = [*map(as_number, column.tolist())]
    return None if None in numbers else array_of(numbers)


def find_attribute(word: str, names: list[str], owners: str) -> str:
    alike = [word] if word in names else [name for name in names if name.casefold() == word.casefold()]
    if len(alike) != 1:
        raise InvalidWeight(f"the {owners} have no column or attribute {word!r}.{suggestion(word, names, 40)}")
    return alike[0]


def _find_node(graph: Adapter, word: str) -> Any:
    """The node that is written `word`; or else the one node that looks like it, or has it as its label or name."""
    parts = [part.strip() for part in word.strip("()[]").split(",")]
    spellings: list[Any] = [word, int(word)] if is_integer(word) else [word]
    if len(parts) > 1 and all(map(is_integer, parts)):
        spellings.append(tuple(map(int, parts)))
        if not isinstance(graph, Compact):
            graph.handle(spellings[-1])  # a grid says why a cell is no node
    for label in spellings:
        if label in graph:
            return label
    known = _spellings(graph) if isinstance(graph, Compact) and graph.size <= 1_000_000 else {}
    found = list(dict.fromkeys(known.get(plainly(word), [])))
    if len(found) > 1:
        raise UnknownNode(f"{counted(len(found), 'node')} are called {word!r}: choose one of {found[:10]}")
    if not found:
        raise UnknownNode(f"the graph has no node {word!r}.{_hint(graph, word, known)}")
    return found[0]


def _spellings(graph: Compact) -> dict[str, list[Any]]:
    """The nodes that each text may stand for."""
    labels, of_nodes = graph.labels.many(range(graph.size)), graph.columns.of_nodes
    known: dict[str, list[Any]] = {}
    for texts in labels, *(of_nodes[name].tolist() for name in of_nodes if name.casefold() in ("label", "name")):
        for label, text in zip(labels, texts, strict=True):
            if text is not None:
                known.setdefault(plainly(shown(text)), []).append(label)
    return known


def _hint(graph: Adapter, word: str, known: Iterable[str]) -> str:
    if graph.size and isinstance(graph.labels.label(0), tuple) and not isinstance(graph, Compact):
        return " Write a cell as ROW,COLUMN, counted from 0."
    first = getattr(graph.labels, "first", None)
    if first is not None and graph.size and (is_integer(word) or not graph.attribute_names()[0]):
        return f" The nodes are numbered from {first} to {first + graph.size - 1}."
    return suggestion(word, known)

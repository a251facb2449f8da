"""What goes into a parser, and what comes out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from graphiter.formats import limits
from graphiter.graphs.compact import Columns, Compact, compact


@dataclass(frozen=True)
class Options:
    """The arguments of `read` that parsers look at."""

    directed: bool | None = None
    source: str | int | None = None
    target: str | int | None = None
    header: bool | None = None
    skip: int = 0
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    verify: bool = False


@dataclass
class Draft:
    """A list of edges between the positions below `size`."""

    size: int
    sources: Any
    targets: Any
    columns: Columns
    two_way: Any = None
    """Marks the edges that get an opposite twin if the graph is directed."""
    facts: dict[str, Any] = field(default_factory=dict)
    """What the parser has decided, for the command line to report."""

    def indexed(self, directed: bool | None) -> Compact:
        limits.check_nodes(self.size, len(self.sources))
        columns, sources, targets = self.columns, self.sources, self.targets
        if directed is not None:
            columns.directed = directed
        if columns.directed and self.two_way is not None:
            twins = np.flatnonzero(self.two_way & (sources != targets))
            sources, targets = np.concatenate([sources, targets[twins]]), np.concatenate([targets, sources[twins]])
            rows = np.concatenate([np.arange(len(self.sources)), twins])
            columns.of_edges = {name: column[rows] for name, column in columns.of_edges.items()}
        return compact(self.size, sources, targets, columns)


def suggestion(word: object, known: Iterable[str], most_listed: int = 12) -> str:
    """The end of a message about an unknown name: near matches, and all the names if they are few."""
    from difflib import get_close_matches

    names, wanted = list(known), str(word).casefold()
    folded = {name.casefold(): name for name in names}
    within = sorted((name for name in folded if len(wanted) > 2 and wanted in name), key=len)
    alike = [name for name in folded if name[:1] == wanted[:1]] if len(folded) > 20_000 else list(folded)
    near = dict.fromkeys([*within[:3], *get_close_matches(wanted[:200], alike[:20_000])])
    text = f" Did you mean {' or '.join(repr(folded[name]) for name in list(near)[:3])}?" if near else ""
    return text + (f" There are: {', '.join(map(repr, names))}." if 0 < len(names) <= most_listed else "")


def ends_by_position(graph: Compact) -> tuple[Any, Any]:
    """The source and the target of each edge. Of an undirected edge's ends, the earlier node is the source."""
    sources, targets, edges = graph.slot_arrays()
    once = slice(None) if graph.directed else sources <= targets
    ends = np.zeros((2, graph.count_edges()), sources.dtype)
    ends[0, edges[once]], ends[1, edges[once]] = sources[once], targets[once]
    return ends[0], ends[1]

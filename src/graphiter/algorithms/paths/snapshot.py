"""A numbered copy of an object graph and one set of lengths, for work that would read every edge many times."""

from __future__ import annotations

import numpy as np

from graphiter.accessors.binding import length_reader
from graphiter.core.handles import Node
from graphiter.core.primitives import HUGE
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import Values
from graphiter.graphs.compact import Columns, compact


def snapshot(graph: Adapter, weight: Values | None) -> tuple[Adapter, dict[Node, int]] | None:
    """The copy, and the position of each handle in it.

    None if a search of the copy could differ from one in place: by rounding a sum, or in how it meets a bad length.
    """
    position = {v: at for at, v in enumerate(graph.handles())}
    reader = length_reader(weight, graph)
    sources, targets, lengths = [], [], []
    try:
        for v, at in position.items():
            for w, e in graph.out(v):
                sources.append(at)
                targets.append(position[w])
                lengths.append(reader.get(v, w, e))
    except Exception:  # the search in place raises it again, unless it never comes to that edge
        return None
    if not set(map(type, lengths)) <= {int, float, bool} or sum(abs(n) for n in lengths if type(n) is int) > 2**53:
        return None
    column = np.array(lengths, float)
    if not ((column >= 0) & ((column < HUGE) | (column == np.inf))).all():
        return None
    columns = Columns(of_edges={"weight": column})
    return compact(len(position), np.array(sources, int), np.array(targets, int), columns), position

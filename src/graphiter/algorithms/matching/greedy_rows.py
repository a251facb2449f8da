"""The greedy start on a matrix, where a row knows its columns but a column does not know its rows.

Giving each row its first free column all but solves a matrix with a full diagonal or a band. Where that leaves many
rows out it is undone, for the columns' half of the rule of Karp and Sipser. Time O(n + m), memory O(n).
"""

from __future__ import annotations

from graphiter.algorithms.matching.greedy import ANY_DEGREE
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.maps import Counts, Links
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.store import Composite

_FEW = 32  # first fit is kept if it leaves out no more than one row in this many


class Demand(Composite):
    fitted: NodeList
    degree: Counts
    owner: Counts
    """For a column, the exclusive or of the rows that want it. So when one is left, it is that row."""
    urgent: NodeList

    def __init__(self) -> None:
        self.fitted, self.degree, self.owner, self.urgent = NodeList(), Counts(), Counts(), NodeList()


def fit_rows(graph: Adapter, rows: int, size: int, mate: Links, demand: Demand) -> None:
    missed = 0
    for v in range(rows):
        if not mate.has(v):
            for w in graph.neighbours(v):
                if not mate.has(w):
                    mate[v] = w
                    mate[w] = v
                    demand.fitted.append(v)
                    break
            else:
                missed += 1
                if missed * _FEW > rows:
                    break
    else:
        return
    while demand.fitted:
        row = demand.fitted.pop()
        mate.discard(mate[row])
        mate.discard(row)
    _take_rarest_columns(graph, rows, size, mate, demand)


def _take_rarest_columns(graph: Adapter, rows: int, size: int, mate: Links, demand: Demand) -> None:
    """Each row takes the column that the fewest rows still want. The last row that wants a column goes first."""
    degree, owner, urgent = demand.degree, demand.owner, demand.urgent
    for v in range(rows):
        if not mate.has(v):
            owner[v] = v  # so that a row with one column is urgent too
            for w in graph.neighbours(v):
                degree[v] = degree[v] + 1
                degree[w] = degree[w] + 1
                owner[w] = owner[w] ^ v
    for v in range(size):
        if mate.has(v):
            degree[v] = 0
        elif degree[v] == 1:
            urgent.append(owner[v])
    tried = 0
    while urgent or tried < rows:
        if urgent:
            v = urgent.pop()
        else:
            v, tried = tried, tried + 1
        if degree[v]:
            _choose(graph, v, mate, demand)


def _choose(graph: Adapter, v: int, mate: Links, demand: Demand) -> None:
    demand.degree[v] = 0
    best, least = v, ANY_DEGREE
    for w in graph.neighbours(v):
        degree, owner = demand.degree[w], demand.owner[w] ^ v
        demand.degree[w] = degree - 1
        demand.owner[w] = owner
        if degree == 2:
            demand.urgent.append(owner)
        if 0 < degree < least:
            best, least = w, degree
    if best != v:
        demand.degree[best] = 0
        mate[v] = best
        mate[best] = v

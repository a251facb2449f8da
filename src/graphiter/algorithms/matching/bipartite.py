"""Maximum matching in a bipartite graph (thesis, section 4.1.2).

Find the two sides. From each free node of the first, grow an alternating tree, breadth first, until it reaches a
free node of the second. A tree that fails is never entered again, and its odd nodes give a vertex cover that proves
the result. One step is one search, in time O(m). Memory is O(n).

>>> bipartite_matching({"ann": ["cook", "drive"], "bob": ["cook"]})
Matching([('ann', 'drive'), ('bob', 'cook')])
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.matching.alternating_tree import UNREACHED
from graphiter.algorithms.matching.augmenting import Augmenting, Pairing
from graphiter.algorithms.matching.greedy import Degrees, karp_sipser
from graphiter.algorithms.matching.greedy_rows import Demand, fit_rows
from graphiter.algorithms.matching.results import Matching, MatrixMatching, Pairs, TwoSidedMatching
from graphiter.algorithms.matching.two_colouring import FIRST, Sides, find_sides
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike, N
from graphiter.runtime.rewriting.statements import HALT
from graphiter.views.undirection import undirected


class SidesPairing(Pairing):
    sides: Sides
    free: Degrees

    def __init__(self, graph: Adapter) -> None:
        super().__init__(graph)
        self.sides, self.free = Sides(), Degrees()


class RowsPairing(Pairing):
    demand: Demand

    def __init__(self, graph: Adapter) -> None:
        super().__init__(graph)
        self.demand = Demand()


def match_sides(graph: Adapter, greedy: bool, pairing: SidesPairing) -> Steps:
    find_sides(graph, pairing.nodes, pairing.sides)
    while pairing.sides.clashing:
        yield HALT
    if greedy:
        karp_sipser(graph, pairing.nodes, pairing.mate, pairing.free)
    for root in pairing.nodes:
        if not pairing.mate.has(root) and pairing.sides.side[root] == FIRST:
            yield from _step(graph, root, pairing)


def match_rows(graph: Adapter, greedy: bool, rows: int, pairing: RowsPairing) -> Steps:
    if greedy:
        fit_rows(graph, rows, len(pairing.nodes), pairing.mate, pairing.demand)
    for root in range(rows):
        if not pairing.mate.has(root):
            yield from _step(graph, root, pairing)


def _step(graph: Adapter, root: Node, pairing: Pairing) -> Steps:
    end = _search(graph, root, pairing)
    pairing.order.append(root)
    outcome = "failed" if end is NOWHERE else "augmented"
    yield outcome, root, end


def _search(graph: Adapter, root: Node, pairing: Pairing) -> Node:
    """Returns the free node to which it has augmented, or NOWHERE."""
    mate, tree = pairing.mate, pairing.tree
    tree.plant(root)
    while tree.queue.waiting():
        v = tree.queue.take()
        for w in graph.neighbours(v):
            if tree.label[w] == UNREACHED:
                tree.add_odd(w, v)
                if not mate.has(w):
                    _augment(w, pairing)
                    tree.release()
                    return w
                tree.add_even(mate[w], 1)
                graph.prefetch(mate[w])
    return NOWHERE


def _augment(end: Node, pairing: Pairing) -> None:
    """Exchange the edges on the path from the free node `end` to the root."""
    mate, parent = pairing.mate, pairing.tree.parent
    w = end
    while w is not NOWHERE:
        v = parent[w]
        former = mate[v]
        mate[v] = w
        mate[w] = v
        w = former


def _rows_of(graph: Any) -> int | None:
    """How many rows a matrix has. Its edges lead from rows to columns, and every other graph is made undirected."""
    return graph.rows if graph.directed else None


class BipartiteMatching(Augmenting[Any, N]):
    """Finds a largest matching between two sides. Direction, lengths and loops are ignored.

    A SciPy or NumPy matrix, square or not, is its rows against its columns; `graph(matrix)` is an adjacency matrix.
    In any other graph the first node of each component is on the first side, and an odd cycle raises `CycleError`.
    `start`, `greedy`, iteration and events are those of `MaximumMatching`.
    """

    def __init__(
        self, graph: GraphLike[N], *, start: Pairs | None = None, greedy: bool = True, engine: Engine | None = None
    ) -> None:
        if any(cls.__name__ in ("ndarray", "_spbase") for cls in type(graph).__mro__):
            from graphiter.graphs.biadjacency import Biadjacency

            graph = Biadjacency(graph)
        else:
            graph = undirected(graph)
        super().__init__(graph, start, engine, greedy=greedy)

    @staticmethod
    def _result_type(graph: Adapter) -> type[Matching]:
        return TwoSidedMatching if _rows_of(graph) is None else MatrixMatching

    def _generator(self) -> Callable[..., Steps]:
        return match_sides if _rows_of(self.graph) is None else match_rows

    def _new_stores(self) -> Pairing:
        return (SidesPairing if _rows_of(self.graph) is None else RowsPairing)(self.graph)

    def bind(self) -> dict[str, Any]:
        rows = _rows_of(self.graph)
        return super().bind() | ({} if rows is None else {"rows": rows})

    def _next_stop(self, steps: float) -> bool:
        return super()._next_stop(steps) and bool(self._advance(steps))

    def _advance(self, steps: float, to_the_end: bool = False, work: float = math.inf) -> float:
        left = super()._advance(steps)
        if left and not self.finished:
            raise self._stores.sides.odd_cycle(self.graph)
        return left

    def _result_fields(self) -> tuple[Any, ...]:
        rows = _rows_of(self.graph)
        return *super()._result_fields(), self._stores.sides.side.nodes_with(FIRST) if rows is None else range(rows)


def bipartite_matching(graph: GraphLike[N], *, start: Pairs | None = None) -> Matching[N]:
    """A largest matching between the two sides of a graph, or between the rows and columns of a matrix.

    >>> import numpy as np
    >>> list(bipartite_matching(np.array([[1, 1, 0], [1, 0, 0]])))
    [(0, 1), (1, 0)]
    """
    return BipartiteMatching(graph, start=start).run().matching

"""Maximum matching in a bipartite graph (thesis, section 4.1.2).

Find the two sides. From each free node of the first, grow an alternating tree, breadth first, until it reaches a
free node of the second. A tree that fails is never entered again, and its odd nodes give a vertex cover that proves
the result. One step is one search, in time O(m). Memory is O(n).

>>> bipartite_matching({"ann": ["cook", "drive"], "bob": ["cook"]})
Matching([('ann', 'drive'), ('bob', 'cook')])
"""

from __future__ import annotations

from typing import Any

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.matching.alternating_tree import UNREACHED
from graphiter.algorithms.matching.augmenting import AUGMENTED, FAILED, Augmenting
from graphiter.algorithms.matching.greedy import NoStart
from graphiter.algorithms.matching.greedy_rows import FirstFit
from graphiter.algorithms.matching.results import Matching, MatrixMatching, Pairs, TwoSidedMatching
from graphiter.algorithms.matching.two_colouring import FoundSides, GivenSides
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.sequences import AllNodes
from graphiter.runtime.stores.storage import Storage
from graphiter.views.undirection import undirected


def _bipartite(
    graph: Any,
    sides: Any,
    greedy: Any,
    roots: Any,
    mate: Any,
    tree: Any,
    order: Any,
    goal: Any,
    progress: Any,
    budget: int,
) -> int:
    budget = sides.advance(graph, budget)
    if sides.clash():
        return budget  # type: ignore[no-any-return]
    budget = greedy.advance(graph, mate, budget)
    while budget and order.size() < goal.value:
        if not tree.queue.waiting():
            if not roots.waiting():
                progress.finish()
                break
            v = roots.take()
            if mate.has(v) or not sides.is_first(v):
                continue
            tree.plant(v)
        v = tree.queue.take()
        outcome, end = FAILED, NOWHERE
        neighbours = graph.neighbours(v)
        for w in neighbours:
            if tree.label.get(w) == UNREACHED:
                tree.add_odd(w, v)
                if not mate.has(w):
                    _augment(w, tree, mate)
                    tree.release()
                    outcome, end = AUGMENTED, w
                    break
                tree.add_even(mate.get(w), 1)
                graph.prefetch(mate.get(w))
        if not tree.queue.waiting():
            order.append(tree.root())
            progress.report(outcome, tree.root(), end, NOWHERE)
        budget -= 1
    return budget  # type: ignore[no-any-return]


def _augment(w: Node, tree: Any, mate: Any) -> None:
    """Exchange the edges on the path from the free node `w` to the root."""
    goes_on = True
    while goes_on:
        v = tree.parent.get(w)
        goes_on, former = mate.has(v), mate.get(v)
        mate.set(v, w)
        mate.set(w, v)
        w = former


def _rows_of(graph: Any) -> int | None:
    """How many rows a matrix has. Its edges lead from rows to columns, and every other graph is made undirected."""
    return graph.rows if graph.directed else None


class BipartiteMatching(Augmenting):
    """Finds a largest matching between two sides. Direction, lengths and loops are ignored.

    A SciPy or NumPy matrix, square or not, is its rows against its columns; `graph(matrix)` is an adjacency matrix.
    In any other graph the first node of each component is on the first side, and an odd cycle raises `CycleError`.
    `start`, `greedy`, iteration and events are those of `MaximumMatching`.
    """

    loop = _bipartite

    def __init__(
        self, graph: Any, *, start: Pairs | None = None, greedy: bool = True, engine: Engine | None = None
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

    def allocate(self, new: Storage) -> dict[str, Any]:
        stores, rows = super().allocate(new), _rows_of(self.graph)
        return stores | {"sides": FoundSides(new, stores["roots"]) if rows is None else GivenSides(rows)}

    def _greedy_start(self, new: Storage, nodes: AllNodes) -> NoStart:
        rows = _rows_of(self.graph)
        return super()._greedy_start(new, nodes) if rows is None else FirstFit(new, rows)

    def _advance(self, steps: float, to_the_end: bool = False) -> float:
        left = super()._advance(steps)
        if self.stores["sides"].clash():
            raise self.stores["sides"].odd_cycle(self.graph)
        return left

    def _result_fields(self) -> tuple[Any, ...]:
        return *super()._result_fields(), self.stores["sides"].first_side()


def bipartite_matching(graph: Any, *, start: Pairs | None = None) -> Matching:
    """A largest matching between the two sides of a graph, or between the rows and columns of a matrix.

    >>> import numpy as np
    >>> list(bipartite_matching(np.array([[1, 1, 0], [1, 0, 0]])))
    [(0, 1), (1, 0)]
    """
    return BipartiteMatching(graph, start=start).run().matching

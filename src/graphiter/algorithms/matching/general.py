"""Maximum matching in any graph, by Edmonds' blossoms (thesis, chapter 4).

From each free node grow an alternating tree, breadth first. An edge to another free node completes an augmenting
path. An edge between two even nodes closes an odd cycle, a blossom, which is contracted into one even node. A tree
that fails is never entered again, and its odd nodes prove the result. One step is one search, in time O(m log n).
Memory is O(n).

>>> search = MaximumMatching({"a": ["b", "c"], "b": ["c", "d"]}, start=[("b", "c")], greedy=False)
>>> search.step().path
('a', 'c', 'b', 'd')
>>> search.matching
Matching([('a', 'c'), ('b', 'd')])
"""

from __future__ import annotations

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.matching.alternating_tree import ODD, UNREACHED
from graphiter.algorithms.matching.augmenting import Augmenting, Blossom, Pairing
from graphiter.algorithms.matching.blossoms import Blossoms
from graphiter.algorithms.matching.greedy import Degrees, karp_sipser
from graphiter.algorithms.matching.results import Matching, Pairs
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike, N
from graphiter.runtime.stores.groups import realisation_named
from graphiter.views.undirection import undirected


class Shrinking(Pairing):
    free: Degrees
    blossoms: Blossoms

    def __init__(self, graph: Adapter, realisation: str) -> None:
        super().__init__(graph)
        self.free, self.blossoms = Degrees(), Blossoms(realisation_named(realisation)())


def edmonds(graph: Adapter, greedy: bool, pairing: Shrinking) -> Steps:
    if greedy:
        karp_sipser(graph, pairing.nodes, pairing.mate, pairing.free)
    end = NOWHERE
    for root in pairing.nodes:
        if not pairing.mate.has(root):
            pairing.blossoms.put_away(end is not NOWHERE)
            end = _search(graph, root, pairing)
            pairing.order.append(root)
            outcome = "failed" if end is NOWHERE else "augmented"
            yield outcome, root, end


def _search(graph: Adapter, root: Node, pairing: Shrinking) -> Node:
    """Returns the free node to which it has augmented, or NOWHERE."""
    mate, tree, blossoms = pairing.mate, pairing.tree, pairing.blossoms
    tree.plant(root)
    while tree.queue.waiting():
        v = tree.queue.take()
        base = blossoms.base(v)
        for w in graph.neighbours(v):
            label = tree.label[w]
            if label == UNREACHED:
                tree.add_odd(w, v)
                if not mate.has(w):
                    blossoms.augment(v, w, tree, mate)
                    tree.release()
                    return w
                tree.add_even(mate[w], tree.label[base] + 1)
                graph.prefetch(mate[w])
            elif label != ODD:
                other = blossoms.base(w)
                if other != base:
                    base = blossoms.shrink(v, w, tree, mate)
    return NOWHERE


class MaximumMatching(Augmenting[Shrinking, N]):
    """Finds a matching with as many pairs as possible. Direction, lengths and loops are ignored.

    It grows the matching `start`, which is pairs or a dict of mates, first by the `greedy` rule of Karp and Sipser.
    `realisation` is how blossoms are contracted: "union-find", "flat" or "trees". Iteration yields the roots of the
    searches. `step` returns a `MatchingEvent`, which holds the search's `tree`, `blossoms` and augmenting `path`.
    """

    _text = edmonds

    def __init__(
        self,
        graph: GraphLike[N],
        *,
        start: Pairs | None = None,
        greedy: bool = True,
        realisation: str = "union-find",
        engine: Engine | None = None,
    ) -> None:
        super().__init__(undirected(graph), start, engine, greedy=greedy, realisation=realisation)

    def _new_stores(self) -> Shrinking:
        return Shrinking(self.graph, self.options["realisation"])

    def _blossoms(self) -> tuple[Blossom, ...]:
        many = self.graph.labels.many
        history = self._stores.blossoms.history(self._stores.tree)
        return tuple(Blossom(tuple(many(cycle)), tuple(many(bridge)), grown) for cycle, bridge, grown in history)


def maximum_matching(graph: GraphLike[N], *, start: Pairs | None = None) -> Matching[N]:
    """A matching with as many pairs as possible. Nodes that are matched in `start` stay matched.

    >>> len(maximum_matching({1: [2, 3], 2: [3], 3: [4]}))
    2
    """
    return MaximumMatching(graph, start=start).run().matching

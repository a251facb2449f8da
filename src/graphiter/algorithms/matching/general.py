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

from typing import Any

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.matching.alternating_tree import ODD, UNREACHED
from graphiter.algorithms.matching.augmenting import AUGMENTED, FAILED, Augmenting, Blossom
from graphiter.algorithms.matching.blossoms import Blossoms
from graphiter.algorithms.matching.results import Matching, Pairs
from graphiter.core.handles import NOWHERE
from graphiter.runtime.stores.groups import realisation_named
from graphiter.runtime.stores.storage import Storage
from graphiter.views.undirection import undirected


def _edmonds(
    graph: Any,
    greedy: Any,
    roots: Any,
    mate: Any,
    tree: Any,
    blossoms: Any,
    order: Any,
    goal: Any,
    progress: Any,
    budget: int,
) -> int:
    budget = greedy.advance(graph, mate, budget)
    while budget and order.size() < goal.value:
        if not tree.queue.waiting():
            if not roots.waiting():
                progress.finish()
                break
            v = roots.take()
            if mate.has(v):
                continue
            blossoms.put_away(progress.kind == AUGMENTED)
            tree.plant(v)
        v = tree.queue.take()
        base = blossoms.base(v)
        outcome, end = FAILED, NOWHERE
        neighbours = graph.neighbours(v)
        for w in neighbours:
            label = tree.label.get(w)
            if label == UNREACHED:
                tree.add_odd(w, v)
                if not mate.has(w):
                    blossoms.augment(v, w, tree, mate)
                    tree.release()
                    outcome, end = AUGMENTED, w
                    break
                tree.add_even(mate.get(w), tree.label.get(base) + 1)
                graph.prefetch(mate.get(w))
            elif label != ODD:
                other = blossoms.base(w)
                if other != base:
                    base = blossoms.shrink(v, w, tree, mate)
        if not tree.queue.waiting():
            order.append(tree.root())
            progress.report(outcome, tree.root(), end, NOWHERE)
        budget -= 1
    return budget  # type: ignore[no-any-return]


class MaximumMatching(Augmenting):
    """Finds a matching with as many pairs as possible. Direction, lengths and loops are ignored.

    It grows the matching `start`, which is pairs or a dict of mates, first by the `greedy` rule of Karp and Sipser.
    `realisation` is how blossoms are contracted: "union-find", "flat" or "trees". Iteration yields the roots of the
    searches. `step` returns a `MatchingEvent`, which holds the search's `tree`, `blossoms` and augmenting `path`.
    """

    loop = _edmonds

    def __init__(
        self,
        graph: Any,
        *,
        start: Pairs | None = None,
        greedy: bool = True,
        realisation: str = "union-find",
        engine: Engine | None = None,
    ) -> None:
        super().__init__(undirected(graph), start, engine, greedy=greedy, realisation=realisation)

    def allocate(self, new: Storage) -> dict[str, Any]:
        groups = realisation_named(self.options["realisation"])(new)
        return super().allocate(new) | {"blossoms": Blossoms(new, groups)}

    def _blossoms(self) -> tuple[Blossom, ...]:
        many = self.graph.labels.many
        history = self.stores["blossoms"].history(self.stores["tree"])
        return tuple(Blossom(tuple(many(cycle)), tuple(many(bridge)), grown) for cycle, bridge, grown in history)


def maximum_matching(graph: Any, *, start: Pairs | None = None) -> Matching:
    """A matching with as many pairs as possible. Nodes that are matched in `start` stay matched.

    >>> len(maximum_matching({1: [2, 3], 2: [3], 3: [4]}))
    2
    """
    return MaximumMatching(graph, start=start).run().matching

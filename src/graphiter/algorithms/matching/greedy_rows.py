"""The greedy start on a matrix, where a row knows its columns but a column does not know its rows.

Giving each row its first free column all but solves a matrix with a full diagonal or a band. Where that leaves many
rows out it is undone, for the columns' half of the rule of Karp and Sipser. Time O(n + m), memory O(n).
"""

from __future__ import annotations

from typing import Any

from graphiter.algorithms.matching.greedy import ANY_DEGREE, NoStart
from graphiter.runtime.stores.registers import Counter
from graphiter.runtime.stores.sequences import AllPositions
from graphiter.runtime.stores.storage import Storage

_FEW = 32  # first fit is kept if it leaves out no more than one row in this many


class FirstFit(NoStart):
    fields = ("rows", "fitted", "missed", "fallback")

    def __init__(self, new: Storage, rows: int) -> None:
        self.rows, self.fitted, self.missed = AllPositions(range(rows)), new.stack(), Counter()
        self.fallback = _RarestColumn(new, rows)

    def advance(self, graph: Any, mate: Any, budget: int) -> int:
        while budget and self.rows.waiting() and not self.has_failed():
            v = self.rows.take()
            if not mate.has(v):
                self.fit(graph, mate, v)
                budget -= 1
        if self.has_failed():
            while self.fitted.size():
                v = self.fitted.pop()
                mate.discard(mate.get(v))
                mate.discard(v)
            budget = self.fallback.advance(graph, mate, budget)
        return budget

    def has_failed(self) -> bool:
        return bool(self.missed.value * _FEW > self.rows.size())

    def fit(self, graph: Any, mate: Any, v: int) -> None:
        columns = graph.neighbours(v)
        for w in columns:
            if not mate.has(w):
                mate.set(v, w)
                mate.set(w, v)
                self.fitted.append(v)
                break
        else:
            self.missed.value += 1


class _RarestColumn(NoStart):
    """Each row takes the column that the fewest rows still want. The last row that wants a column goes first.

    A column's `owner` is the exclusive or of the rows that want it, so when one is left it is that row.
    """

    fields = ("uncounted", "unsorted", "untried", "degree", "owner", "urgent")

    def __init__(self, new: Storage, rows: int) -> None:
        self.uncounted, self.untried = AllPositions(range(rows)), AllPositions(range(rows))
        self.unsorted, self.degree, self.owner = new.all_nodes(), new.integers(), new.integers()
        self.urgent = new.stack()

    def advance(self, graph: Any, mate: Any, budget: int) -> int:
        while budget and self.uncounted.waiting():
            v = self.uncounted.take()
            if not mate.has(v):
                self.count(graph, v)
                budget -= 1
        while budget and self.unsorted.waiting():
            v = self.unsorted.take()
            if mate.has(v):
                self.degree.discard(v)
            elif self.degree.get(v) == 1:
                self.urgent.append(self.owner.get(v))
        while budget and (self.urgent.size() or self.untried.waiting()):
            v = self.urgent.pop() if self.urgent.size() else self.untried.take()
            if self.degree.get(v):
                self.choose(graph, mate, v)
                budget -= 1
        return budget

    def count(self, graph: Any, v: int) -> None:
        self.owner.set(v, v)  # so that a row with one column is urgent too
        columns = graph.neighbours(v)
        for w in columns:
            self.degree.set(v, self.degree.get(v) + 1)
            self.degree.set(w, self.degree.get(w) + 1)
            self.owner.set(w, self.owner.get(w) ^ v)

    def choose(self, graph: Any, mate: Any, v: int) -> None:
        self.degree.discard(v)
        best, least = v, ANY_DEGREE
        columns = graph.neighbours(v)
        for w in columns:
            degree, owner = self.degree.get(w), self.owner.get(w) ^ v
            self.degree.set(w, degree - 1)
            self.owner.set(w, owner)
            if degree == 2:
                self.urgent.append(owner)
            if 0 < degree < least:
                best, least = w, degree
        if best != v:
            self.degree.discard(best)
            mate.set(v, best)
            mate.set(best, v)

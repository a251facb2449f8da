"""A graph with the caller's word that each edge is stored both ways."""

from __future__ import annotations

from collections.abc import Iterable

from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter
from graphiter.graphs.opposites import Opposites, opposites_of
from graphiter.graphs.wrapper import View


class Symmetric(View):
    """With `directed` false, each pair of opposite edges counts as one undirected edge.

    With `exact`, its reverse has the same edges turned round, and not their opposites.
    """

    def __init__(self, base: Adapter, directed: bool = True, exact: bool = False) -> None:
        super().__init__(base)
        self.directed, self.symmetric, self._is_exact = directed, directed, exact

    def _saved(self) -> tuple[object, ...]:
        return self.base, self.directed, self._is_exact

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self.base.neighbours(v)

    def transposed(self, exact: bool = False) -> Adapter:
        return self.base.transposed(exact) if exact else self

    def _opposites(self) -> Opposites:
        return opposites_of(self.base)

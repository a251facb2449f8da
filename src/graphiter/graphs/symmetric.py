"""A graph with the caller's word that each edge is stored both ways."""

from __future__ import annotations

from typing import Any

from graphiter.core.handles import Node
from graphiter.graphs.wrapper import View


class Symmetric(View):
    """With `directed` false, each pair of opposite edges counts as one undirected edge."""

    def __init__(self, base: Any, directed: bool = True) -> None:
        super().__init__(base)
        self.directed, self.symmetric = directed, directed

    def _saved(self) -> tuple[Any, ...]:
        return self.base, self.directed

    def neighbours(self, v: Node) -> Any:
        return self.base.neighbours(v)

    def transposed(self, exact: bool = False) -> Any:
        return self.base.transposed(exact) if exact else self

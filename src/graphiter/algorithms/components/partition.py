"""What the algorithms that split the nodes into components have in common."""

from __future__ import annotations

from graphiter.algorithms.algorithm import Algorithm
from graphiter.algorithms.components.results import Components


class Partition(Algorithm):
    """The store `order` lists the nodes component by component, and `starts` says where each begins."""

    _last_step_in = "order"

    @property
    def components(self) -> Components:
        """The components found so far."""
        return Components(self.graph.labels, self.stores["order"].snapshot(), self.stores["starts"].snapshot())

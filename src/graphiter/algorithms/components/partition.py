"""What the algorithms that split the nodes into components have in common."""

from __future__ import annotations

from typing import TypeVar

from graphiter.algorithms.built_in import BuiltIn
from graphiter.algorithms.components.results import Components
from graphiter.core.user_types import N
from graphiter.runtime.stores.node_lists import NodeList, Positions
from graphiter.runtime.stores.store import Composite

S = TypeVar("S", bound=Composite)


class Partition(BuiltIn[S, N]):
    """Its listing has the nodes component by component, and the store `starts` says where each begins."""

    def _listing(self) -> NodeList:
        return self._stores.order  # type: ignore[attr-defined,no-any-return]

    @property
    def components(self) -> Components[N]:
        """The components found so far."""
        starts: Positions = self._stores.starts  # type: ignore[attr-defined]
        return Components(self.graph.labels, self._listing().snapshot(), starts.snapshot())

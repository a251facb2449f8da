"""Strong components by the thesis's two phases (section 3.4), with the depth-first search as an exchangeable part.

The first search covers the graph. The second searches the reversed graph from the nodes in the opposite of
the order in which the first left them; each of its trees is a component. A step is a step of either search.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Self

from graphiter.algorithms.algorithm import Engine, Event
from graphiter.algorithms.components.results import Components
from graphiter.algorithms.components.strong import StrongComponents
from graphiter.algorithms.traversal.dfs import DFS
from graphiter.core.persistence import portable
from graphiter.graphs import dispatch
from graphiter.views.reversal import reverse


class TwoPhases(StrongComponents):
    events = DFS.events
    _last_step_in = DFS._last_step_in

    def __init__(self, graph: Any, *, dfs: Callable[..., DFS], engine: Engine | None = None) -> None:
        self.graph, self._dfs, self._choice = dispatch.graph(graph), dfs, engine
        self.reset()

    def reset(self) -> Self:
        self._phase, self._earlier_steps = 1, 0
        self._search = self._dfs(self.graph, engine=self._choice)
        return self

    @property
    def stores(self) -> dict[str, Any]:  # type: ignore[override]
        return self._search.stores

    @property
    def _steps(self) -> int:  # type: ignore[override]
        return self._earlier_steps + self._search._steps

    @property
    def engine(self) -> Engine:
        return self._search.engine

    @property
    def finished(self) -> bool:
        return self._phase == 2 and self._search.finished

    def _turn(self) -> bool:
        """Begin the second phase if the first is over."""
        if self._phase == 2 or not self._search.finished:
            return False
        second = self._dfs(reverse(self.graph), sources=self._search.postorder[::-1], engine=self._choice)
        self._phase, self._earlier_steps, self._search = 2, self._steps, second
        return True

    def step(self) -> Event:
        event = self._search.step()
        return self._search.step() if self._turn() else event

    def run(self, steps: int | None = None, until: Callable[[Self], object] | None = None) -> Self:
        before = self._steps
        self._search.run(steps, until and (lambda _: until(self)))
        return self.run(steps and steps - (self._steps - before), until) if self._turn() else self

    def __iter__(self) -> Iterator[Any]:
        if self._phase == 1:
            self._search.run()
            self._turn()
        yield from self._search

    @property
    def components(self) -> Components:
        order, parents = self.stores["order"], self.stores["parent"]
        nodes = order.part(0, 0 if self._phase == 1 else None).copy()
        starts = [at for at, parent in enumerate(parents.take(nodes)) if parent == parents.default]
        if starts and self.stores["stack"].size():  # the last tree is still growing
            nodes = nodes[: starts.pop()]
        return Components(self.graph.labels, nodes, starts)

    def copy(self, *, engine: Engine | None = None) -> Self:
        search = self._search.copy(engine=engine)
        return self._restored(self.graph, self._dfs, engine or self._choice, self._phase, self._earlier_steps, search)

    __copy__ = copy

    def _saved(self) -> tuple[Any, ...]:
        return self.graph, portable(self._dfs), self._choice, self._phase, self._earlier_steps, self._search

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls.__new__(cls)
        self.graph, self._dfs, self._choice, self._phase, self._earlier_steps, self._search = saved
        return self

"""`animate`: a run as one HTML page that needs nothing else."""

from __future__ import annotations

import html
import os
from typing import Any

from graphiter.algorithms.algorithm import Algorithm, budget_of, target_of
from graphiter.algorithms.authored.run import Run
from graphiter.algorithms.built_in import BuiltIn
from graphiter.animation.displays.tagging import tagged_twin
from graphiter.animation.html import page_of
from graphiter.animation.narrators import matchings, paths, traversals
from graphiter.animation.narrators.general import GeneralNarrator
from graphiter.animation.narrators.narrator import Narrator
from graphiter.animation.narrators.stores import RunNarrator, StoreNarrator
from graphiter.core.compilable import is_ours
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE
from graphiter.formats.atomic_write import replacing

# By the name of the nearest of graphiter's classes that the run derives from.
_NARRATORS: dict[str, type[Narrator]] = {
    "AStar": paths.AStarNarrator,
    "BFS": traversals.BreadthNarrator,
    "BidirectionalDijkstra": paths.BidirectionalNarrator,
    "BipartiteMatching": matchings.BipartiteNarrator,
    "ConnectedComponents": traversals.FloodNarrator,
    "DFS": traversals.DepthNarrator,
    "Dijkstra": paths.DijkstraNarrator,
    "MaximumMatching": matchings.MatchingNarrator,
    "StackSearch": traversals.BreadthNarrator,
    "StrongComponents": traversals.StrongNarrator,
    "TopologicalSort": traversals.TopologicalNarrator,
    "TwoPhases": traversals.TwoPhaseNarrator,
}


class Animation:
    """A page that plays a run. As the value of a notebook's cell it shows there."""

    def __init__(self, page: str) -> None:
        self._page = page

    @property
    def html(self) -> str:
        """The whole page."""
        return self._page

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page to a file, which any browser opens. A failed write leaves the old file whole."""
        with replacing(path) as file:
            file.write(self._page.encode())

    def _repr_html_(self) -> str:
        """A frame keeps the page's styles and keys apart from the notebook's."""
        return (
            '<iframe title="graphiter animation" sandbox="allow-scripts" '
            f'style="width: 100%; height: 600px; border: 0" srcdoc="{html.escape(self._page)}"></iframe>'
        )

    def __repr__(self) -> str:
        return f"<Animation of {len(self._page) // 1000:,} kB: save(path) writes it>"


def animate(
    run: Algorithm,
    positions: Any = None,
    *,
    labels: Any = None,
    target: Any = NOWHERE,
    steps: int | None = None,
    title: str | None = None,
) -> Animation:
    """A page that plays an algorithm object from its first step. It works on a copy, so `run` stays as it is.

    `positions` gives `(x, y)` for each node: a mapping, an array, a function `(node)` or an attribute's name; or
    it is a pair, such as `("lon", "lat")`. `labels` gives each node's text in the same ways. A search stops at
    `target` and shows the path to it; any run stops after `steps`.

    >>> import graphiter as gi
    >>> roads = {"a": {"b": 2, "c": 9}, "b": {"c": 3}}
    >>> animate(gi.Dijkstra(roads, "a"), target="c").html[:15]
    '<!doctype html>'
    """
    if not isinstance(run, Algorithm):
        raise GraphError(f"animate takes an algorithm object, such as Dijkstra(graph, source), not {run!r:.80}")
    budget = budget_of(steps)
    twin = tagged_twin(run) if isinstance(run, Run) else run.copy(engine="python").reset()
    narrator = _narrator_of(run)(twin, target_of(run.graph, target))
    narrator.record(budget)
    name = run._title().replace("TwoPhases", "StrongComponents")
    return Animation(page_of(narrator, positions, labels, name if title is None else str(title)))


def _narrator_of(run: Algorithm) -> type[Narrator]:
    """A subclass that keeps the steps and the events of one of graphiter's algorithms is told as that one is."""
    if isinstance(run, Run):
        return RunNarrator
    ours = next(cls for cls in type(run).__mro__ if is_ours(cls))
    own = {name for name in ("_text", "loop", "events") if getattr(type(run), name, None) != getattr(ours, name, None)}
    if not own and ours.__name__ in _NARRATORS:
        return _NARRATORS[ours.__name__]
    return StoreNarrator if isinstance(run, BuiltIn) and (not own or "_text" in own) else GeneralNarrator

"""The narrator of both matchings. Their step is a whole search, so it is told in several frames."""

from __future__ import annotations

from collections import deque
from itertools import pairwise
from typing import Any, ClassVar

from graphiter.animation.film import NONE, Channel, Mark, State
from graphiter.animation.narrators.narrator import Narrator, counted

_EVEN, _ODD, _FAILED = State.WAITING, State.DONE, State.SECOND_DONE


class MatchingNarrator(Narrator):
    legend: ClassVar[dict[str, str]] = {
        "waiting": "even node",
        "done": "odd node",
        "secondDone": "in a tree that failed",
        "tree": "alternating tree",
        "matched": "matched edge",
        "trail": "augmenting path",
        "result": "odd cycle",
    }

    def begin(self) -> None:
        self.is_first_step = True
        self.matched = self.matched_edges()
        for e in self.matched:
            self.film.set(Channel.MARK, e, Mark.MATCHED)

    def matched_edges(self) -> set[int]:
        return {self.between(*pair) for pair in self.run.matching}

    def between(self, one: Any, other: Any) -> int:
        return self.scene.link(self.scene.node(one), self.scene.node(other))

    def path_of(self, event: Any) -> list[int]:
        return [self.between(*ends) for ends in pairwise(event.path)]

    def exchange(self, edges: Any) -> None:
        """Match those of the edges that are not matched, and free the others."""
        self.matched.symmetric_difference_update(edges)
        for e in edges:
            self.film.set(Channel.MARK, e, Mark.MATCHED if e in self.matched else NONE)

    def step(self) -> Any:
        event = super().step()
        if self.is_first_step:  # it has made the greedy start too
            self.is_first_step = False
            greedy = self.matched_edges() ^ set(self.path_of(event) if event else ()) ^ self.matched
            if greedy:
                self.exchange(sorted(greedy))
                self.film.cut("greedy", f"The greedy start gives {counted(len(self.matched), 'pair')}.")
        return event

    def show(self, event: Any) -> None:
        film, root = self.film, self.scene.node(event.node)
        edges = [(self.scene.node(v), self.scene.node(w)) for v, w in event.tree]
        film.set(Channel.STATE, root, _EVEN)
        film.cut("search", "Search from the free node {v}.", root)
        self.outermost: dict[int, int] = {}  # by base
        self.shrunk: list[tuple[int, list[tuple[Channel, int]]]] = []
        blossoms = deque(event.blossoms)
        for grown in range(0, len(edges) + 1, 2):
            while blossoms and blossoms[0].grown <= grown:
                self.shrink(blossoms.popleft())
            self.grow(edges[grown : grown + 2])
        path = self.path_of(event)
        for e in path:
            film.set(Channel.TRAIL, e, 0)
        if path:
            film.cut("path", "An augmenting path leads from {v} to {w}.", root, edges[-1][1])
        self.open_blossoms()
        for v in [root, *(w for _, w in edges)]:
            film.set(Channel.STATE, v, NONE if path else _FAILED)
            film.set(Channel.TREE, v, NONE)
        self.exchange(path)
        caption = f"Exchange the edges of the path: {counted(len(self.matched), 'pair')}."
        film.cut(event.kind, caption if path else "No augmenting path leaves {v}, so it stays free.", root)
        for e in path:
            film.set(Channel.TRAIL, e, NONE)

    def grow(self, edges: list[tuple[int, int]]) -> None:
        """An edge to an odd node and, unless that is free, the edge on to its mate."""
        for (v, w), state in zip(edges, (_ODD, _EVEN), strict=False):
            self.film.set(Channel.TREE, w, self.scene.link(v, w))
            self.film.set(Channel.STATE, w, state)
        if edges:
            caption = "{v} reaches {w}, which brings its mate." if len(edges) == 2 else "{v} reaches the free node {w}."
            self.film.cut("grow", caption, *edges[0], self.scene.link(*edges[0]))

    def shrink(self, blossom: Any) -> None:
        film, number = self.film, len(self.shrunk)
        cycle = list(map(self.scene.node, blossom.cycle))
        v, w = map(self.scene.node, blossom.bridge)
        film.cut("cycle", "{v} and {w} are both even, so their edge closes an odd cycle.", v, w, self.scene.link(v, w))
        members = [
            (Channel.OUTER_BLOSSOM, self.outermost[each]) if each in self.outermost else (Channel.BLOSSOM, each)
            for each in cycle
        ]
        for member in members:
            film.set(*member, number)
        for each in cycle:
            film.set(Channel.STATE, each, _EVEN)
        self.outermost[cycle[0]] = number
        self.shrunk.append((cycle[0], members))
        film.cut("shrink", "Shrink the cycle into a blossom with the base {v}.", cycle[0])

    def open_blossoms(self) -> None:
        for base, members in reversed(self.shrunk):
            for member in members:
                self.film.set(*member, NONE)
            self.film.cut("open", "Open the blossom with the base {v}.", base)

    def conclude(self) -> str:
        return f"The matching is maximum: {counted(len(self.matched), 'pair')}."


class BipartiteNarrator(MatchingNarrator):
    """The only directed graph that this matching keeps is a matrix, whose pairs are plain indices."""

    def matched_edges(self) -> set[int]:
        if not self.run.graph.directed:
            return super().matched_edges()
        return {self.between(("row", row), ("column", column)) for row, column in self.run.matching}

    def sides(self) -> list[bool]:
        if self.run.graph.directed:
            return [side == "column" for side, _ in self.scene.nodes]
        sides: dict[int, bool] = {}
        for root in range(len(self.scene.nodes)):
            component = [] if root in sides else [root]
            sides.setdefault(root, False)
            for v in component:
                for w, _ in self.scene.out(v):
                    if w not in sides:
                        sides[w] = not sides[v]
                        component.append(w)
        return [sides[v] for v in range(len(sides))]

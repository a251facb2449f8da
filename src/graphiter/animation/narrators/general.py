"""The narrator of a subclass with a loop or events of its own. It shows those, and state of the usual names."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, ClassVar

from graphiter.animation.film import NONE, Channel, State
from graphiter.animation.narrators.narrator import Narrator, counted
from graphiter.animation.queues import Line
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE

_FIRST_ALLOWANCE = 1_000_000
_ALLOWANCE_PER_STEP = 32
"""How many entries of the run's collections may be read. Once that is spent, they are read only every few steps."""

_LINKING = ("improved", "grow_depth", "entered")
"""Kinds of event whose edge joins the tree, if the algorithm has no method `parent`."""


class GeneralNarrator(Narrator):
    values = "value"
    legend: ClassVar[dict[str, str]] = {
        "waiting": "waiting",
        "done": "worked at",
        "tree": "tree",
        "result": "path",
        "group": "components",
    }

    def begin(self) -> None:
        self.allowance, self.steps = _FIRST_ALLOWANCE, 0
        self.worked: set[int] = set()
        self.waiting: set[int] = set()
        self.shown: dict[Any, Any] = {}
        names = [name for name in ("queue", "stack") if isinstance(self.state(name), Iterable)]
        channels = (Channel.LINE, Channel.SECOND_VALUE), (Channel.SECOND_LINE, Channel.VALUE)
        for name, (channel, shows) in zip(names, channels, strict=False):
            keyed = isinstance(self.state(name), Mapping)
            self.lines.append(Line(self.film, name.title(), shows if keyed else Channel.VALUE, channel))
        self.has_parents, self.has_times = (callable(getattr(self.run, name, None)) for name in ("parent", "times"))
        self.read_collections()

    def tell(self, kind: str, v: int, w: int, e: int) -> None:
        self.steps += 1
        self.allowance += _ALLOWANCE_PER_STEP
        if v != NONE:
            is_first = v not in self.worked
            self.worked.add(v)
            self.colour(v)
            self.read_node(v)
            if w != NONE:
                self.read_node(w, v, e)
                if kind in _LINKING and not self.has_parents:
                    self.film.set(Channel.TREE, w, e)
            elif self.has_parents and (is_first or self.allowance > 0):  # the step may have read all edges of v
                for w, e in self.scene.out(v):
                    self.read_node(w, v, e)
                    self.allowance -= 1
        if self.allowance > 0:
            self.read_collections()

    def read_node(self, v: int, origin: int = NONE, e: int = NONE) -> None:
        """Read the parent and the times of `v`, which a step has come to from `origin` over `e`."""
        node, scene = self.scene.nodes[v], self.scene
        if self.has_times:
            times = self.run.times(node)
            if any(time is not None for time in times):
                self.film.write(Channel.VALUE, v, "/".join("" if time is None else str(time) for time in times))
        if self.has_parents:
            parent, old = self.run.parent(node), self.film.get(Channel.TREE, v)
            if parent is None or parent is NOWHERE or (u := scene.node(parent)) == v:
                self.film.set(Channel.TREE, v, NONE)
            elif old == NONE or u not in (scene.tails[old], scene.heads[old]):
                self.film.set(Channel.TREE, v, e if u == origin else scene.link(u, v))

    def read_collections(self) -> None:
        number, before = self.scene.node, self.waiting
        self.waiting = set()
        for line in self.lines:
            entries = self.state(line.title.lower())
            nodes = [number(node) for node in (() if entries is None else entries) if self.is_node(node)]
            line.replace(nodes[::-1] if line.title == "Stack" else nodes)
            self.waiting.update(nodes)
            self.allowance -= len(nodes)
            if isinstance(entries, Mapping):
                for v in nodes:
                    self.film.write(line.shows, v, entries[self.scene.nodes[v]])
        for v in before ^ self.waiting:
            self.colour(v)
        distances = self.state("distances")
        if isinstance(distances, Mapping):
            self.allowance -= len(distances)
            for node, distance in distances.items():
                if self.shown.get(node, NOWHERE) != distance:
                    self.shown[node] = distance
                    self.film.write(Channel.VALUE, number(node), distance)
        components = self.state("components")
        for group, members in enumerate(components if isinstance(components, Iterable) else ()):
            for node in members:
                self.film.set(Channel.GROUP, number(node), group)
                self.allowance -= 1

    def state(self, name: str) -> Any:
        """None if the run has no such member, or will not tell it yet."""
        try:
            return getattr(self.run, name, None)
        except GraphError:
            return None

    def is_node(self, entry: Any) -> bool:
        return isinstance(entry, Hashable) and (self.scene.has_node(entry) or entry in self.run.graph)

    def colour(self, v: int) -> None:
        self.film.set(
            Channel.STATE, v, State.WAITING if v in self.waiting else State.DONE if v in self.worked else NONE
        )

    def conclude(self) -> str:
        self.read_collections()
        for v in range(len(self.scene.nodes)):
            self.read_node(v)
        return f"Finished after {counted(self.steps, 'step')}."

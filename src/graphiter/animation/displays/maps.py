"""Displays of what is kept by node or by edge.

Each writes to channels of its own. What these are on the page is decided at the end, when all values have been seen.
"""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable
from contextlib import suppress
from typing import cast

from graphiter.animation.displays.journals import Allowance, Journal, Keyed, leaves
from graphiter.animation.displays.stage import Stage
from graphiter.animation.film import NONE, Channel, Layer, Mark, State
from graphiter.core.handles import NOWHERE
from graphiter.runtime.stores.groups import UnionFind
from graphiter.runtime.stores.maps import Links, NodeMap, NodeSet
from graphiter.runtime.stores.trees import Tree


class Display:
    def __init__(self, stage: Stage, name: str) -> None:
        self.stage, self.film, self.name = stage, stage.film, name

    def follow(self, store: object) -> None:
        """Show what the variable holds after a step."""
        raise NotImplementedError


class _ByKey(Display):
    of_edges = False

    def __init__(self, stage: Stage, name: str) -> None:
        super().__init__(stage, name)
        self.journal, self.allowance = Journal(), Allowance()

    def follow(self, store: object) -> None:
        for key in self.keys(store):
            if (index := self.stage.edge(key) if self.of_edges else self.stage.node(key)) != NONE:
                with suppress(KeyError):  # a caller's mapping need not have every key
                    self.show(index, self.value(store, key))

    def keys(self, store: object) -> Iterable[Hashable]:
        if isinstance(store, NodeMap | NodeSet):
            return self.journal.keys(store)
        handles = self.stage.handles(self.of_edges)  # the storage is the caller's own
        return handles if self.allowance.grants(8 * len(handles), self.stage.is_last) else ()

    def value(self, store: object, key: Hashable) -> object:
        return cast(Keyed, store)[key]

    def show(self, index: int, value: object) -> None:
        raise NotImplementedError


class Texts(_ByKey):
    """A text for each key. The page fills in the `default`."""

    def __init__(self, stage: Stage, name: str, default: object = None) -> None:
        super().__init__(stage, name)
        self.channel, self.default = self.film.new_channel(), self.text(default)

    @property
    def layer(self) -> Layer:
        return Layer(self.name, self.channel, self.default)

    def text(self, value: object) -> str:
        return "" if value is None or value is NOWHERE else self.stage.text(value)

    def write(self, index: int, text: str) -> None:
        before = self.film.get(self.channel, index)
        self.film.write(self.channel, index, None if text == self.default else text)
        if text and before != self.film.get(self.channel, index):
            key = self.stage.edge_name(index) if self.of_edges else self.stage.name(index)
            self.stage.notes.append(f"{self.name}[{key}] = {text}")


class NodeTexts(Texts):
    """It is a tree if each value is an edge at its node, or a neighbour."""

    def __init__(self, stage: Stage, name: str, default: object = None) -> None:
        super().__init__(stage, name, default)
        self.links = self.film.new_channel()
        self.has_links = self.has_others = False

    @property
    def is_tree(self) -> bool:
        return self.has_links and not self.has_others

    def value(self, store: object, key: Hashable) -> object:
        value = super().value(store, key)
        return self.stage.tagged(value) if isinstance(store, Links) else value

    def show(self, index: int, value: object) -> None:
        stage, text = self.stage, self.text(value)
        self.write(index, text)
        if self.has_others:
            return
        parts = (value,) if stage.as_node(value) != NONE else leaves(value)
        nodes = [v for v in map(stage.as_node, parts) if v != NONE]
        edges = [e for e in map(stage.as_edge, parts) if e != NONE] or [stage.between(v, index) for v in nodes]
        link = next((e for e in edges if e != NONE and index in (stage.scene.tails[e], stage.scene.heads[e])), NONE)
        self.film.set(self.links, index, NONE if nodes == [index] else link)
        self.has_links |= link != NONE and nodes != [index]
        self.has_others = link == NONE and nodes != [index] and text not in ("", self.default, "-1")


class TreeLinks(NodeTexts):
    """The `Tree` of a built-in algorithm, which is its own journal."""

    read = 0

    def follow(self, store: object) -> None:
        stage, log = self.stage, cast(Tree, store).log
        if len(log) < self.read:
            self.read = 0
            for channel in (self.channel, self.links):
                self.film.clear(channel)
        for at in range(self.read, len(log), 3):
            w, v, e = log[at : at + 3]
            self.show(stage.node(w), stage.tagged(v))
            link = stage.scene.link(stage.node(v), stage.node(w), stage.scene.graph.edge_label(v, w, e))
            self.film.set(self.links, stage.node(w), link)
        self.read = len(log)


class EdgeTexts(Texts):
    """The edges whose value is not the default are marked too. For truth values that is all."""

    of_edges = True

    def __init__(self, stage: Stage, name: str, default: object = None) -> None:
        super().__init__(stage, name, default)
        self.marks, self.is_flag = self.film.new_channel(), default is False
        self.set_at_first = 0

    def show(self, index: int, value: object) -> None:
        text = self.text(value)
        self.write(index, text)
        self.film.set(self.marks, index, NONE if text == self.default else Mark.CHOSEN)
        self.set_at_first += self.stage.step <= 1 and text != self.default


class Members(_ByKey):
    """A set of nodes, or a map of truth values."""

    def __init__(self, stage: Stage, name: str, colour: State | None) -> None:
        super().__init__(stage, name)
        self.channel, self.colour = self.film.new_channel(), colour

    def value(self, store: object, key: Hashable) -> object:
        return store[key] if isinstance(store, NodeMap) else key in cast(Container[Hashable], store)

    def show(self, index: int, value: object) -> None:
        if value and self.film.get(self.channel, index) == NONE:
            self.stage.notes.append(f"{self.stage.name(index)} joins {self.name}")
        self.film.write(self.channel, index, "yes" if value else None)
        if self.colour is not None:
            self.stage.colour(index, self.colour, bool(value))


class Partition(Display):
    """A `UnionFind`. Of two groups that join, the larger keeps its colour. A node alone has none."""

    def __init__(self, stage: Stage, name: str) -> None:
        super().__init__(stage, name)
        self.journal, self.store = Journal(), UnionFind()
        self.groups: dict[int, list[int]] = {}
        self.free: list[int] = []

    def follow(self, store: object) -> None:
        assert isinstance(store, UnionFind)
        leader = store.leader
        written = self.journal.keys(leader)
        if store is not self.store or not all(map(leader.has, written)):  # groups have been split
            self.store, self.groups, self.free, written = store, {}, [], dict.fromkeys(leader.values)
            self.film.clear(Channel.GROUP)
        for key in written:
            self.join(self.stage.node(leader[key]), self.stage.node(key))

    def join(self, v: int, w: int) -> None:
        numbers = [self.film.get(Channel.GROUP, each) for each in (v, w)]
        if NONE in (v, w) or numbers[0] == numbers[1] != NONE:
            return
        pairs = [(number, self.groups.pop(number, [each])) for number, each in zip(numbers, (v, w), strict=True)]
        (lost, smaller), (kept, larger) = sorted(pairs, key=lambda pair: len(pair[1]))
        if kept == NONE:
            kept, smaller, larger = self.free.pop() if self.free else len(self.groups), smaller + larger, []
        if lost != NONE:
            self.free.append(lost)
        for each in smaller:
            self.film.set(Channel.GROUP, each, kept)
        larger += smaller
        self.groups[kept] = larger
        self.stage.notes.append(f"{self.name} joins two groups")

"""Narrators of searches that mark nodes, and of what is built on them: components and topological orders."""

from __future__ import annotations

from collections import Counter
from typing import ClassVar

from graphiter.algorithms.algorithm import Event
from graphiter.animation.film import NONE, Channel, Role, State
from graphiter.animation.narrators.narrator import Narrator, counted
from graphiter.animation.queues import Line
from graphiter.core.handles import NOWHERE


class _Visiting(Narrator):
    """One step visits a waiting node, and lets some of its neighbours wait."""

    legend: ClassVar[dict[str, str]] = {
        "waiting": "waiting",
        "done": "visited",
        "tree": "search tree",
        "result": "path",
        "group": "components",
    }
    captions: ClassVar[dict[str, str]] = {"visited": "Visit {v}."}
    visited = 0

    def begin(self) -> None:
        self.is_stack = hasattr(type(self.run), "stack")
        self.line = Line(self.film, "Stack" if self.is_stack else "Queue")
        self.lines.append(self.line)

    def wait(self, v: int, e: int = NONE) -> None:
        (self.line.push if self.is_stack else self.line.append)(v)
        self.film.set(Channel.STATE, v, State.WAITING)
        self.film.set(Channel.TREE, v, e)

    def visit(self, v: int) -> None:
        self.line.remove(v)
        self.film.set(Channel.STATE, v, State.DONE)
        self.visited += 1

    def is_new(self, v: int) -> bool:
        return self.film.get(Channel.STATE, v) == NONE


class BreadthNarrator(_Visiting):
    """`BFS` and `StackSearch`."""

    takes_target = True
    values = "depth"

    def begin(self) -> None:
        super().begin()
        self.depths: dict[int, int] = {}
        for node in self.run.stack if self.is_stack else self.run.queue:
            self.cast(node, Role.SOURCE)
            self.reach(self.scene.node(node), NONE, 0)

    def reach(self, v: int, e: int, depth: int) -> None:
        self.wait(v, e)
        self.depths[v] = depth
        self.film.write(Channel.VALUE, v, depth)

    def is_over(self) -> bool:
        return super().is_over() or (self.target is not NOWHERE and not self.is_new(self.scene.node(self.target)))

    def tell(self, kind: str, v: int, w: int, e: int) -> None:
        self.visit(v)
        nodes = self.scene.nodes
        for w, e in self.scene.out(v):
            if self.is_new(w) and self.run.parent(nodes[w]) == nodes[v]:  # the caller may have marked it beforehand
                self.reach(w, e, self.depths[v] + 1)

    def conclude(self) -> str:
        return f"Visited {counted(self.visited, 'node')}." if self.target is NOWHERE else self.show_path(self.target)


class FloodNarrator(_Visiting):
    """`ConnectedComponents`."""

    components = 0

    def tell(self, kind: str, v: int, w: int, e: int) -> str | None:
        is_root = self.is_new(v)
        self.components += is_root
        self.visit(v)
        self.film.set(Channel.GROUP, v, self.components - 1)
        for w, e in self.scene.out(v):
            if self.is_new(w):
                self.wait(w, e)
        return "Begin a new component at {v}." if is_root else None

    def conclude(self) -> str:
        return f"Found {counted(self.components, 'component')}."


class TopologicalNarrator(_Visiting):
    values = "in-edges left, or #place"
    legend: ClassVar[dict[str, str]] = {
        "waiting": "no in-edges left",
        "done": "placed",
        "tree": "last in-edge",
        "result": "cycle",
    }
    captions: ClassVar[dict[str, str]] = {"visited": "Place {v} next, and discount its edges."}

    def begin(self) -> None:
        super().begin()
        self.degrees = Counter(self.scene.heads)
        for v in range(len(self.scene.nodes)):
            self.count(v, NONE)

    def count(self, v: int, e: int) -> None:
        self.film.write(Channel.VALUE, v, self.degrees[v])
        if not self.degrees[v]:
            self.wait(v, e)

    def tell(self, kind: str, v: int, w: int, e: int) -> None:
        self.visit(v)
        self.film.write(Channel.VALUE, v, f"#{self.visited}")
        for w, e in self.scene.out(v):
            self.degrees[w] -= 1
            self.count(w, e)

    def conclude(self) -> str:
        return f"Placed {counted(self.visited, 'node')}."


class DepthNarrator(Narrator):
    """`DFS`."""

    takes_target = True
    values = "time entered / left"
    legend: ClassVar[dict[str, str]] = {
        "waiting": "on the stack",
        "done": "left",
        "tree": "search tree",
        "secondTree": "search tree, backward",
        "result": "path",
        "group": "components",
    }
    captions: ClassVar[dict[str, str]] = {
        "grow_depth": "Enter {w} from {v}.",
        "grow_breadth": "{v} → {w} leads to a marked node.",
        "leaf": "Leave {v}, which has no edges.",
        "shrink": "Leave {v}: its edges are all read.",
    }
    entering: ClassVar[str] = "grow_depth"
    tree = Channel.TREE

    def begin(self) -> None:
        self.stack = Line(self.film, "Stack")
        self.lines.append(self.stack)
        self.clock = 0
        self.entered: dict[int, int] = {}

    def is_over(self) -> bool:
        return super().is_over() or (self.target is not NOWHERE and self.scene.node(self.target) in self.entered)

    def tell(self, kind: str, v: int, w: int, e: int) -> str | None:
        if kind == self.entering:
            self.enter(v if w == NONE else w, e)
            return "Begin a tree at {v}." if w == NONE else None
        if w == NONE:
            self.leave(v, kind)
        return None

    def enter(self, v: int, e: int) -> None:
        self.clock += 1
        self.entered[v] = self.clock
        self.stack.push(v)
        self.film.set(Channel.STATE, v, State.WAITING)
        self.film.set(self.tree, v, e)
        self.film.write(Channel.VALUE, v, f"{self.clock}/")

    def leave(self, v: int, kind: str) -> None:
        self.clock += 1
        self.stack.remove(v)
        self.film.set(Channel.STATE, v, State.DONE)
        self.film.write(Channel.VALUE, v, f"{self.entered[v]}/{self.clock}")

    def conclude(self) -> str:
        if self.target is NOWHERE:
            return f"Visited {counted(len(self.entered), 'node')}."
        return self.show_path(self.target)


class StrongNarrator(DepthNarrator):
    """`StrongComponents`: a component is all that was entered since its first node and is in no earlier one."""

    takes_target = False
    entering = "entered"
    captions: ClassVar[dict[str, str]] = DepthNarrator.captions | {
        "entered": "Enter {w} from {v}.",
        "read": "{v} → {w} leads to a node that was entered before.",
        "left": "Leave {v}, whose component is still open.",
        "completed": "Leave {v}, which completes a component.",
    }

    def begin(self) -> None:
        super().begin()
        self.pending: list[int] = []
        self.components = 0

    def enter(self, v: int, e: int) -> None:
        super().enter(v, e)
        self.pending.append(v)

    def leave(self, v: int, kind: str) -> None:
        super().leave(v, kind)
        if self.completes(kind):
            while self.film.get(Channel.GROUP, v) == NONE:
                self.film.set(Channel.GROUP, self.pending.pop(), self.components)
            self.components += 1

    def completes(self, kind: str) -> bool:
        return kind == "completed"

    def conclude(self) -> str:
        return f"Found {counted(self.components, 'strong component')}."


class TwoPhaseNarrator(StrongNarrator):
    """`StrongComponents` with `dfs`. The second search begins when a node is entered for the second time."""

    entering = "grow_depth"

    def is_backward(self, event: Event) -> bool:
        return self.tree == Channel.SECOND_TREE

    def tell(self, kind: str, v: int, w: int, e: int) -> str | None:
        if self.tree == Channel.TREE and not self.stack and v in self.entered:
            self.tree = Channel.SECOND_TREE
            for each in self.entered:
                self.film.set(Channel.TREE, each, NONE)
                self.film.set(Channel.STATE, each, NONE)
            super().tell(kind, v, w, e)
            return "Search backward from {v}, which was left last."
        caption = super().tell(kind, v, w, e)
        if kind == "grow_breadth" and self.tree == Channel.SECOND_TREE:
            return "{v} ← {w} leads to a marked node."
        return caption

    def completes(self, kind: str) -> bool:
        return self.tree == Channel.SECOND_TREE and not self.stack

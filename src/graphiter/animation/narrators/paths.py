"""Narrators of shortest-path searches."""

from __future__ import annotations

from typing import Any, ClassVar

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.algorithm import Event
from graphiter.animation.film import NONE, Channel, Role, State
from graphiter.animation.narrators.narrator import Narrator, counted, texts_along
from graphiter.animation.queues import PriorityLine
from graphiter.core.handles import NOWHERE


class _Searching(Narrator):
    takes_target = True
    values = "distance"
    legend: ClassVar[dict[str, str]] = {
        "waiting": "in the queue",
        "done": "settled",
        "tree": "shortest paths so far",
        "result": "shortest path",
    }
    captions: ClassVar[dict[str, str]] = {
        "improved": "{v} → {w}{length} gives the best distance so far: {value}.",
        "kept": "{v} → {w}{length} gives no shorter way.",
    }

    def take(self, queue: PriorityLine, v: int, state: State) -> None:
        """The search is at `v`, so it has taken all nodes with smaller keys: those without edges make no event."""
        if v in queue:
            while queue.key(queue.first) < queue.key(v):
                self.settle(queue, queue.first, state)
            self.settle(queue, v, state)

    def settle(self, queue: PriorityLine, v: int, state: State) -> None:
        queue.remove(v)
        self.film.set(Channel.STATE, v, state)

    def lengths(self) -> dict[int, str]:
        return texts_along(self.scene, length_reader(self.run.options["weight"], self.run.graph))


class DijkstraNarrator(_Searching):
    keys = Channel.VALUE

    def begin(self) -> None:
        self.queue = PriorityLine(self.film, "Queue", self.keys)
        self.lines.append(self.queue)
        self.order, self.settled, self.arrived = iter(self.run), 0, False
        for node in self.run.queue:
            self.cast(node, Role.SOURCE)
            self.reach(self.scene.node(node))

    def reach(self, v: int) -> None:
        distance = self.run.tentative(self.scene.nodes[v])
        self.film.write(Channel.VALUE, v, distance)
        self.film.set(Channel.STATE, v, State.WAITING)
        self.queue.offer(v, self.key(v, distance))

    def key(self, v: int, distance: Any) -> Any:
        return distance

    def step(self) -> Event | None:
        event = super().step()
        while self.settled < len(self.run.distances) and not self.arrived:
            node = next(self.order)
            self.settled += 1
            self.arrived = self.target is not NOWHERE and self.scene.node(node) == self.scene.node(self.target)
            self.take(self.queue, self.scene.node(node), State.DONE)
        return None if self.arrived else event

    def tell(self, kind: str, v: int, w: int, e: int) -> None:
        self.take(self.queue, v, State.DONE)
        if kind == "improved":
            self.reach(w)
            self.film.set(Channel.TREE, w, e)

    def conclude(self) -> str:
        if self.target is NOWHERE:
            return f"Settled {counted(self.settled, 'node')}."
        return self.show_path(self.target)


class AStarNarrator(DijkstraNarrator):
    keys = Channel.SECOND_VALUE
    legend: ClassVar[dict[str, str]] = DijkstraNarrator.legend | {"done": "expanded"}

    def begin(self) -> None:
        if self.target is not NOWHERE:
            self.run.reset(target=self.target)
        elif self.run.options["target"] is not NOWHERE:
            self.target = self.run.graph.labels.label(self.run.options["target"])
            self.cast(self.target, Role.TARGET)
        super().begin()
        self.queue.title = "Queue, with estimates"

    def key(self, v: int, distance: Any) -> Any:
        key = self.run.priority(self.scene.nodes[v])
        self.film.write(self.keys, v, key)
        return key


class BidirectionalNarrator(_Searching):
    legend: ClassVar[dict[str, str]] = {
        "waiting": "in the forward queue",
        "done": "settled forward",
        "secondWaiting": "in the backward queue",
        "secondDone": "settled backward",
        "tree": "from the source",
        "secondTree": "to the target",
        "result": "shortest path",
    }
    captions: ClassVar[dict[str, str]] = _Searching.captions | {
        "improved_backward": "{v} ← {w}{length} gives the best distance to the target so far: {second}.",
        "kept_backward": "{v} ← {w}{length} gives no shorter way to the target.",
    }

    def begin(self) -> None:
        if self.target is not NOWHERE:
            self.run.reset(target=self.target)
        self.queues = [
            PriorityLine(self.film, "Forward queue"),
            PriorityLine(self.film, "Backward queue", Channel.SECOND_VALUE, Channel.SECOND_LINE),
        ]
        self.lines += self.queues
        for side, role in enumerate((Role.SOURCE, Role.TARGET)):
            for node in self.run.distances[side]:
                self.cast(node, role)
                self.reach(side, self.scene.node(node), NONE)

    def reach(self, side: int, v: int, e: int) -> None:
        queue, distance = self.queues[side], self.run.tentative(self.scene.nodes[v])[side]
        queue.offer(v, distance)
        self.film.write(queue.shows, v, distance)
        self.film.set((Channel.TREE, Channel.SECOND_TREE)[side], v, e)
        if self.film.get(Channel.STATE, v) == NONE:
            self.film.set(Channel.STATE, v, (State.WAITING, State.SECOND_WAITING)[side])

    def is_backward(self, event: Event) -> bool:
        return event.kind.endswith("backward")

    def tell(self, kind: str, v: int, w: int, e: int) -> None:
        side = kind.endswith("backward")
        self.take(self.queues[side], v, State.SECOND_DONE if side else State.DONE)
        if kind.startswith("improved"):
            self.reach(side, w, e)

    def conclude(self) -> str:
        return self.show_path()

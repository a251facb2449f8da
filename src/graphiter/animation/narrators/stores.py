"""The general animation: a generator's events, and its stores by their kinds and under their author's names."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from operator import length_hint

from graphiter.algorithms.algorithm import Event
from graphiter.algorithms.authored.parameters import Role as Parameter
from graphiter.algorithms.authored.run import Run
from graphiter.animation.displays.board import Board
from graphiter.animation.displays.journals import leaves
from graphiter.animation.displays.sequences import Listing
from graphiter.animation.displays.stage import Stage
from graphiter.animation.film import NONE, Channel, Mark, Role
from graphiter.animation.narrators.narrator import MOST_LENGTHS, Narrator, counted, texts_along
from graphiter.core.errors import CycleError
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Reader
from graphiter.runtime.stores.groups import UnionFind
from graphiter.runtime.stores.maps import EdgeMap
from graphiter.runtime.stores.store import Composite
from graphiter.runtime.stores.tables import Deque, Table
from graphiter.runtime.stores.variables import Variable
from graphiter.views.handle_view import HandleView

_MOST_NOTES = 4
_LIST_ITERATOR = type(iter(list[object]()))


class StoreNarrator(Narrator):
    """For a built-in algorithm that has no narrator of its own."""

    def begin(self) -> None:
        self.stage = Stage(self.scene, self.film, self.view())
        self.board, self.own_legend = Board(self.stage, self.roles()), dict[str, str]()
        self.follow()

    def view(self) -> HandleView:
        return HandleView(self.run.graph)

    def roles(self) -> Mapping[str, Parameter]:
        return {}

    def variables(self) -> Mapping[str, object]:
        return dict(_fields(self.run._stores, ""))

    def follow(self) -> None:
        self.stage.notes.clear()
        self.board.follow(self.variables())

    def show(self, event: Event) -> None:
        """What is yielded in place of a node, such as the number of a round, goes into the caption."""
        stage = self.stage
        v, w, e, others = self.places(event)
        if e == NONE and NONE not in (v, w):
            stage.crossed = NONE
            e = stage.between(v, w) if self.scene.is_whole else self.scene.link(v, w)
        stage.step, stage.ends, stage.crossed = stage.step + 1, (v, w), e
        self.follow()
        notes = stage.notes if len(self.scene.tails) <= MOST_LENGTHS else []
        notes = notes if len(notes) <= _MOST_NOTES else [*notes[: _MOST_NOTES - 1], "…"]
        note = ": ".join(filter(None, [", ".join(map(stage.text, others)), ", ".join(notes)]))
        self.film.write(Channel.NOTE, 0, note or None)
        subject = " → ".join(name for name, node in (("{v}", v), ("{w}", w)) if node != NONE)
        self.film.cut(str(event.kind), ": ".join(filter(None, [subject, note and "{note}"])), v, w, e)

    def places(self, event: Event) -> tuple[int, int, int, list[object]]:
        """The event's node, neighbour and edge, and its parts that are none of these."""
        v, w = (NONE if each is None else self.stage.labelled(each, not self.scene.is_whole) for each in event[1:3])
        return v, w, NONE if NONE in (v, w) or event.edge is None else self.scene.link(v, w, event.edge), []

    def conclude(self) -> str:
        self.stage.is_last, self.stage.crossed = True, NONE
        self.follow()
        return f"Finished after {counted(self.stage.step, 'step')}."

    def record(self, steps: float) -> None:
        super().record(steps)
        self.lines += [each.line for each in self.board.all(Listing)]
        legend, self.layers = self.board.arrange(self.weight() if self.lengths() else None)
        self.own_legend |= legend

    def full_legend(self) -> dict[str, str]:
        return self.own_legend

    def weight(self) -> str | None:
        """The name of the first input that is read along edges."""
        return next((name for name, each in self.run.inputs.items() if isinstance(each, Reader)), None)

    def lengths(self) -> dict[int, str]:
        name = self.weight()
        return {} if name is None else texts_along(self.scene, self.run.inputs[name])


class RunNarrator(StoreNarrator):
    """For the `tagged_twin` of an `@algorithm` run."""

    run: Run[object]

    def begin(self) -> None:
        self.order = {name: at for at, name in enumerate(self.run._definition._generator.__code__.co_varnames)}
        super().begin()
        ends = [name for name, role in self.roles().items() if role is Parameter.NODE]
        for name, role in zip(ends, Role, strict=False):
            if (v := self.stage.as_node(self.run._fixed[name])) != NONE:
                self.film.set(Channel.ROLE, v, role)
                self.own_legend[role.name.lower()] = name

    def view(self) -> HandleView:
        return self.run._view

    def roles(self) -> Mapping[str, Parameter]:
        return self.run._definition._roles

    def variables(self) -> Mapping[str, object]:
        """In the order of the text."""
        held = self.run._machine.variables().values()
        self.stage.loops = dict(filter(None, (_place(each) for each in held if type(each) is _LIST_ITERATOR)))
        return dict(sorted(self.run._variables().items(), key=lambda pair: self.order.get(pair[0], len(self.order))))

    def step(self) -> Event | None:
        """An author may call a step "finished"."""
        event = self.run.step()
        return None if self.run.finished else event

    def places(self, event: Event) -> tuple[int, int, int, list[object]]:
        stage, yielded = self.stage, self.run._machine.event
        is_named = type(yielded) is tuple and bool(yielded) and isinstance(yielded[0], str)
        parts = yielded[1:] if is_named else () if isinstance(yielded, str) else (yielded,)
        nodes, e, others = list[int](), NONE, list[object]()
        for at, part in enumerate(parts):
            v = stage.as_node(part)
            if v == NONE and not self.scene.is_whole and at < 2 and isinstance(part, str | tuple):
                v = stage.node(part)
            if v != NONE and len(nodes) < 2:
                nodes.append(v)
            elif e == NONE and stage.as_edge(part) != NONE:
                e = stage.as_edge(part)
            elif part is not None and part is not NOWHERE:
                others.append(part)
        if e != NONE and len(nodes) < 2:
            ends = [self.scene.tails[e], self.scene.heads[e]]
            nodes = ends[::-1] if nodes == ends[1:] else ends
        v, w, *_ = *nodes, NONE, NONE
        return v, w, e, others

    def cycle_of(self, error: CycleError) -> list[int]:
        self.own_legend["result"] = "cycle"
        self.stage.is_last = True
        self.follow()
        return [v for v in map(self.stage.as_node, error.cycle) if v != NONE]

    def weight(self) -> str | None:
        return next((name for name, role in self.roles().items() if role is Parameter.WEIGHT), None)

    def lengths(self) -> dict[int, str]:
        name = self.weight()
        return {} if name is None else texts_along(self.scene, self.run.inputs[self.run._input_name(name)])

    def conclude(self) -> str:
        caption, result = super().conclude(), self.run._machine.outcome()
        if result is None:
            return caption
        names = {id(value): name for name, value in reversed(list(self.variables().items())) if _is_container(value)}
        parts = (result,) if self.stage.as_node(result) != NONE else tuple(leaves(result))
        text = ", ".join(names.get(id(part)) or self.stage.text(part) for part in parts) or "()"
        for part in parts:
            for e in self.edges_in(part):
                self.film.set(Channel.MARK, e, Mark.RESULT)
        self.film.write(Channel.NOTE, 0, text)
        return caption + " It returns {note}."

    def edges_in(self, result: object) -> Iterable[int]:
        """Those that a collection holds or a map of truth values marks, or those along a path of nodes."""
        stage = self.stage
        if isinstance(result, EdgeMap):
            result = [key for key, value in result.values.items() if value is True]
        items = result.items if isinstance(result, Table | Deque) else result
        if not isinstance(items, list | deque | set):
            return ()
        nodes = [] if isinstance(items, set) else list(map(stage.as_node, items))
        path = [stage.between(v, w) for v, w in pairwise(nodes)]
        edges = {stage.as_edge(part) for item in items for part in leaves(item)} - {NONE}
        return sorted(edges) or (path if NONE not in path else ())


def _fields(holder: Composite, prefix: str) -> Iterator[tuple[str, object]]:
    for name in holder.fields:
        value = getattr(holder, name)
        if isinstance(value, Composite) and not isinstance(value, UnionFind):
            yield from _fields(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value.get() if isinstance(value, Variable) else value


def _place(loop: Iterator[object]) -> tuple[int, int] | None:
    """The `id` of the list that a loop reads, and the position of its item."""
    items = loop.__reduce__()[1][0]
    return (id(items), max(len(items) - length_hint(loop) - 1, 0)) if items else None


def _is_container(value: object) -> bool:
    return hasattr(value, "_is_store") or hasattr(value, "__setitem__") or hasattr(value, "add")

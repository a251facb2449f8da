"""What all narrators do."""

from __future__ import annotations

from contextlib import suppress
from itertools import pairwise
from typing import Any, ClassVar

from graphiter.algorithms.algorithm import Event
from graphiter.animation.film import NONE, Channel, Film, Layers, Mark, Role, text_of
from graphiter.animation.queues import Line
from graphiter.animation.scene import Scene
from graphiter.core.errors import CycleError, GraphError, NoPath
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Reader

MOST_LENGTHS = 2_000
"""Beyond this many edges, their lengths are not read and not written."""


class Narrator:
    """A subclass gives `begin`, `tell` and `conclude`, which write to the film."""

    captions: ClassVar[dict[str, str]] = {}
    """A sentence for each kind of event, as `Film.cut` takes it."""
    legend: ClassVar[dict[str, str]] = {}
    """What the styles of assets/styles.js stand for. The page lists those that the film uses."""
    values: ClassVar[str] = ""
    """What the texts beside the nodes are."""
    takes_target: ClassVar[bool] = False

    def __init__(self, run: Any, target: Any = NOWHERE) -> None:
        if target is not NOWHERE and not self.takes_target:
            raise GraphError(f"{run._title()} has no target to stop at: use steps= to stop it early")
        self.run, self.target = run, target
        self.scene, self.film = Scene(run.graph), Film()
        self.lines: list[Line] = []
        self.layers = Layers()
        if target is not NOWHERE:
            run.graph.handle(target)
            self.cast(target, Role.TARGET)

    def record(self, steps: float) -> None:
        """A frame for the start, one for each step, and one for the result."""
        self.begin()
        self.film.cut("start", "Before the first step.")
        taken = 0
        try:
            while taken < steps and (event := self.step()) is not None:
                taken += 1
                self.show(event)
        except CycleError as error:
            cycle = self.cycle_of(error)
            for v, w in pairwise(cycle + cycle[:1]):
                self.film.set(Channel.MARK, self.scene.link(v, w), Mark.RESULT)
            self.film.cut("CycleError", f"The run ends at a cycle of {counted(len(cycle), 'node')}.")
            return
        if taken < steps or self.is_over():
            self.film.cut("finished", self.conclude())
        else:
            self.film.cut("stopped", f"Stopped after {counted(taken, 'step')}.")

    def show(self, event: Event) -> None:
        """Make the frame for a step."""
        scene, v, w, e = self.scene, NONE, NONE, NONE
        if event.node is not None or scene.has_node(None):
            v = scene.node(event.node)
            if event.neighbour is not None or event.edge is not None:
                w = scene.node(event.neighbour)
                e = scene.link(w, v, event.edge) if self.is_backward(event) else scene.link(v, w, event.edge)
        caption = self.tell(event.kind, v, w, e) or self.captions.get(event.kind)
        self.film.cut(event.kind, caption or ("{v} → {w}" if w != NONE else "{v}" if v != NONE else ""), v, w, e)

    def begin(self) -> None:
        """Show the state before the first step."""

    def is_over(self) -> bool:
        return bool(self.run.finished)

    def step(self) -> Event | None:
        """The next event, or None at the end."""
        event: Event | None = None if self.is_over() else self.run.step()
        return None if event is None or event.kind == "finished" else event

    def is_backward(self, event: Event) -> bool:
        """Whether the event crossed its edge against the edge's direction."""
        return False

    def tell(self, kind: str, v: int, w: int, e: int) -> str | None:
        """Show a step at node `v` that crossed `e` to `w`. It may return a caption in place of the usual one."""
        raise NotImplementedError

    def conclude(self) -> str:
        """Show the result, and return its caption."""
        raise NotImplementedError

    def lengths(self) -> dict[int, str]:
        """The texts to write along edges."""
        return {}

    def full_legend(self) -> dict[str, str]:
        return self.legend | {"value": self.values}

    def cycle_of(self, error: CycleError) -> list[int]:
        return list(map(self.scene.node, error.cycle))

    def sides(self) -> list[bool] | None:
        """For each node, whether it belongs in the second of two columns; None if the graph has no two sides."""
        return None

    def cast(self, node: Any, role: Role) -> None:
        self.film.set(Channel.ROLE, self.scene.node(node), role)

    def show_path(self, *target: Any) -> str:
        try:
            path = self.run.path(*target)
        except NoPath:
            return "There is no path to the target."
        self.cast(path.nodes[-1], Role.TARGET)
        for (v, w), name in zip(pairwise(map(self.scene.node, path.nodes)), path.edges, strict=True):
            self.film.set(Channel.MARK, self.scene.edge(v, w, name), Mark.RESULT)
        return f"Found a path of length {text_of(path.length)}, over {counted(len(path.edges), 'edge')}."


def texts_along(scene: Scene, weight: Reader) -> dict[int, str]:
    """The lengths of a small graph's edges, unless they are all 1."""
    if not scene.is_whole or len(scene.tails) > MOST_LENGTHS:
        return {}
    texts = {}
    for number, (v, w, e) in enumerate(scene.graph.arcs()):
        with suppress(GraphError):  # a run vouches only for the edges that it reads
            texts[number] = text_of(weight.get(v, w, e))
    return {} if set(texts.values()) == {"1"} else texts


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"

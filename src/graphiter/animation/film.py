"""A run as a list of frames, each of which holds an event and only what that event changed.

What a page shows is a table of whole numbers, by channel and node, all NONE at first. assets/film.js replays it.
"""

from __future__ import annotations

import numbers
from array import array
from collections.abc import Sequence
from decimal import Decimal
from enum import IntEnum
from typing import Any, NamedTuple

from graphiter.animation.scene import MOST_STEPS, too_large

NONE = -1


class Channel(IntEnum):
    STATE = 0
    """A `State`."""
    VALUE = 1
    """The text beside the node, such as its distance."""
    SECOND_VALUE = 2
    TREE = 3
    """The edge by which the node was reached."""
    SECOND_TREE = 4
    GROUP = 5
    """The number of the node's component."""
    ROLE = 6
    """A `Role`."""
    MARK = 7
    """A `Mark`. This channel goes by edge."""
    BLOSSOM = 8
    """The smallest blossom that the node is shrunk into."""
    OUTER_BLOSSOM = 9
    """The same for a blossom. This channel goes by blossom."""
    LINE = 10
    """A queue or a stack, as `lines.Line` stores it."""
    SECOND_LINE = 11
    TRAIL = 12
    """0 on the edges of an augmenting path."""
    QUEUED = 13
    """0 on the nodes that have a ring besides their colour."""
    PANEL = 14
    """The texts of a run's plain variables."""
    NOTE = 15
    """At 0, the text that a caption calls {note}."""


class State(IntEnum):
    WAITING = 0
    DONE = 1
    SECOND_WAITING = 2
    SECOND_DONE = 3
    THIRD_DONE = 4


class Role(IntEnum):
    SOURCE = 0
    TARGET = 1


class Mark(IntEnum):
    RESULT = 0
    MATCHED = 1
    CHOSEN = 2


class Layer(NamedTuple):
    """A channel of texts that shows a store."""

    name: str
    channel: int
    default: str


class Layers(NamedTuple):
    """The texts that the general animation writes beside nodes, along edges, under the pointer and in the panel."""

    beside: Sequence[Layer] = ()
    along: Sequence[Layer] = ()
    tips: Sequence[Layer] = ()
    variables: Sequence[tuple[str, int]] = ()


class Film:
    def __init__(self) -> None:
        self.texts: dict[str, int] = {}
        self.captions: dict[tuple[str, str], int] = {}
        self.frames = {name: array("i") for name in ("caption", "node", "neighbour", "edge", "end")}
        self.changes = {name: array("i") for name in ("channel", "index", "value")}
        self._table: list[dict[int, int]] = [{} for _ in Channel]

    @property
    def channels(self) -> list[str]:
        """Their names."""
        return [each.name for each in Channel] + [f"#{at}" for at in range(len(Channel), len(self._table))]

    def new_channel(self) -> int:
        self._table.append({})
        return len(self._table) - 1

    def has_used(self, channel: int) -> bool:
        return bool(self._table[channel])

    def clear(self, channel: int) -> None:
        for index in self._table[channel]:
            self.set(channel, index, NONE)
        self._table[channel] = {}

    def move(self, source: int, target: Channel, value: int | None = None) -> None:
        """After the last frame: put one channel's changes into another, with `value` for all that is not NONE."""
        channels, values = self.changes["channel"], self.changes["value"]
        for at in [at for at, channel in enumerate(channels) if channel == source]:
            channels[at] = target
            if value is not None and values[at] != NONE:
                values[at] = value

    def get(self, channel: int, index: int) -> int:
        return self._table[channel].get(index, NONE)

    def set(self, channel: int, index: int, value: int) -> None:
        row = self._table[channel]
        if row.get(index, NONE) != value:
            row[index] = value
            self.changes["channel"].append(channel)
            self.changes["index"].append(index)
            self.changes["value"].append(value)

    def write(self, channel: int, index: int, value: Any) -> None:
        """Set an entry to the text of a value, or clear it with None."""
        self.set(channel, index, NONE if value is None else self.texts.setdefault(text_of(value), len(self.texts)))

    def cut(self, kind: str, caption: str, node: int = NONE, neighbour: int = NONE, edge: int = NONE) -> None:
        """End a frame. The page fills in {v}, {w}, {note}, the edge's {length}, w's {value} and {second}."""
        frames = self.frames
        if len(frames["end"]) > MOST_STEPS + 1:  # the start and the result are no steps
            raise too_large("steps", MOST_STEPS, ", or stop it early with steps=")
        frames["caption"].append(self.captions.setdefault((kind, caption), len(self.captions)))
        frames["node"].append(node)
        frames["neighbour"].append(neighbour)
        frames["edge"].append(edge)
        frames["end"].append(len(self.changes["channel"]))


def mention(v: int) -> str:
    """Stands for a node's label within a text."""
    return f"\0{v}\0"


def text_of(value: Any) -> str:
    """Whole numbers in full; other numbers to two decimals, or to three digits if they are very small or large."""
    if isinstance(value, numbers.Integral) or not isinstance(value, numbers.Real | Decimal):
        return str(value)
    try:
        number = float(value)
    except OverflowError:
        return str(value)
    if 1 <= abs(number) < 1e15:
        return f"{number:.2f}".rstrip("0").rstrip(".")
    return f"{number:.3g}".replace("inf", "∞")

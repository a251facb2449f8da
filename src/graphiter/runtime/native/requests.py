"""What a run asks of the compiler, and what the compiler notes of the code. Both are plain values."""

from __future__ import annotations

from typing import NamedTuple

from graphiter.runtime.kinds import Kind, Path


class Request(NamedTuple):
    """All that decides a program's machine code, besides its text and the shapes of its arguments."""

    silent: bool
    tagged: bool
    roots: tuple[str, ...]
    """The name of each argument in the layout: inputs, outer variables and sites."""
    nodes: tuple[str, ...]
    """The inputs that are nodes."""
    unreadable: tuple[tuple[str, str], ...]
    """The outer variables that could not be laid out, each with the reason."""
    stores: tuple[tuple[Path, tuple[Kind, ...], bool], ...]
    """Each store with its kinds, and whether these are fixed."""


class Exit(NamedTuple):
    """A way out of the code, and what it leaves in the words behind the parts' fields."""

    place: int
    variables: tuple[tuple[str, Kind, bool], ...]
    """Name, kind, and whether it is certain to have a value. If not, a flag comes before its words."""
    value: Kind | None
    """That of the event or the result, which comes last. None for a hand-back."""

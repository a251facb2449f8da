"""The errors and the warning that users can meet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from graphiter.core.stable_names import top_level


@top_level
class GraphError(Exception):
    """The input cannot be used as asked. Every other error of graphiter derives from this one."""


@top_level
class NoPath(GraphError):
    """No source reaches the target."""


@top_level
class UnknownNode(GraphError):
    """The graph has no such node."""


@top_level
class InvalidWeight(GraphError):
    """An edge's length or attribute is missing, negative, NaN or no number."""


@top_level
class CycleError(GraphError):
    """The graph has a cycle that rules the job out.

    `cycle` lists its nodes once each: every node has an edge to the next, and the last to the first.
    """

    def __init__(self, message: str, cycle: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.cycle = list(cycle)


@top_level
class FormatError(GraphError):
    """A file or a pickle cannot be read. `file` and `line` say where, or are None."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line = file, line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, self.line and f"line {self.line}"]))  # type: ignore[list-item]
        return f"{place}: {self.args[0]}" if place else str(self.args[0])


@top_level
class EngineWarning(UserWarning):
    """A long run on an array graph is interpreted, because something in it cannot run natively."""


class NotNative(Exception):
    """Internal: these inputs cannot run natively. `expected` marks those, such as a dict, that merit no warning."""

    def __init__(self, reason: str, *, expected: bool = False) -> None:
        super().__init__(reason)
        self.expected = expected

"""What the driver needs of whatever holds a run's state and takes its steps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from graphiter.core.compilable import Native, Part
from graphiter.core.errors import NotNative
from graphiter.runtime.encoding import Column

IS_UNCOUNTED = ContextVar("is_uncounted", default=False)
"""Set within `uncounted`, for the observers whose state cannot be set back."""


class HandBack(NamedTuple):
    message: str
    may_be_malformed: bool
    """Whether the cause may lie in the graph's arrays, where the interpreter would not notice it."""


class Machine:
    is_native = False
    finished = False
    steps = 0
    work = 0
    """About how many edges it has read."""
    event: Any = None
    """What the last slice yielded, if it ended with a step."""
    handed_back: HandBack | None = None
    """Set by a slice that has moved the state to the interpreter, for the driver to take."""
    is_broken = False
    """Whether an error has left it in the middle of something, so that it must start again."""
    can_move = True
    """Whether native code can go on from where it stands."""
    holds_ctrl_c = True
    """Whether its slices end soon, so that Ctrl-C can wait for that."""
    safe_work = 0
    """What a slice may do before any has been timed, if that is known."""
    quick_calls = 0
    """How many more calls of `quickly` may follow."""
    text: object
    """Together with the classes of the inputs, it says which runs share their machine code."""

    def bind(self, inputs: Mapping[str, object]) -> None:
        """Take the inputs with which it is to go on."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Before a native slice: catch up with changed inputs. It may compile, or raise NotNative."""

    def reserve(self, work: int) -> int:
        """Before a native slice: let the stores tune themselves. Returns how much work the slice may do."""
        return work

    def slice(self, steps: int, work: int) -> bool:
        """Take up to that many steps, and do about that much work. Returns whether it has stopped of itself."""
        raise NotImplementedError

    def quickly(self, steps: int) -> bool | None:
        """A short slice that needs no preparation, and no guard against Ctrl-C. None if more is to be done."""
        raise NotImplementedError

    def reads_graph(self, error: BaseException) -> bool:
        """Whether the error of the last slice may have come from a loop over the graph's nodes or edges."""
        return True

    def to_native(self) -> None:
        """Move the state to arrays. After NotNative it is as it was."""
        raise NotNative("it has no native form", expected=True)

    def to_python(self) -> None:
        """Move the state back."""

    def restart(self, touched: Column | None = None) -> None:
        """Go back to before the first step, with empty stores. `touched` may hold all nodes that they know of."""
        raise NotImplementedError

    def saved(self) -> Any:
        """The state as plain values that belong to no run. Pickles hold them."""
        raise NotImplementedError

    def restore(self, saved: Any, natively: bool) -> None:
        """Take on a state. If it cannot do so natively, it does so in the interpreter and then raises NotNative."""
        raise NotImplementedError


def parts_within(values: Iterable[object]) -> list[Any]:
    """The values, the fields of the parts among them, and theirs in turn."""
    found = list(values)
    for value in found:
        if isinstance(value, Part):
            for name in value.fields:
                found.append(getattr(value, name))
    return found


@contextmanager
def uncounted(graphs: Iterable[object]) -> Iterator[None]:
    """Sets the counters of views back. Moving an iterator between the engines reads edges that the run reads too."""
    parts = [part for part in parts_within(graphs) if isinstance(part, Native) and part.mutable]
    counters = [(part, name, getattr(part, name)) for part in parts for name in part.mutable]
    token = IS_UNCOUNTED.set(IS_UNCOUNTED.get() or bool(graphs))
    try:
        yield
    finally:
        IS_UNCOUNTED.reset(token)
    for counter in counters:
        setattr(*counter)

"""Parts: the graphs, readers and stores that an algorithm's loop is specialised for.

A part is an ordinary object. Its class lists the attributes that its methods read inside a loop, so that
either engine can take it apart and inline those methods.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


class Part:
    """An object that a loop calls."""

    fields: ClassVar[tuple[str, ...]] = ()
    """The attributes that hold other parts and, on a `Native`, all else that native code reads."""
    steady: ClassVar[tuple[str, ...]] = ()
    """Attributes that nothing assigns while a loop runs, so that the interpreter may read them once."""


class Native(Part):
    """A part that native code can run, provided its fields hold numbers, arrays, tuples and other such parts.

    Natively an array is read item by item only. Items widen to 64 bits, and an index outside the array,
    a negative one included, hands the step back to the interpreter.
    """

    mutable: ClassVar[tuple[str, ...]] = ()
    """Further fields, holding numbers or truth values, that native code may assign."""
    extents: ClassVar[tuple[tuple[str, str, int, int], ...]] = ()
    """`(field, count, a, b)` for each array that usually has `a * count + b` items, such as "nodes" or "slots".

    Arrays that do are compiled with one length between them, so that one check of an index serves them all.
    """
    unchecked: ClassVar[tuple[str, ...]] = ()
    """The arrays among `fields` whose indices are in range by proof."""
    _spanned: ClassVar[tuple[str, ...]] = ()
    """Those that are indexed only by the slots of a checked `span`, unless a user's code is in the loop."""
    _resident: ClassVar[tuple[str, ...]] = ()
    """Those of `mutable` that stay in memory while native code runs, to leave the registers to others."""
    _scratch: ClassVar[tuple[str, ...]] = ()
    """Integers that native code assigns before it reads them, and that are not written back."""


def python_only(function: F) -> F:
    """Mark a function or method, such as one that words an error, whose call ends native execution.

    The interpreter then repeats the step. Natively the call counts as giving False.
    """
    function.python_only = True  # type: ignore[attr-defined]
    return function


def binds(function: F) -> F:
    """Mark a function that makes a view or a reader. Where an algorithm calls it on its arguments, it is one more."""
    function._binds = True  # type: ignore[attr-defined]
    return function


def is_ours(item: Any) -> bool:
    """Whether a class or function belongs to graphiter, so that its text cannot change while the process lives."""
    return str(getattr(item, "__module__", "")).partition(".")[0] == "graphiter"

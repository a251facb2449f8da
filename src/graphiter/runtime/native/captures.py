"""A user's function, with the values that it captures as they are now.

Numba would freeze captured numbers and arrays into the machine code. Here they become arguments instead,
which each run fills afresh, so an edit is seen and costs no recompilation.
"""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from types import CellType, CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

from graphiter.core.buffers import plain
from graphiter.core.errors import NotNative
from graphiter.core.handles import NOWHERE
from graphiter.runtime.native.bytecode import reads
from graphiter.runtime.rewriting.scopes import MISSING, outer_value

_LIBRARIES = frozenset({"builtins", "cmath", "math", "numpy", "operator", "_operator"})
_DEEPEST_CALL = 8


@dataclass(frozen=True)
class Text:
    """What decides a captured function's machine code, apart from the types of its values."""

    code: CodeType
    fixed: tuple[tuple[str, Any], ...]
    """Captured names that stand for a library's module or function, for text or for None."""
    function: FunctionType = field(compare=False)
    """The code as a function, free of the user's data so that a cache does not keep that alive."""


@dataclass
class Closure:
    text: Text
    values: dict[str, Any]
    """Numbers, arrays, tuples, closures and namespaces by name. A parameter's default is under its name too."""


def capture(function: Callable[..., Any], depth: int = 0) -> Closure:
    """The function with its current values. Raises NotNative if some cannot be passed to native code."""
    source = getattr(function, "py_func", function)  # a function that the user compiled with Numba
    if not isinstance(source, FunctionType):
        raise NotNative(f"{function!r:.80} is not a plain Python function")
    code = source.__code__
    found = reads(code)
    try:
        if found.obstacle:
            raise NotNative(found.obstacle)
        if depth > _DEEPEST_CALL:
            raise NotNative("it is recursive")
        if code.co_kwonlyargcount or code.co_flags & (inspect.CO_VARARGS | inspect.CO_VARKEYWORDS):
            raise NotNative("it takes keyword-only or starred parameters")
        fixed, values = {}, {}
        for name, chains in found.outer.items():
            value = outer_value(source, name)
            if _is_fixed(value):
                if any("random" in chain for chain in chains):
                    raise NotNative("it draws random numbers")
                fixed[name] = value
            else:
                values[name] = _value(name, value, chains, depth)
        defaults = source.__defaults__ or ()
        for name, value in zip(code.co_varnames[code.co_argcount - len(defaults) :], defaults, strict=False):
            values[name] = _value(name, value, {()}, depth)
    except NotNative as error:
        raise NotNative(f"{source.__name__} cannot be compiled: {error}") from None
    cells = tuple(CellType(fixed.get(name)) for name in code.co_freevars)
    bare = FunctionType(code, {"__name__": "user", **fixed}, closure=cells)
    return Closure(Text(code, tuple(fixed.items()), bare), values)


def _is_fixed(value: Any) -> bool:
    if isinstance(value, ModuleType):
        return value.__name__ in _LIBRARIES
    if value is None or isinstance(value, str) or type(value).__name__ == "ufunc":
        return True
    return callable(value) and getattr(value, "__module__", None) in _LIBRARIES


def _value(name: str, value: Any, chains: set[tuple[str, ...]], depth: int) -> Any:
    numpy = sys.modules["numpy"]
    if type(value) in (numpy.ndarray, numpy.memmap):
        return value
    if isinstance(value, int | float | numpy.integer | numpy.floating | numpy.bool_):
        return plain(value)
    if type(value) is tuple or (isinstance(value, tuple) and chains == {()}):
        return tuple(_value(name, item, {()}, depth) for item in value)
    if chains == {()} and isinstance(getattr(value, "py_func", value), FunctionType):
        return capture(value, depth + 1)
    if value is MISSING:
        raise NotNative(f"{name!r} is not defined")
    if () in chains or isinstance(value, dict | list | set):
        raise NotNative(f"it reads {name!r}, a {type(value).__name__}, and native code reads only numbers and arrays")
    bundle = {}
    for attribute in sorted({chain[0] for chain in chains}):
        stored = inspect.getattr_static(value, attribute, NOWHERE)
        if stored is NOWHERE or isinstance(stored, property):
            raise NotNative(f"it reads {name}.{attribute}, which is computed")
        rest = {chain[1:] for chain in chains if chain[0] == attribute}
        bundle[attribute] = _value(f"{name}.{attribute}", getattr(value, attribute), rest, depth)
    return SimpleNamespace(**bundle)

"""A user's function, made to compute in 64 bits when interpreted, as it does natively.

With captured uint8 arrays `a[e] + b[e]` would wrap in NumPy and not in native code. A run may change
engine half way, so the interpreter gets a twin of the function whose captured arrays widen their items, and
which, like native code, takes what the function captures when the run goes on.
"""

from __future__ import annotations

from collections.abc import Callable
from types import CellType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from graphiter.core.errors import NotNative
from graphiter.runtime.native.captures import Closure, capture


class _Widening(np.ndarray[Any, Any]):
    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        if isinstance(item, np.generic):
            return np.float64(item) if self.dtype.kind == "f" else np.int64(item)
        return item


def widened(function: Callable[..., Any]) -> Callable[..., Any]:
    """The twin of a function that native code could run; any other function as it is."""
    try:
        closure = capture(function)
    except NotNative:
        return function
    twin: Any = _twin(closure)
    arrays = [value for value in closure.values.values() if isinstance(value, np.ndarray)]
    if any(array.dtype.kind in "iu" for array in arrays):
        twin = np.errstate(over="raise")(twin)  # NumPy's integers would wrap, with only a warning
    twin.py_func = getattr(function, "py_func", function)  # what native code is compiled from
    twin.arrays = arrays
    return twin  # type: ignore[no-any-return]


def _twin(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.view(_Widening) if value.dtype.kind in "iuf" and value.itemsize < 8 else value
    if isinstance(value, tuple):
        return tuple(map(_twin, value))
    if isinstance(value, SimpleNamespace):
        return SimpleNamespace(**{name: _twin(item) for name, item in vars(value).items()})
    if isinstance(value, Closure):
        code = value.text.code
        names = dict(value.text.fixed) | {name: _twin(item) for name, item in value.values.items()}
        defaults = tuple(names[name] for name in code.co_varnames[: code.co_argcount] if name in value.values)
        return FunctionType(code, names, None, defaults, tuple(CellType(names[name]) for name in code.co_freevars))
    return value

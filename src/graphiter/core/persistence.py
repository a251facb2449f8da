"""The pickle format of runs, graphs and accessors.

Each is pickled as a call of `graphiter._restore` with a format version, the stable name of its class and plain values.
No module is named, so a class may move: only its line in `stable_names` changes. A release that changes what a class
saves raises VERSION and converts the older forms. `graphiter.migration` reads format 1, which did name modules.
"""

from __future__ import annotations

import importlib
import pickle
import sys
import types
from collections.abc import Callable
from typing import Any, Self

from graphiter.core.errors import FormatError
from graphiter.core.stable_names import CLASSES

VERSION = 2

_PLACES = {name: place if ":" in place else f"{place}:{name}" for name, place in CLASSES.items()}
_NAMES = {f"graphiter.{place}": name for name, place in _PLACES.items()}


class Persistent:
    """An object that pickles as the values that `_saved` gives, or in Python's usual way if that is None."""

    def _saved(self) -> tuple[Any, ...] | None:
        return None

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        return cls(*saved)

    def __reduce_ex__(self, protocol: Any) -> str | tuple[Any, ...]:
        saved = self._saved()
        if saved is None:
            return super().__reduce_ex__(protocol)
        cls = getattr(self, "object_form", None) or type(self)  # a store pickles alike in both its forms
        return _restore, (VERSION, stable_name(cls) or cls, *map(portable, saved))


def stable_name(cls: type) -> str | None:
    """None for a class that is not registered, such as a user's."""
    if cls.__module__ == "graphiter" and cls.__qualname__ in CLASSES:
        return cls.__qualname__
    return _NAMES.get(f"{cls.__module__}:{cls.__qualname__}")


def class_named(name: str) -> Any:
    if name not in _PLACES:
        raise FormatError(f"this pickle holds a {name!r}, which this graphiter does not know: upgrade it")
    module, _, cls = _PLACES[name].partition(":")
    return getattr(importlib.import_module(f"graphiter.{module}"), cls)


def check_version(version: int) -> None:
    if version > VERSION:
        raise FormatError(f"this pickle has format {version}, and this graphiter reads up to {VERSION}: upgrade it")


def _restore(version: int, name: Any, *saved: Any) -> Any:
    check_version(version)
    return (class_named(name) if isinstance(name, str) else name)._restored(*saved)


class _ByValue:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        return _restore_function, (sys.version_info[:2], cloudpickle.dumps(self.function))


def portable(value: Any) -> Any:
    """The value, ready to pickle even if it is a lambda, a local function or a function of the main script."""
    if isinstance(value, types.FunctionType) and (value.__module__ == "__main__" or "<" in value.__qualname__):
        return _ByValue(value)
    return value


def _restore_function(python: tuple[int, int], data: bytes) -> Any:
    if python != sys.version_info[:2]:  # another version's bytecode could crash the interpreter
        raise FormatError(
            f"this pickle holds a function compiled by Python {python[0]}.{python[1]}: open it with that version. "
            "Functions that live in an importable module carry over between versions."
        )
    return pickle.loads(data)


_restore.__module__ = _restore_function.__module__ = "graphiter"  # as pickles name them

"""The pickle format of runs, graphs and accessors.

Each is pickled as a call of `restore` with a format version, the name of its class and plain values.
Stored pickles name `restore` and `restore_function`, so both keep their name and place. A release that
moves a class or changes what it saves raises VERSION and converts the older forms in `restore`.
"""

from __future__ import annotations

import importlib
import pickle
import sys
import types
from collections.abc import Callable
from typing import Any, Self

from graphiter.core.compilable import is_ours
from graphiter.core.errors import FormatError

VERSION = 1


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
        cls = type(self)
        name = f"{cls.__module__.removeprefix('graphiter.')}:{cls.__name__}" if is_ours(cls) else cls
        return restore, (VERSION, name, *map(portable, saved))


def restore(version: int, name: Any, *saved: Any) -> Any:
    if version > VERSION:
        raise FormatError(f"this pickle has format {version}, and this graphiter reads up to {VERSION}: upgrade it")
    if isinstance(name, str):
        module, _, cls = name.partition(":")
        name = getattr(importlib.import_module(f"graphiter.{module}"), cls)
    return name._restored(*saved)


class _ByValue:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        return restore_function, (sys.version_info[:2], cloudpickle.dumps(self.function))


def portable(value: Any) -> Any:
    """The value, ready to pickle even if it is a lambda, a local function or a function of the main script."""
    if isinstance(value, types.FunctionType) and (value.__module__ == "__main__" or "<" in value.__qualname__):
        return _ByValue(value)
    return value


def restore_function(python: tuple[int, int], data: bytes) -> Any:
    if python != sys.version_info[:2]:  # another version's bytecode could crash the interpreter
        raise FormatError(
            f"this pickle holds a function compiled by Python {python[0]}.{python[1]}: open it with that version. "
            "Functions that live in an importable module carry over between versions."
        )
    return pickle.loads(data)

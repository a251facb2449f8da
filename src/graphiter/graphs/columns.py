"""Arrays and labels from Python values, as numbers wherever that changes no value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphiter.core.labels import POSITIONS, Labels, Listed, Numbered

_KINDS = {"b": "b", "i": "i", "u": "i", "f": "f"}


def objects(values: Sequence[Any]) -> Any:
    """A flat array of the values as they are, even if they are sequences."""
    return np.fromiter(values, object, len(values))


def array_of(values: Sequence[Any]) -> Any:
    """A column of values, with None for a missing one. Among numbers, that is masked."""
    classes = set(map(type, values))
    dtype = _number_type(values, classes - {type(None)})
    if dtype is None:
        return objects(values)
    if type(None) not in classes:
        return np.array(values, dtype)
    filled: Any = np.array([0 if value is None else value for value in values], dtype)
    return np.ma.MaskedArray(filled, [value is None for value in values])


def labels_of(names: Sequence[Any]) -> Labels:
    """For distinct names, in their order."""
    if not names:
        return POSITIONS
    if _number_type(names, set(map(type, names))) != "int64":
        return Listed(objects(names))
    array, first = np.array(names, np.int64), int(names[0])
    if int(names[-1]) - first == len(names) - 1 and (array[1:] > array[:-1]).all():
        return Numbered(first) if first else POSITIONS
    return Listed(array)


def _number_type(values: Sequence[Any], classes: set[type]) -> str | None:
    """The dtype that holds exactly those of the values that are of these classes, if there is one."""
    kinds = set(map(_kind, classes))
    if not values or kinds == {"b"}:
        return "bool" if values else "int64"
    if not kinds or not kinds <= {"i", "f"}:
        return None
    dtype, bound = ("float64", 2**53) if "f" in kinds else ("int64", 2**63 - 1)
    whole = {cls for cls in classes if _kind(cls) == "i"}
    if whole and any(type(value) in whole and not -bound <= int(value) <= bound for value in values):
        return None
    return dtype


def _kind(cls: type) -> str | None:
    """One of "b", "i" and "f" for Python's and NumPy's own numbers of at most 64 bits, but not for subclasses."""
    if cls in (bool, int, float) or (cls.__module__ == "numpy" and issubclass(cls, np.number | np.bool_)):
        dtype = np.dtype(cls)
        return _KINDS.get(dtype.kind) if dtype.itemsize <= 8 else None
    return None

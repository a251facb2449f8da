"""Python values as JSON, for the native format. Only the types that are listed here can be stored, or come back."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from graphiter.core.buffers import plain
from graphiter.core.errors import GraphError
from graphiter.formats import limits

# By tag: the type, its parts, and how the value is built from them.
_TYPES: dict[str, tuple[type, Callable[[Any], Any], Callable[[Any], Any]]] = {
    "tuple": (tuple, list, tuple),
    "dict": (dict, lambda value: [*map(list, value.items())], dict),
    "set": (set, list, set),
    "frozenset": (frozenset, list, frozenset),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "fraction": (
        Fraction,
        lambda value: [value.numerator, value.denominator],
        lambda parts: Fraction(*map(int, parts)),
    ),
    "decimal": (Decimal, str, Decimal),
    "datetime": (datetime.datetime, datetime.datetime.isoformat, datetime.datetime.fromisoformat),
    "date": (datetime.date, datetime.date.isoformat, datetime.date.fromisoformat),
    "time": (datetime.time, datetime.time.isoformat, datetime.time.fromisoformat),
    "timedelta": (
        datetime.timedelta,
        lambda value: [value.days, value.seconds, value.microseconds],
        lambda parts: datetime.timedelta(*parts),
    ),
}


def tagged(value: Any, depth: int = 1) -> Any:
    value = plain(value)
    if depth >= limits.NESTING:
        raise GraphError(f"a value is nested deeper than the limit of {limits.NESTING} levels")
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list):
        return [tagged(item, depth + 1) for item in value]
    for tag, (kind, parts, _) in _TYPES.items():
        if isinstance(value, kind):
            return {tag: tagged(parts(value), depth + 1)}
    raise GraphError(f"a file holds only data, and {value!r:.80} is a {type(value).__name__}: turn it into text first")


def untagged(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(untagged, value)]
    if isinstance(value, dict):
        ((tag, parts),) = value.items()
        return _TYPES[tag][2](untagged(parts))
    return value

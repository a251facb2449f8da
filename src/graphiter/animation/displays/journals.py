"""Finds the keys of a map or a set that a step has written."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Protocol

from graphiter.runtime.stores.maps import NodeMap, NodeSet

Keys = dict[Hashable, None]
"""A set that keeps its order."""

_FIRST_ALLOWANCE = 1_000_000
_ALLOWANCE_PER_STEP = 32


class Keyed(Protocol):
    def __getitem__(self, key: Hashable, /) -> object: ...


class _NotingDict(dict[Hashable, object]):
    written: Keys

    def __setitem__(self, key: Hashable, value: object) -> None:
        self.written[key] = None
        super().__setitem__(key, value)

    def pop(self, key: Hashable, default: object = None, /) -> object:
        self.written[key] = None
        return super().pop(key, default)

    def clear(self) -> None:
        self.written.update(dict.fromkeys(self))
        super().clear()


class _NotingSet(set[Hashable]):
    written: Keys

    def add(self, key: Hashable) -> None:
        self.written[key] = None
        super().add(key)

    def discard(self, key: Hashable) -> None:
        self.written[key] = None
        super().discard(key)

    def clear(self) -> None:
        self.written.update(dict.fromkeys(self))
        super().clear()


class Journal:
    """Gives an interpreted store a container that notes what is written. Between steps, no one else holds that."""

    def __init__(self) -> None:
        self.container: _NotingDict | _NotingSet = _NotingSet()
        self.container.written = {}

    def keys(self, store: NodeMap[object] | NodeSet) -> Keys:
        """Those written since the last call. If the store is another one now, all that either has held."""
        field = "values" if isinstance(store, NodeMap) else "marked"
        held, written = getattr(store, field), self.container.written
        if held is not self.container:
            written.update(dict.fromkeys([*self.container, *held]))
            self.container = _NotingDict(held) if isinstance(held, dict) else _NotingSet(held)
            setattr(store, field, self.container)
        self.container.written = {}
        return written


class Allowance:
    """For what has no journal and must be read whole. Once the allowance is spent, that is done every few steps."""

    def __init__(self) -> None:
        self.left = _FIRST_ALLOWANCE

    def grants(self, entries: int, is_last: bool) -> bool:
        """Ask once in each step."""
        self.left += _ALLOWANCE_PER_STEP
        if self.left < entries and not is_last:
            return False
        self.left -= entries
        return True


def leaves(value: object) -> Iterable[object]:
    """The items of a tuple, or else the value."""
    return value if isinstance(value, tuple) else (value,)

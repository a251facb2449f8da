"""What can be read of a run, as plain values that stay as they are and compare across copies and engines."""

from __future__ import annotations

import copy
import inspect
from collections.abc import Callable, Collection, Iterator, Mapping, Set
from functools import cached_property, partial
from itertools import islice
from numbers import Number
from typing import NamedTuple

from graphiter.algorithms.algorithm import Algorithm
from graphiter.algorithms.authored.run import Run
from graphiter.algorithms.built_in import BuiltIn
from graphiter.core.compilable import Part, is_ours
from graphiter.core.errors import GraphError

_BY_NODE = ("parent", "path", "tentative", "times")
_NODES_ASKED = 64
_ATOMS = frozenset({int, bool, str, bytes, type(None)})


class Word(NamedTuple):
    """Stands for what has no value to compare, such as an error."""

    text: str

    def __repr__(self) -> str:
        return self.text


_NAN, _NOTHING = Word("nan"), Word("missing")


def state_of(run: Algorithm, is_over: bool) -> dict[str, object]:
    """The public properties, or a generator's variables and result. At the end, also what is told node by node."""
    state: dict[str, object] = {}
    if isinstance(run, Run):
        state |= {f"state.{name}": plain(value) for name, value in vars(run.state).items()}
    members = inspect.getmembers_static(type(run), lambda member: isinstance(member, property | cached_property))
    names = [name for name, member in members if isinstance(member, property) or is_over]
    for name in sorted(names, key=lambda name: hasattr(Algorithm, name)):
        if not name.startswith("_") and name not in ("engine", "state", "stores"):
            state[name] = _attempt(partial(getattr, run, name))
    if is_over and not isinstance(run, Run | BuiltIn):  # a `loop` need report only the last step of its budget
        del state["current"]
    for name in _BY_NODE if is_over else ():
        if inspect.isfunction(method := getattr(type(run), name, None)) and is_ours(method):
            takes_node = len(inspect.signature(method).parameters) > 1
            asked = [(node,) for node in _some_nodes(run)] if takes_node else [()]
            state |= {f"{name}({', '.join(map(_key_text, at))})": _attempt(partial(method, run, *at)) for at in asked}
    return state | {"the number of steps": run._steps}


def _some_nodes(run: Algorithm) -> list[object]:
    try:
        return list(islice(run.graph.nodes, _NODES_ASKED))
    except GraphError:
        return []


def _attempt(read: Callable[[], object]) -> object:
    try:
        return plain(read())
    except GraphError as error:  # a result may not be there yet
        return Word(f"a {type(error).__name__}")


def plain(value: object, depth: int = 2) -> object:
    """`depth` bounds how far it follows the attributes of objects that compare by identity."""
    if type(value) in _ATOMS:
        return value
    if isinstance(value, Number):
        return value if value == value else _NAN
    if hasattr(value, "tolist"):
        return plain(value.tolist(), depth)
    if isinstance(value, Mapping):
        return {_key(key): plain(item, depth) for key, item in value.items()}
    if isinstance(value, Set):
        return frozenset(map(_key, value))
    if isinstance(value, Part) or callable(value):
        return Word("a part of the run")
    if isinstance(value, Collection):
        items = [plain(item, depth) for item in value]
        return tuple(items) if isinstance(value, tuple) else items
    if isinstance(value, Iterator):
        return plain(list(copy.copy(value)), depth) if type(value) is type(iter([])) else Word("an iterator")
    if type(value).__eq__ is not object.__eq__ and is_ours(type(value)):
        return value
    names = [name for name in (*getattr(value, "__dict__", ()), *getattr(value, "__slots__", ())) if name[0] != "_"]
    if not names and type(value).__eq__ is not object.__eq__:
        return value
    return {name: plain(getattr(value, name, None), depth - 1) for name in names} if depth else Word("an object")


def _key(value: object) -> object:
    return value if type(value) in _ATOMS or (isinstance(value, Number) and value == value) else Word(_key_text(value))


def _key_text(value: object) -> str:
    return repr(plain(value, 1))


def difference(given: object, expected: object, name: str = "") -> str | None:
    """Words for the first place at which two plain values differ."""
    if given == expected:
        return None
    if isinstance(given, dict) and isinstance(expected, dict):
        pairs = ((key, given.get(key, _NOTHING), expected.get(key, _NOTHING)) for key in expected | given)
        key, given, expected = next(each for each in pairs if each[1] != each[2])
        return difference(given, expected, f"{name}[{key!r}]" if name else str(key))
    if isinstance(given, list) and isinstance(expected, list) and len(expected) > 8:
        at = next(
            at for at, (a, b) in enumerate(zip([*given, _NOTHING], [*expected, _NOTHING], strict=False)) if a != b
        )
        return difference([*given, _NOTHING][at], [*expected, _NOTHING][at], f"{name}[{at}]")
    return f"{name} is {given!r:.200}, but single interpreted steps give {expected!r:.200}"

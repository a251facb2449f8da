"""The name of a piece of machine code: a digest of everything that goes into it.

Numba's own cache watches only the file of the outermost function, so it goes stale when an inlined adapter
changes. This digest covers the bytecode and constants of the loop and of every method and function that the
loop can reach, the compiler's own source, the versions beneath it and the processor.
"""

from __future__ import annotations

import hashlib
import importlib.util
import sys
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from graphiter.core.compilable import is_ours
from graphiter.core.slot_iterator import OPENED_BY, Place, place_for
from graphiter.runtime.native.bytecode import reads
from graphiter.runtime.native.captures import Text
from graphiter.runtime.native.layout import Shape
from graphiter.runtime.native.loader import processor
from graphiter.runtime.rewriting.scopes import outer_value

_IMPLIED = (  # noqa: SIM905
    "__getitem__ __setitem__ __contains__ __len__ __bool__ get position clear exchange begin advance item"
).split()
"""The methods that operators and loops call."""
_Watched = list[tuple[Callable[[], Any], Any]]
_texts: dict[Any, tuple[str, _Watched]] = {}


def fingerprint(functions: tuple[FunctionType, ...], shape: Shape, classes: Iterable[type]) -> str:
    return _digest([_toolchain(), _spell(shape), reachable_text(functions, classes)])


def _digest(texts: list[str]) -> str:
    return hashlib.sha256("\n".join(texts).encode(errors="backslashreplace")).hexdigest()[:40]


@cache
def _toolchain() -> str:
    digest = hashlib.sha256(f"{sys.version} {processor()}".encode())
    numba = importlib.util.find_spec("numba")
    runtime = Path(__file__).parent.parent
    files = [runtime / "kinds.py", *sorted(runtime.glob("native/**/*.py")), *sorted(runtime.glob("rewriting/*.py"))]
    if numba and numba.origin:
        files.append(Path(numba.origin).with_name("_version.py"))
    for file in files:
        digest.update(file.read_bytes())
    return digest.hexdigest()


def reachable_text(functions: tuple[FunctionType, ...], classes: Iterable[type]) -> str:
    """A digest of every function that may be inlined. It is worked out again if a user has changed what they read."""
    owners = list(dict.fromkeys([*classes, *OPENED_BY.values()]))
    key = functions, *owners
    known = _texts.get(key)
    if known is None or any(not _is_same(look_up(), value) for look_up, value in known[1]):
        known = _texts[key] = _read_reachable(functions, owners)
    return known[0]


def _is_same(now: object, then: object) -> bool:
    """A bound method is made anew at each look-up."""
    return now is then or (isinstance(now, MethodType | BuiltinMethodType) and now == then)


def _read_reachable(functions: tuple[FunctionType, ...], classes: list[type]) -> tuple[str, _Watched]:
    """A method counts as reachable if any reachable function uses its name."""
    pending, texts, done, names = list(functions), [], set(), set[str]()
    watched: _Watched = []

    def note(owner: Any, name: Any, look_up: Callable[[], Any]) -> None:
        value = look_up()
        texts.append(f"{name} {_spell(value)}")
        if not is_ours(owner):
            watched.append((look_up, value))
        value = value.fget if isinstance(value, property) else getattr(value, "_generator", value)
        if isinstance(value, FunctionType):
            pending.append(value)
        elif (place := place_for(value)) and place not in classes:
            classes.append(place)
            texts.append(_spell(_layout_of(place)))
            names.update(place.derives.values())
            note_methods([place], names)

    def note_methods(owners: list[type], used: Iterable[str]) -> None:
        for name in sorted(used):
            for spelling in (name, f"native_{name.strip('_')}"):
                for cls in owners:
                    if hasattr(cls, spelling):
                        note(cls, (cls.__name__, spelling), partial(getattr, cls, spelling, None))

    while pending:
        function = pending.pop()
        if function in done or getattr(function, "python_only", False):
            continue
        done.add(function)
        note(function, f"{function.__module__}.{function.__qualname__}", partial(getattr, function, "__code__"))
        texts.append(f"{_spell(function.__defaults__)} {function.__annotations__ if is_ours(function) else ''}")
        for name, chains in _outer_reads(function).items():
            for chain in sorted(chains):
                note(function, (name, chain), partial(_follow, function, name, chain))
        used = {*function.__code__.co_names, *_IMPLIED} - names
        names |= used
        note_methods(classes.copy(), used)
    return _digest(texts), watched


def _outer_reads(function: FunctionType) -> dict[str, set[tuple[str, ...]]]:
    """Disassembling would double the time to load cached code. For our own text, all that it may read will do."""
    code, outer = function.__code__, function.__globals__
    if code.co_freevars or not is_ours(function):
        return reads(code).outer
    found: dict[str, set[tuple[str, ...]]] = {name: {()} for name in code.co_names if name in outer}
    for name, chains in found.items():
        if isinstance(outer[name], ModuleType | type):
            chains.update((other,) for other in code.co_names if hasattr(outer[name], other))
    return found


def _layout_of(place: type[Place]) -> tuple[object, ...]:
    return place.mutable, tuple(place.widths.items()), place.identity, place.offers


def _follow(function: FunctionType, name: str, chain: tuple[str, ...]) -> Any:
    value = outer_value(function, name)
    for attribute in chain:
        value = getattr(value, attribute, None)
    return getattr(value, "py_func", value)


def _spell(value: Any) -> str:
    """A text for the value that is the same in every process."""
    if isinstance(value, tuple):
        return f"({','.join(map(_spell, value))})"
    if isinstance(value, frozenset):
        return f"{{{','.join(sorted(map(_spell, value)))}}}"
    if isinstance(value, CodeType):
        variables = value.co_argcount, value.co_names, value.co_varnames, value.co_freevars
        return f"{value.co_code.hex()} {_spell(value.co_consts)} {variables}"
    if isinstance(value, Text):
        return _spell((value.code, value.fixed))
    if isinstance(value, ModuleType):
        return value.__name__
    if value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
        return repr(value)
    return f"{getattr(value, '__module__', '')}.{getattr(value, '__name__', type(value).__name__)}"

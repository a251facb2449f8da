"""What a program does with graphs, readers, stores and iterators: it calls their methods, which Numba compiles."""

from __future__ import annotations

import ast
from functools import cache
from types import FunctionType
from typing import Any

from numba import types

from graphiter.core.compilable import is_ours
from graphiter.core.protocols import Adapter
from graphiter.core.slot_iterator import Place
from graphiter.runtime.kinds import NOTHING, NUMBERS, Kind, Path, holds_iterator, widths_of
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.functions import call_compiled, compile_function
from graphiter.runtime.native.compiler.operators import Operators
from graphiter.runtime.native.compiler.structs import Struct, method_of, struct
from graphiter.runtime.native.compiler.values import DeadEnd, Refusal, Value, blank, tuple_of
from graphiter.runtime.native.hand_backs import Reason

_HANDLES = {
    "Node": ("node", ""),
    "Edge": ("edge", ""),
    "Node | None": ("node", "None"),
    "Edge | None": ("edge", "None"),
}
_EMPTY = (lambda: None).__code__.co_code


class Objects(Operators):
    roots: dict[str, tuple[Any, Any]]
    """The Numba type and the value of each input and site."""
    kinds: dict[Path, tuple[Kind, ...]]
    """Those of each store. They widen as the text is read, unless the store is `fixed`."""
    fixed: set[Path]
    is_trial: bool
    """While kinds are still being found, the methods of stores whose kinds may change are not compiled."""

    def static(self, path: Path) -> tuple[Any, Any]:
        kind, value = self.roots[path[0]]
        for name in path[1:]:
            kind, value = kind.members[name], self.builder.load(kind.field(self.context, self.builder, value, name))
        return kind, value

    def at_path(self, path: Path) -> Value:
        kind, value = self.static(path)
        if isinstance(kind, types.StringLiteral):
            return self.constant(kind.literal_value)
        if isinstance(kind, types.Number | types.Boolean | types.BaseTuple | types.NoneType):
            return self.from_numba(kind, value)
        return Value(("static", path), [])

    def class_of(self, value: Value) -> Any:
        if value.kind[0] == "place":
            return Place.named[value.kind[1]]
        return getattr(self.static(value.kind[1])[0], "cls", None) if value.kind[0] == "static" else None

    def has_method(self, owner: Value, name: str) -> bool:
        return isinstance(method_of(self.class_of(owner), name), FunctionType)

    def for_numba(self, value: Value) -> tuple[Any, Any]:
        return self.static(value.kind[1]) if value.kind[0] == "static" else super().for_numba(value)

    def call_method(
        self, owner: Value, name: str, given: list[Value], keywords: dict[str, Value] | None = None
    ) -> Value:
        """On a part."""
        if not self.has_method(owner, name):
            raise Refusal(f"native code has no {name!r} of {self.named(owner)}")
        path, method = owner.kind[1], method_of(self.class_of(owner), name)
        is_open = path in self.kinds and path not in self.fixed
        return self.invoke(method, self.static(path), given, keywords or {}, path, self.is_trial and is_open)

    def invoke(
        self, method: Any, owner: Any, given: list[Value], keywords: dict[str, Value], path: Path, skip: bool = False
    ) -> Value:
        if getattr(method, "python_only", False):
            raise DeadEnd(Reason.PYTHON_ONLY)
        marks = method.__annotations__ if is_ours(method) else {}
        arguments = [owner]
        for name, value in self.bound(method, given, keywords).items():
            is_item = marks.get(name) in ("Key", "Item") and path in self.kinds
            arguments.append(self.packed(self.stored(value, path, marks[name])) if is_item else self.for_numba(value))
        if (
            method.__code__.co_code == _EMPTY
            and method.__code__.co_consts[-1] is None
            and len(method.__code__.co_consts) == 1
        ):
            return self.constant(None)
        if skip:
            return self.result(_parsed(marks["return"]), path, None, None)
        kinds, values = zip(*arguments, strict=True)
        compiled = compile_function(method, kinds)
        returned = call_compiled(self.context, self.builder, compiled, values)
        return self.result(_parsed(marks.get("return", "")), path, compiled.signature.return_type, returned)

    def bound(self, method: Any, given: list[Value], keywords: dict[str, Value]) -> dict[str, Value]:
        names = method.__code__.co_varnames[1 : method.__code__.co_argcount]
        defaults = dict(zip(reversed(names), map(self.constant, reversed(method.__defaults__ or ())), strict=False))
        values = defaults | dict(zip(names, given, strict=False)) | keywords
        if len(given) > len(names) or set(values) != set(names):
            raise Refusal(f"natively, {method.__name__.removeprefix('native_')} takes ({', '.join(names)})")
        return {name: values[name] for name in names}

    def stored(self, value: Value, path: Path, mark: str) -> Value:
        """The value in the kind that the store holds, which becomes wide enough for it."""
        kinds = list(self.kinds[path])
        at = 0 if mark == "Key" else len(kinds) - 1
        if mark == "Key":
            value = self.number(value)
            if not self.is_trusted:  # with NaN, each heap has an order of its own
                self.leave_if(self.compare("!=", value, value).word, Reason.DOMAIN)
        if not _can_be_stored(value.kind):
            raise Refusal(f"a native store cannot hold {self.named(value)}")
        if path not in self.fixed:
            kinds[at] = self.join(kinds[at], value.kind)
            self.kinds[path] = tuple(kinds)
        return self.convert(value, kinds[at])

    def result(self, mark: Any, path: Path, kind: Any, value: Any) -> Value:
        """What a method returns, by its annotation. Without a `kind`, it has not been called."""
        if isinstance(mark, list):
            items = [(kind and kind[at], kind and self.builder.extract_value(value, at)) for at in range(len(mark))]
            return tuple_of([self.result(each, path, *item) for each, item in zip(mark, items, strict=True)])
        if mark in ("Key", "Item") and path in self.kinds:
            held = self.kinds[path][0 if mark == "Key" else -1]
            if held == NOTHING:
                raise DeadEnd(Reason.INDEX)
            return blank(held) if kind is None else self.from_item(held, value)
        if kind is None:
            return self.constant(None) if mark == "None" else blank(_HANDLES.get(mark, (mark,)))
        if mark == "Self":
            return self.constant(None)
        found = self.from_numba(kind, value)
        return Value(_HANDLES[mark], found.words) if mark in _HANDLES and found.kind[0] == "int" else found

    def open(self, cls: type[Place], graph: Value, given: list[Value], keywords: dict[str, Value]) -> Value:
        """A new iterator."""
        if not issubclass(self.class_of(graph) or object, Adapter):
            raise Refusal(f"it needs a graph, and has {self.named(graph)}")
        path = graph.kind[1]
        if given and not self.is_trusted and "Node" in str(next(iter(cls.begin.__annotations__.values()))):  # type: ignore[attr-defined]
            size = self.at_path((*path, "size")).word
            self.leave_if(self.builder.icmp_unsigned(">=", self.whole(given[0]), size), Reason.INDEX)
        parts = _has_parts(self.static(path)[0])
        fields = tuple((name, cls.widths.get(name, "int")) for name in cls.mutable if name != "part" or parts)
        return self.moved(blank(("place", cls.__name__, path, fields)), [("begin", given, keywords)])[0]

    def moved(self, place: Value, calls: list[tuple[Any, list[Value], dict[str, Value]]]) -> tuple[Value, Value]:
        """The iterator after these calls of its methods, and the result of the last."""
        record = self.spread(place)
        for name, given, keywords in calls:
            result = self.on_record(record, name, given, keywords)
        return self.gathered(place, record), result

    def spread(self, place: Value) -> tuple[Any, Any]:
        """An iterator as a part, on the stack. LLVM takes that apart again."""
        context, builder, (_, name, path, fields) = self.context, self.builder, place.kind
        cls, graph = Place.named[name], self.static(path)
        kind = struct(cls, {"graph": graph[0]} | dict.fromkeys(cls.mutable + cls._scratch, types.int64))
        record, held = (
            kind.allocate(context, builder),
            {field[0]: word for field, word in zip(fields, place.words, strict=True)},
        )
        for member in kind.members:
            builder.store(
                graph[1] if member == "graph" else held.get(member, WORD(0)),
                kind.field(context, builder, record, member),
            )
        return kind, record

    def on_record(self, record: tuple[Any, Any], name: str, given: list[Value], keywords: dict[str, Value]) -> Value:
        method = method_of(record[0].cls, name)
        method = method.fget if isinstance(method, property) else method
        if not isinstance(method, FunctionType):
            raise Refusal(f"a native iterator has no {name!r}")
        return self.invoke(method, record, given, keywords, ())

    def gathered(self, place: Value, record: tuple[Any, Any]) -> Value:
        kind, value = record
        words = [self.builder.load(kind.field(self.context, self.builder, value, name)) for name, _ in place.kind[3]]
        return Value(place.kind, words, home=place.home)

    def check_sortable(self, path: Path) -> None:
        kind = self.kinds[path][0]
        first = kind[1] if kind[0] == "tuple" and len(kind) > 1 else kind
        if first not in (*NUMBERS, NOTHING, ("node", ""), ("edge", "")) or len(widths_of(first)) > 1:
            raise Refusal("native code sorts only by a number")


def _can_be_stored(kind: Kind) -> bool:
    if kind[0] in ("tuple", "optional"):
        return all(_can_be_stored(each) for each in kind[1:] if isinstance(each, tuple))
    return kind[0] not in ("static", "known") and (kind[0] in ("place", "range") or not holds_iterator(kind))


@cache
def _parsed(annotation: object) -> Any:
    """The text of an annotation, or a list of those of a tuple's items."""
    node = ast.parse(str(annotation) or "''").body[0].value  # type: ignore[attr-defined]
    match node:
        case ast.Subscript(ast.Name("tuple"), ast.Tuple(items)) if not isinstance(items[-1], ast.Constant):
            return [ast.unparse(item) for item in items]
    return annotation


def _has_parts(kind: Any) -> bool:
    """Whether `next_part` can give another part than the first."""
    if not isinstance(kind, Struct) or not hasattr(kind.cls, "next_part"):
        return False
    own = getattr(kind.cls, "_joins_parts", False) or not is_ours(kind.cls.next_part)
    return bool(own or any(map(_has_parts, kind.members.values())))

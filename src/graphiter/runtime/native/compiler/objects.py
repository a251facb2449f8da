"""What a program does with graphs, readers, stores and iterators: it calls their methods, which Numba compiles."""

from __future__ import annotations

import ast
from functools import cache
from types import FunctionType
from typing import Any

from numba import types

from graphiter.core.compilable import is_ours
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.slot_iterator import Place
from graphiter.runtime.kinds import BOOL, INT, NODE, NOTHING, NUMBERS, Kind, Path, holds_iterator, widths_of
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.functions import call_compiled, compile_function
from graphiter.runtime.native.compiler.operators import Operators
from graphiter.runtime.native.compiler.structs import Struct, method_of, struct
from graphiter.runtime.native.compiler.values import DeadEnd, Refusal, Value, blank, truth, tuple_of
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.rewriting.program import Program

_HANDLES = {
    "Node": ("node", ""),
    "Edge": ("edge", ""),
    "Node | None": ("node", "None"),
    "Edge | None": ("edge", "None"),
}
_LIST = ["that only the interpreter makes"]
_EMPTY = (lambda: None).__code__.co_code


class Objects(Operators):
    program: Program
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
            if marks.get(name) == "NodesByNode":
                self.require_nodes(value)
                skip = self.is_trial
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

    def require_nodes(self, store: Value) -> None:
        """A method is about to read the store's words as nodes, and a negative one as none."""
        path = store.kind[1] if store.kind[0] == "static" else ()
        if path not in self.kinds or self.has_method(store, "append"):
            raise Refusal(f"it needs a NodeMap of nodes, and has {self.named(store)}")
        if self.kinds[path][0][0] == "nil" and path not in self.fixed:
            self.stored(blank(NODE), path, "Item")
        if self.kinds[path][0][0] not in ("node", "int"):
            raise Refusal(f"it needs a NodeMap of nodes, and {self.named(store)} holds other values")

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
        if mark == "Unreadable":
            return self.constant(_LIST)
        if mark == "Self":
            return self.constant(None)
        found = self.from_numba(kind, value)
        return Value(_HANDLES[mark], found.words) if mark in _HANDLES and found.kind[0] == "int" else found

    def open(self, cls: type[Place], graph: Value, given: list[Value], keywords: dict[str, Value]) -> Value:
        """A new iterator."""
        if not issubclass(self.class_of(graph) or object, Adapter):
            raise Refusal(f"it needs a graph, and has {self.named(graph)}")
        path = graph.kind[1]
        if cls.tells_of_nodes and _is_observed(self.static(path)[0]):
            raise Refusal("native code cannot tell the observer of a graph of a NodeIterator's moves")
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
        owner = next(((graph,) for graph, inward in self.program.inward.items() if (inward,) == path), path)
        cls, graphs = Place.named[name], {"graph": self.static(path), "owner": self.static(owner)}
        members = {member: graph[0] for member, graph in graphs.items()}
        kind = struct(cls, members | dict.fromkeys(cls.mutable + cls._scratch, types.int64))
        record, held = (
            kind.allocate(context, builder),
            {field[0]: word for field, word in zip(fields, place.words, strict=True)},
        )
        for member in kind.members:
            builder.store(
                graphs[member][1] if member in graphs else held.get(member, WORD(0)),
                kind.field(context, builder, record, member),
            )
        return kind, record

    def on_record(self, record: tuple[Any, Any], name: str, given: list[Value], keywords: dict[str, Value]) -> Value:
        method = method_of(record[0].cls, name)
        method = method.fget if isinstance(method, property) else method
        if not isinstance(method, FunctionType):
            raise Refusal(f"a native iterator has no {name!r}")
        if not self.is_trusted:
            self.bound(method, given, keywords)
            named = dict(zip(method.__code__.co_varnames[1:], given, strict=False)) | keywords
            marks, given = method.__annotations__, []
            keywords = {name: self.checked(value, marks[name], record) for name, value in named.items()}
        return self.invoke(method, record, given, keywords, ())

    def checked(self, value: Value, mark: str, record: tuple[Any, Any]) -> Value:
        """An argument of an iterator's method. Since -1 stands for NOWHERE there, no user's number may be negative."""
        if mark == "Reader":
            if not issubclass(self.class_of(value) or object, Reader):
                raise Refusal(f"natively, `get` takes a Weight or another reader, and not {self.named(value)}")
            return value
        word, (kind, place) = self.whole(value), record
        if mark == "Node":
            graph = self.builder.load(kind.field(self.context, self.builder, place, "graph"))
            size = self.builder.load(kind.members["graph"].field(self.context, self.builder, graph, "size"))
            self.leave_if(self.builder.icmp_unsigned(">=", word, size), Reason.INDEX)
        else:
            self.leave_if(self.builder.icmp_signed("<", word, WORD(0)), Reason.INDEX)
        return Value(INT, [word])

    def equal(self, a: Value, b: Value) -> Value:
        if not a.kind[0] == b.kind[0] == "place":
            return super().equal(a, b)
        if not (names := self.class_of(a).identity):
            raise Refusal("natively, only the four public iterators can be compared")
        if a.kind[1] != b.kind[1]:
            return truth(False)
        x, y = (dict(zip(dict(each.kind[3]), each.words, strict=True)) for each in (a, b))
        return self.both(*(Value(BOOL, [self.builder.icmp_signed("==", x[name], y[name])]) for name in names))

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


def _is_observed(kind: Any) -> bool:
    return isinstance(kind, Struct) and ("notifier" in kind.members or any(map(_is_observed, kind.members.values())))


def _has_parts(kind: Any) -> bool:
    """Whether `next_part` can give another part than the first."""
    if not isinstance(kind, Struct) or not hasattr(kind.cls, "next_part"):
        return False
    own = getattr(kind.cls, "_joins_parts", False) or not is_ours(kind.cls.next_part)
    return bool(own or any(map(_has_parts, kind.members.values())))

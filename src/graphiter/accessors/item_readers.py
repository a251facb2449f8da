"""The readers behind `item_accessors`: most get an item or a value from another reader, and go on from there."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

from graphiter.accessors.arrays import flat_reader
from graphiter.accessors.functions import Calculation
from graphiter.accessors.lookups import entry_of, lacks, member, names_of, set_member
from graphiter.accessors.wrappers import Numbers, widened
from graphiter.core.buffers import plain
from graphiter.core.compilable import Native, python_only
from graphiter.core.errors import GraphError, InvalidWeight
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.primitives import is_plain
from graphiter.core.protocols import Adapter, Reader


def _describe(graph: Adapter, v: Node, w: Node, e: Edge) -> str:
    return f"node {graph.labels.label(v)!r}" if e is NOWHERE else graph.describe(v, w, e)


class NodeItself(Reader, Native):
    fields = ("labels",)

    def __init__(self, graph: Adapter) -> None:
        self.labels = graph.labels

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.labels.label(v)


class EdgeItself(Reader, Native):
    fields = ("graph",)

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.graph.edge_value(e)


def looked_up(graph: Adapter, keys: Reader, container: Any) -> Reader:
    if hasattr(container, "flags") and container.ndim == 1:  # a NumPy array
        return _InArray(graph, keys, container)
    return _InContainer(graph, keys, container)


class _InContainer(Reader):
    def __init__(self, graph: Adapter, keys: Reader, container: Any) -> None:
        self.graph, self.keys, self.container = graph, keys, container

    def key(self, v: Node, w: Node, e: Edge) -> Any:
        key, container = self.keys.get(v, w, e), self.container
        if isinstance(container, Sequence) and not (isinstance(key, int) and 0 <= key < len(container)):
            self.refuse(v, w, e, key)
        return key

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        key = self.key(v, w, e)
        try:
            value = entry_of(self.container, key) if isinstance(self.container, Mapping) else self.container[key]
        except (LookupError, TypeError):
            value = NOWHERE
        return self.refuse(v, w, e, key) if value is NOWHERE else plain(value)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        if not hasattr(self.container, "__setitem__"):
            raise GraphError(f"a {type(self.container).__name__} cannot be written to")
        self.container[self.key(v, w, e)] = value

    @python_only
    def refuse(self, v: Node, w: Node, e: Edge, key: Any) -> NoReturn:
        raise InvalidWeight(
            f"the container has no value under {key!r:.80}, the key of {_describe(self.graph, v, w, e)}"
        )


class _InArray(_InContainer, Native):
    fields = ("keys", "values", "count")

    def __init__(self, graph: Adapter, keys: Reader, container: Any) -> None:
        super().__init__(graph, keys, container)
        self.values, self.count = flat_reader(container, by_node=True), len(container)
        self.kind = self.values.kind

    def key(self, v: Node, w: Node, e: Edge) -> Any:
        key = self.keys.get(v, w, e)
        if not (is_plain(key) or self.is_truth(key)) or not 0 <= key < self.count or key != int(key):
            self.refuse(v, w, e, key)
        return int(key)

    @python_only
    def is_truth(self, key: Any) -> bool:
        return type(key) is bool

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.values.get(self.key(v, w, e), w, e)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.values.set(self.key(v, w, e), w, e, value)

    def prefetch(self, e: Edge) -> None:
        self.keys.prefetch(e)


class MemberOf(Reader):
    def __init__(self, graph: Adapter, objects: Reader, name: str) -> None:
        self.graph, self.objects, self.name = graph, objects, name

    def look_up(self, v: Node, w: Node, e: Edge, name: str) -> Any:
        holder = self.objects.get(v, w, e)
        value = member(holder, name)
        if value is NOWHERE:
            lacks(f"the {type(holder).__name__} at {_describe(self.graph, v, w, e)}", name, names_of(holder))
        return value

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.look_up(v, w, e, self.name)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        try:
            set_member(self.objects.get(v, w, e), self.name, value)
        except AttributeError as error:
            raise GraphError(f"{self.name!r} cannot be set at {_describe(self.graph, v, w, e)}: {error}") from error


class MethodOf(MemberOf):
    def __init__(self, graph: Adapter, objects: Reader, name: str, setter: str | None) -> None:
        super().__init__(graph, objects, name)
        self.setter = setter

    def call(self, v: Node, w: Node, e: Edge, name: str, arguments: tuple[Any, ...]) -> Any:
        function = self.look_up(v, w, e, name)
        if not callable(function):
            raise InvalidWeight(f"{name!r} at {_describe(self.graph, v, w, e)} is no method: read it with member")
        return function(*arguments)

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.call(v, w, e, self.name, ())

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        if self.setter is None:
            raise GraphError(f"the method {self.name!r} cannot be written to: name a setter")
        self.call(v, w, e, self.setter, (value,))


class WritableNumbers(Numbers):
    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(v, w, e, value)


class AtLeast(Reader, Native):
    fields = ("inner", "bound")

    def __init__(self, inner: Reader, bound: Any) -> None:
        self.inner, self.bound = inner, bound

    def limited(self, value: Any) -> Any:
        return self.bound if value < self.bound else value

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.limited(self.inner.get(v, w, e))

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(v, w, e, self.limited(value))

    def prefetch(self, e: Edge) -> None:
        self.inner.prefetch(e)


class AtMost(AtLeast):
    def limited(self, value: Any) -> Any:
        return self.bound if value > self.bound else value


class Check(Calculation):
    fields = ("function", "inner")

    def __init__(self, graph: Adapter, test: Callable[[Any], object], values: Reader) -> None:
        self.values, self.inner, self.kind = values, widened(values), values.kind
        super().__init__(graph, test, [self.inner])

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        value = self.inner.get(v, w, e)
        if not self.function(value):
            self.refuse(v, w, e, value)
        return value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        if not self.function(value):
            self.refuse(v, w, e, value)
        self.values.set(v, w, e, value)

    def prefetch(self, e: Edge) -> None:
        self.inner.prefetch(e)

    @python_only
    def refuse(self, v: Node, w: Node, e: Edge, value: Any) -> NoReturn:
        raise InvalidWeight(f"the value {value!r:.80} of {_describe(self.graph, v, w, e)} fails its check")

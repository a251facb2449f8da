"""What the parameters of a user's algorithm stand for, by their annotations."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum, auto
from types import FunctionType, NoneType, UnionType
from typing import Union, get_args, get_origin

from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter, Queue, Reader, Weight
from graphiter.runtime.rewriting.source import Unsupported, definition_of
from graphiter.runtime.stores.heap import Heap
from graphiter.runtime.stores.maps import EdgeMap, NodeMap, NodeSet


class Role(Enum):
    GRAPH = auto()
    NODE = auto()
    NODES = auto()
    WEIGHT = auto()
    NODE_MAP = auto()
    EDGE_MAP = auto()
    NODE_SET = auto()
    QUEUE = auto()
    OTHER = auto()


_CLASSES = {
    Adapter: Role.GRAPH,
    Reader: Role.WEIGHT,
    EdgeMap: Role.EDGE_MAP,
    NodeMap: Role.NODE_MAP,
    NodeSet: Role.NODE_SET,
    Heap: Role.QUEUE,
    Queue: Role.QUEUE,
}
_NAMES = {"Node": Node, "Weight": Weight, "Iterable": Iterable, **{cls.__name__: cls for cls in _CLASSES}}
"""For annotations that are text, and name what was imported only for a type checker or inside a function."""


def roles_of(function: FunctionType) -> dict[str, Role]:
    """The first parameter is the graph. One without an annotation goes by its use, lest a label pass for a position."""
    roles, used = {}, _evident_roles(function)
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            raise TypeError(f"an algorithm takes no starred parameters, but {function.__name__} has {name!r}")
        annotation = parameter.annotation
        if isinstance(annotation, str):
            with suppress(Exception):  # an annotation may be any text
                annotation = eval(annotation, {**_NAMES, **function.__globals__})
        role = _role_of(annotation) if roles else Role.GRAPH
        roles[name] = used.get(name, role) if role is Role.OTHER else role
    if not roles:
        raise TypeError(f"an algorithm takes the graph as its first parameter, but {function.__name__} has none")
    return roles


def _role_of(annotation: object) -> Role:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation is Node or annotation is Weight:
        return Role.NODE if annotation is Node else Role.WEIGHT
    if origin in (Union, UnionType):
        return _role_of(next(each for each in arguments if each is not NoneType))
    for cls, role in _CLASSES.items():
        if cls in getattr(origin or annotation, "__mro__", ()):
            return role
    is_collection = isinstance(origin, type) and issubclass(origin, Iterable) and arguments[1:] in ((), (...,))
    return Role.NODES if is_collection and arguments[0] is Node else Role.OTHER


def _evident_roles(function: FunctionType) -> dict[str, Role]:
    try:
        nodes = list(ast.walk(definition_of(function)))
    except Unsupported:
        return {}
    by_node, roles = set(), {}
    for node in nodes:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("NodeMap" | "NodeSet"))):
                by_node.add(name)
    for node in nodes:
        match node:
            case ast.Call(ast.Attribute(_, "out" | "neighbours"), [ast.Name(name)]):
                roles[name] = Role.NODE
            case ast.Call(ast.Attribute(ast.Name(store), "add"), [ast.Name(name)]) if store in by_node:
                roles[name] = Role.NODE
            case ast.Subscript(ast.Name(store), ast.Name(name)) if store in by_node:
                roles[name] = Role.NODE
    return roles

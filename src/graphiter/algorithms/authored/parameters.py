"""What the parameters of a user's algorithm stand for, by their annotations."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum, auto
from types import FunctionType, ModuleType, NoneType, UnionType
from typing import Union, get_args, get_origin

from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter, Queue, Reader, Weight
from graphiter.runtime.rewriting.scopes import outer_value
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
_A_NODE = "node()"


def roles_of(function: FunctionType) -> dict[str, Role]:
    """The first parameter is the graph. One without an annotation goes by its use, lest a label pass for a position."""
    roles, used = dict[str, Role](), _evident_roles(function)
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            raise TypeError(f"an algorithm takes no starred parameters, but {function.__name__} has {name!r}")
        annotation = parameter.annotation
        if isinstance(annotation, str):
            with suppress(Exception):  # an annotation may be any text
                annotation = eval(annotation, {**_NAMES, **function.__globals__})
        role = _role_of(annotation) if roles else Role.GRAPH
        is_store = hasattr(get_origin(annotation) or annotation, "_is_store")
        is_open = role is Role.OTHER and not is_store and annotation is not float and annotation is not bool
        roles[name] = used.get(name, role) if is_open else role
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


def _evident_roles(function: FunctionType, callers: tuple[FunctionType, ...] = ()) -> dict[str, Role]:
    """The variables that meet a node: as a key, in a comparison or an assignment, or by way of a queue."""
    try:
        nodes = list(ast.walk(definition_of(function)))
    except Unsupported:
        return {}
    by_node, links = set(), list[tuple[str, str]]()
    for node in nodes:
        match node:
            case ast.Assign([ast.Tuple(names)], ast.Tuple(values)):
                nodes += [ast.Assign([name], value) for name, value in zip(names, values, strict=False)]
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("NodeMap" | "NodeSet" | "UnionFind"))):
                by_node.add(name)
    numbers = {_name(each) for node in nodes for each in _numbers_in(node)}
    for node in nodes:
        is_key = isinstance(node, ast.Subscript | ast.Call)  # otherwise one name may serve a number and a node in turn
        pairs = _links_in(node, by_node, (*callers, function))
        links += [pair for pair in pairs if all(pair) and ((is_key and _A_NODE in pair) or numbers.isdisjoint(pair))]
    found = {_A_NODE}
    while more := {each for link in links if not found.isdisjoint(link) for each in link} - found:
        found |= more
    lists = {name.removesuffix("[]") for name in found if name.endswith("[]")}
    return dict.fromkeys(lists, Role.NODES) | dict.fromkeys(found, Role.NODE)


def _numbers_in(node: ast.AST) -> list[ast.expr]:
    match node:
        case ast.BinOp(a, _, b) | ast.AugAssign(a, _, b):
            return [a, b]
        case ast.Call(ast.Name("range"), ends):
            return ends
    return []


def _links_in(node: ast.AST, by_node: set[str], callers: tuple[FunctionType, ...]) -> list[tuple[str, str]]:
    """Pairs of which both are nodes if one is. `name[]` stands for the items of a collection."""
    match node:
        case ast.Call(ast.Attribute(_, "out" | "neighbours"), [v]):
            return [(_A_NODE, _name(v))]
        case ast.Call(ast.Attribute(ast.Name(store), _), keys) if store in by_node:
            return [(_A_NODE, _name(v)) for v in keys]
        case ast.Subscript(ast.Name(store), v) | ast.Compare(v, [ast.In() | ast.NotIn()], [ast.Name(store)]):
            return [(_A_NODE, _name(v))] if store in by_node else []
        case ast.For(target, ast.Call(ast.Attribute(_, "out" | "neighbours" | "handles" | "arcs" as method))):
            ends = target.elts[:-1] if isinstance(target, ast.Tuple) and method in ("out", "arcs") else [target]
            return [(_A_NODE, _name(v)) for v in ends if method in ("neighbours", "handles") or v is not target]
        case ast.Call(ast.Attribute(ast.Name(store), "extend"), [ast.Call(ast.Attribute(_, "neighbours"))]):
            return [(_A_NODE, f"{store}[]")]
        case ast.For(v, ast.Name(items)):
            return [(_name(v), f"{items}[]")]
        case ast.Assign([ast.Name(store)], ast.Call(ast.Name("Deque" | "Stack" | "Table"), [ast.List(items)])):
            return [(_name(v), f"{store}[]") for v in items]
        case ast.Assign([ast.Name(store)], ast.Call(ast.Name("Deque" | "Stack" | "Table"), [ast.Name(items)])):
            return [(f"{store}[]", f"{items}[]")]
        case ast.Call(ast.Attribute(ast.Name(store), "append" | "appendleft"), [v]):
            return [(_name(v), f"{store}[]")]
        case ast.Compare(a, [ast.Eq() | ast.NotEq()], [b]) | ast.Assign([a], b) | ast.NamedExpr(a, b):
            return [(_name(a), _name(b))]
        case ast.Call(callee, given, keywords):
            roles = _roles_in_call(_named(callee, callers[-1]), callers)
            passed = dict(zip(roles, given, strict=False)) | {str(each.arg): each.value for each in keywords}
            return [(_A_NODE, _name(v)) for name, v in passed.items() if roles.get(name) is Role.NODE]
    return []


def _named(node: ast.expr, function: FunctionType) -> object:
    if isinstance(node, ast.Attribute) and isinstance(module := _named(node.value, function), ModuleType):
        return vars(module).get(node.attr)
    return outer_value(function, node.id) if isinstance(node, ast.Name) else None


def _roles_in_call(callee: object, callers: tuple[FunctionType, ...]) -> dict[str, Role]:
    """Those of another algorithm, or of a helper from the same module."""
    if not isinstance(callee, FunctionType):
        roles = getattr(callee, "__dict__", {}).get("_roles")
        return roles if isinstance(roles, dict) else {}
    if callee in callers or callee.__globals__ is not callers[-1].__globals__:
        return {}
    code, used = callee.__code__, _evident_roles(callee, callers)
    used |= {name: Role.NODE for name, each in callee.__annotations__.items() if each is Node or each == "Node"}
    return {name: used.get(name, Role.OTHER) for name in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]}


def _name(node: ast.expr) -> str:
    match node:
        case ast.Call(ast.Attribute(ast.Name(store), "pop" | "popleft"), []):
            return f"{store}[]"
        case ast.NamedExpr(target):
            return target.id
    return getattr(node, "id", "")

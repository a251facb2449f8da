"""What the names in a function's text stand for, once that text is pasted into another."""

from __future__ import annotations

import ast
import builtins
from collections import Counter
from collections.abc import Callable, Iterable
from types import FunctionType, ModuleType
from typing import TypeVar

from graphiter.core.compilable import is_ours
from graphiter.runtime.rewriting.source import Origin, definition_of

T = TypeVar("T", bound=ast.AST)

MISSING = object()
INNER_SCOPES = (ast.Lambda, ast.GeneratorExp, ast.ListComp, ast.SetComp, ast.DictComp)
_SHARED = (ast.expr_context, ast.operator, ast.cmpop, ast.boolop, ast.unaryop)


def outer_value(function: FunctionType, name: str) -> object:
    """The current value of a global or closure variable of `function`, or MISSING."""
    free = function.__code__.co_freevars
    if name not in free:
        return function.__globals__.get(name, getattr(builtins, name, MISSING))
    try:
        return (function.__closure__ or ())[free.index(name)].cell_contents
    except ValueError:
        return MISSING


def names_in(nodes: Iterable[ast.AST], context: type[ast.expr_context]) -> list[str]:
    """The variables that are read, or assigned, once for each time. Those of comprehensions are left out."""
    found: list[str] = []
    pending = list(nodes)
    for node in pending:
        if isinstance(node, ast.Name):
            if isinstance(node.ctx, context):
                found.append(node.id)
        elif isinstance(node, INNER_SCOPES):
            inner = names_in(ast.iter_child_nodes(node), context)
            found += set(inner) - _own_names(node)
        else:
            if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name) and context is ast.Load:
                found.append(node.target.id)
            pending += ast.iter_child_nodes(node)
    return found


def _own_names(scope: ast.AST) -> set[str]:
    if isinstance(scope, ast.Lambda):
        return {node.arg for node in ast.walk(scope.args) if isinstance(node, ast.arg)}
    return set(names_in([each.target for each in getattr(scope, "generators", ())], ast.Store))


def rebuilt(node: T, change: Callable[[ast.AST], ast.AST]) -> T:
    """A copy of the node, with `change` applied to each child."""
    twin = type(node).__new__(type(node))
    for field, value in ast.iter_fields(node):
        if isinstance(value, list):
            value = [change(item) if isinstance(item, ast.AST) else item for item in value]
        elif isinstance(value, ast.AST) and not isinstance(value, _SHARED):
            value = change(value)
        setattr(twin, field, value)
    return twin


class Names:
    """Gives out the names of one program. They are made of the author's names, so that pickles can rely on them."""

    def __init__(self) -> None:
        self.outer: dict[str, tuple[FunctionType, str]] = {}
        """The function and the name that each global or closure variable comes from."""
        self.of_modules: dict[tuple[ModuleType, str], None] = {}
        """The attributes of modules that have been looked up."""
        self._given: Counter[str] = Counter()

    def fresh(self, name: str) -> str:
        self._given[name] += 1
        return name if self._given[name] == 1 else f"{name}#{self._given[name]}"

    def of_outer(self, function: FunctionType, name: str) -> str:
        closed = name in function.__code__.co_freevars
        for known, (other, its_name) in self.outer.items():
            if its_name == name and (other is function if closed else _shares_globals(other, function, name)):
                return known
        unique = self.fresh(name)
        self.outer[unique] = function, name
        return unique

    def value_of(self, node: ast.AST) -> object:
        """What a renamed expression is, if it is an outer variable or an attribute of a module; else MISSING."""
        if isinstance(node, ast.Name) and node.id in self.outer:
            return outer_value(*self.outer[node.id])
        if isinstance(node, ast.Attribute) and isinstance(module := self.value_of(node.value), ModuleType):
            self.of_modules[module, node.attr] = None
            return getattr(module, node.attr, MISSING)
        return MISSING


def _shares_globals(one: FunctionType, other: FunctionType, name: str) -> bool:
    return one.__globals__ is other.__globals__ and name not in one.__code__.co_freevars


class Scope:
    """One function, as the whole algorithm or as one call within it."""

    result: str | None = None
    """The variable that takes what a pasted function returns."""
    on_yield: Callable[[ast.expr], None] | None = None
    """Pastes the body of the loop that takes this generator's items."""

    def __init__(self, function: FunctionType, names: Names, callers: tuple[Origin, ...] = ()) -> None:
        self.function, self.names, self.callers, self.is_ours = function, names, callers, is_ours(function)
        self.definition = definition_of(function)
        self.line = function.__code__.co_firstlineno
        self.prefix = f"{names.fresh(f'{function.__name__}()').replace('()', '')}." if callers else ""
        self.assigned = set(names_in(self.definition.body, ast.Store))
        own = {*self.assigned, *function.__code__.co_varnames, *function.__code__.co_cellvars}
        self.variables: dict[str, ast.expr] = {name: self.variable(name) for name in own}
        self.loops: list[tuple[str, str] | None] = []
        """For each loop around the statement in hand that is a pasted generator, the labels for its two jumps."""

    def variable(self, name: str) -> ast.Name:
        return ast.Name(self.names.fresh(self.prefix + name), ast.Load())

    @property
    def origins(self) -> tuple[Origin, ...]:
        return *self.callers, Origin(self.function, self.line)

    def move_to(self, node: ast.stmt) -> None:
        self.line = self.function.__code__.co_firstlineno + node.lineno - 2

    def renamed(self, node: T, hidden: frozenset[str] = frozenset()) -> T:
        """A copy in the program's names."""
        if isinstance(node, ast.Name):
            if node.id in hidden:
                return ast.Name(f"{node.id}'", node.ctx)  # type: ignore[return-value]
            new = self.variables.get(node.id) or ast.Name(self.names.of_outer(self.function, node.id), node.ctx)
            return ast.Name(new.id, node.ctx) if isinstance(new, ast.Name) else rebuilt(new, _same)  # type: ignore[return-value]
        if isinstance(node, ast.arg):
            return ast.arg(f"{node.arg}'")  # type: ignore[return-value]
        inner = hidden | _own_names(node) if isinstance(node, INNER_SCOPES) else hidden
        twin = rebuilt(node, lambda child: self.renamed(child, inner))
        # These are evaluated outside the inner scope.
        if isinstance(node, ast.Lambda) and isinstance(twin, ast.Lambda):
            twin.args.defaults = [self.renamed(each, hidden) for each in node.args.defaults]
        elif isinstance(node, INNER_SCOPES):
            twin.generators[0].iter = self.renamed(node.generators[0].iter, hidden)  # type: ignore[attr-defined,union-attr]
        return twin


def _same(node: ast.AST) -> ast.AST:
    return node

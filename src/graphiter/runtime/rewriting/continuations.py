"""The interpreter's form of a program: for each place, one plain function that goes on from there.

It finishes the rounds of the loops that the place is in, and then runs these loops as they were written. So going on
costs a call, and the loops test nothing that their author did not. A statement's line is its number plus one, which is
how an error tells its place.
"""

from __future__ import annotations

import ast
import warnings
from collections.abc import Callable, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Final, TypeVar

from graphiter.core.buffers import exact
from graphiter.core.protocols import Adapter
from graphiter.runtime.rewriting.inlining import Inliner
from graphiter.runtime.rewriting.program import Program
from graphiter.runtime.rewriting.scopes import MISSING, outer_value, rebuilt
from graphiter.runtime.rewriting.statements import PAUSES, ROWS, Statement, assign, load, unset

T = TypeVar("T", bound=ast.AST)

Stop = tuple[int, int, int, object, tuple[object, ...]]
"""The place, the steps and the fuel that are left, the event or the result, and the values of the saved variables."""
Continuation = Callable[..., Stop]
"""Takes the inputs, the saved variables, the steps and the fuel. Each poll burns a unit of that."""

UNSET: Final = object()
"""Stands among the saved values for a variable that has none."""
STEPS, FUEL, FILE = "steps()", "fuel()", "<graphiter>"


class Continuations(dict[int, Continuation]):
    """By place, each built when it is first needed. With `parts`, the methods of these variables are inlined."""

    def __init__(self, program: Program, parts: Mapping[str, object] | None = None) -> None:
        self.program, self.namespace = program, program.namespace
        self.namespace["UNSET()"], self.namespace["row()"] = UNSET, _row
        self.simple: dict[Statement, tuple[list[ast.stmt], ast.AST | None]] = {}
        self.hoisted: dict[str, list[ast.stmt]] = {}
        """For each part, the assignments that read its steady attributes into variables."""
        if parts is not None:
            inliner = Inliner(parts, self.namespace)
            self.simple = {each: inliner.rewritten(each) for each in program.statements if each.node}
            self.hoisted = inliner.hoisted
        self.live_reads = {} if program.is_ours else self.find_live_reads()

    def find_live_reads(self) -> dict[str, ast.expr]:
        """For each global or closure variable that holds data, what reads it anew, since a call may assign it."""
        reads: dict[str, ast.expr] = {}
        for name, (function, own) in self.program.names.outer.items():
            value, free = outer_value(function, own), function.__code__.co_freevars
            if value is MISSING or callable(value) or isinstance(value, ModuleType) or exact(value) is not value:
                continue
            if own in free:
                self.namespace[f"{name}@"] = (function.__closure__ or ())[free.index(own)]
                reads[name] = ast.Attribute(load(f"{name}@"), "cell_contents", ast.Load())
            elif own in function.__globals__:
                self.namespace[f"{name}@"] = function.__globals__
                reads[name] = ast.Subscript(load(f"{name}@"), ast.Constant(own), ast.Load())
        return reads

    def read_live(self, node: ast.AST) -> ast.AST:
        """A copy that looks up, as it runs, what a user's text does not tell."""
        if isinstance(node, ast.Name) and node.id in self.live_reads:
            return rebuilt(self.live_reads[node.id], lambda each: rebuilt(each, lambda same: same))
        match node:
            case ast.Call(ast.Attribute(owner, method), [v], []) if method in ROWS and not isinstance(v, ast.Starred):
                node = ast.Call(load("row()"), [owner, ast.Constant(method), v], [])
        return rebuilt(node, self.read_live)

    def __missing__(self, place: int) -> Continuation:
        program = self.program
        saved, certain = program.saved(place), program.flow.certain[place]
        present = [*program.inputs, *certain.intersection(saved)]
        head = [each for name in present for each in self.hoisted.get(name, ())]
        for name in set(saved) - certain:
            is_unset = ast.Compare(load(name), [ast.Is()], [load("UNSET()")])
            held = self.hoisted.get(name, [])
            head.append(ast.If(is_unset, [ast.Delete([ast.Name(name, ast.Del())])], held))
        # An assignment that is never reached makes each variable a local one, also if it is only read from here on.
        declared = [assign(name, ast.Constant(None)) for name in program.variables]
        body = [*(_at(0, each) for each in head), *self.rest(program.body, place), *(_at(0, each) for each in declared)]
        parameters = [ast.arg(name) for name in (*program.inputs, *saved, STEPS, FUEL)]
        arguments = _at(0, ast.arguments([], parameters, None, [], [], None, []))
        definition = ast.parse("def f(): pass").body[0]
        definition.name, definition.args, definition.body = program.function.__name__, arguments, body  # type: ignore[attr-defined]
        code = _compiled(ast.Module([definition], []), quietly=len(program.functions) > 1 and not program.is_ours)
        self[place] = FunctionType(next(each for each in code.co_consts if isinstance(each, CodeType)), self.namespace)
        return self[place]

    def rest(self, block: list[Statement], place: int) -> list[ast.stmt]:
        """What is left of a block that holds the place."""
        at = max(at for at, each in enumerate(block) if each.number <= place)
        statement = block[at]
        if statement.number == place:
            return self.block(block[at + (statement.form in PAUSES) :])
        if statement.orelse and place >= statement.orelse[0].number:
            inner = self.rest(statement.orelse, place)
        else:
            inner = self.rest(statement.body, place)
            if statement.is_loop:  # `continue` ends the single round, and `break` also skips the rounds that follow
                once = ast.For(ast.Name("once()", ast.Store()), ast.Tuple([ast.Constant(None)], ast.Load()), [], [])
                inner = [self.compound(statement, once, inner, self.block([statement]))]
        return inner + self.block(block[at + 1 :])

    def block(self, block: list[Statement]) -> list[ast.stmt]:
        return [each for statement in block for each in self.statement(statement)]

    def statement(self, statement: Statement) -> list[ast.stmt]:
        before, node = self.simple.get(statement, ([], statement.node))
        if not self.program.is_ours:
            before, node = [rebuilt(each, self.read_live) for each in before], node and self.read_live(node)
        before = [_at(statement.number, each) for each in before]
        head: ast.If | ast.While | ast.For
        match statement.form, node:
            case "if" | "while", ast.expr():
                head = (ast.If if statement.form == "if" else ast.While)(node, [], [])
            case "for", ast.expr():
                head = ast.For(node, load(statement.iterator), [], [])
            case _:
                return before + [_at(statement.number, each) for each in self.plain(statement, node)]
        return [*before, self.compound(statement, head, self.block(statement.body), self.block(statement.orelse))]

    def compound(
        self, statement: Statement, head: ast.If | ast.While | ast.For, body: list[ast.stmt], orelse: list[ast.stmt]
    ) -> ast.stmt:
        _at(statement.number, head)
        head.body, head.orelse = body or [_at(statement.number, ast.Pass())], orelse
        return head

    def plain(self, statement: Statement, node: ast.AST | None) -> list[ast.stmt]:
        if gone := self.program.flow.unsets[statement.number]:
            return [*(assign(name, ast.Constant(None)) for name in gone), unset(list(gone))]
        if isinstance(node, ast.stmt):
            made = self.program.flow.writes[statement.number]
            return [node, *(each for name in made for each in self.hoisted.get(name, ()))]
        if statement.form in ("do", "break", "continue"):
            return {"do": [], "break": [ast.Break()], "continue": [ast.Continue()]}[statement.form]  # type: ignore[return-value]
        place = statement.number
        if place not in self.program.flow.certain:  # nothing leads here
            return []
        saved = ast.Tuple([self.reading(name, place) for name in self.program.saved(place)], ast.Load())
        value = node if isinstance(node, ast.expr) else ast.Constant(None)
        stop = ast.Return(ast.Tuple([ast.Constant(place), load(STEPS), load(FUEL), value, saved], ast.Load()))
        if statement.form in ("return", "halt"):
            return [stop]
        counter = STEPS if statement.form == "yield" else FUEL
        count = ast.AugAssign(ast.Name(counter, ast.Store()), ast.Sub(), ast.Constant(1))
        return [count, ast.If(ast.UnaryOp(ast.Not(), load(counter)), [stop], [])]

    def reading(self, name: str, place: int) -> ast.expr:
        if name in self.program.flow.certain[place]:
            return load(name)
        get = ast.Attribute(ast.Call(load("locals()"), [], []), "get", ast.Load())
        return ast.Call(get, [ast.Constant(name), load("UNSET()")], [])


def _row(owner: object, method: str, v: object) -> object:
    """`owner.out(v)` or the like, which can be saved if the owner turns out to be a graph."""
    return getattr(owner, ROWS[method] if isinstance(owner, Adapter) else method)(v)


def _compiled(module: ast.Module, quietly: bool) -> CodeType:
    if not quietly:
        return compile(module, FILE, "exec", dont_inherit=True)
    with warnings.catch_warnings(action="ignore", category=SyntaxWarning):  # as of `3 is None`, in a pasted helper
        return compile(module, FILE, "exec", dont_inherit=True)


def _at(number: int, node: T) -> T:
    for each in ast.walk(node):
        each.lineno = each.end_lineno = number + 1  # type: ignore[attr-defined]
        each.col_offset = each.end_col_offset = 0  # type: ignore[attr-defined]
    return node

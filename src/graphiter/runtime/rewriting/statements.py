"""The statements of a flattened generator, and the jumps out of a function that has been pasted into it."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import Final, Literal

from graphiter.runtime.rewriting.source import Origin

Form = Literal["do", "if", "while", "for", "break", "continue", "leave", "return", "yield", "halt", "poll"]

HALT: Final = object()
"""In one of graphiter's own algorithms, `yield HALT` stops the run without being a step."""
PAUSES: Final = frozenset({"yield", "halt", "poll"})
"""A run goes on after a statement of these forms, and at a statement of any other."""
CURRENT: Final = "current()"
"""The variable that holds the node of a user's last step."""
ROWS: Final = {"out": "cursor", "neighbours": "targets_of"}
"""The methods that give a node's edges, and those that give them as an iterator which can be saved."""


class Statement:
    """It has at most one effect, and nothing in it can fail after that. So if it fails, it can be repeated.

    `node` is the syntax of a simple statement ("do"), the test of an "if" or "while", the target of a "for", or the
    value of a "return" or "yield". A "poll" is where a loop without a step lets Ctrl-C through.
    """

    number = -1
    iterator = ""
    """The variable that a "for" takes its items from."""
    also_reads = ""
    """The variable that a "for" names, which may be that same iterator."""
    is_short = False
    """Whether a loop ends after one round, or after the edges of one node."""
    label = ""
    """What a "leave" leaves, or what a loop is called."""
    is_opaque = False
    """Whether it calls code of the author's that may have had effects when it fails."""

    def __init__(self, form: Form, node: ast.AST | None, origins: tuple[Origin, ...]) -> None:
        self.form, self.node, self.origins = form, node, origins
        self.body: list[Statement] = []
        self.orelse: list[Statement] = []

    @property
    def is_loop(self) -> bool:
        return self.form in ("while", "for")


def within(block: list[Statement]) -> Iterator[Statement]:
    """The statements in the order of the text, inner ones included."""
    for statement in block:
        yield statement
        if statement.body or statement.orelse:
            yield from within(statement.body + statement.orelse)


def load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def assign(name: str, value: ast.expr) -> ast.Assign:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def unset(names: list[str]) -> ast.Delete:
    """Unlike Python's `del`, it does not mind if a variable has no value."""
    return ast.Delete([ast.Name(name, ast.Del()) for name in names])


def unset_by(statement: Statement) -> set[str]:
    targets = statement.node.targets if isinstance(statement.node, ast.Delete) else ()
    return {each.id for each in targets if isinstance(each, ast.Name)}


def left_by_label(block: list[Statement], label: str, origins: tuple[Origin, ...]) -> list[Statement]:
    """The block, with each "leave" of this label turned into what Python has: nothing, an `else`, or `break`."""
    block = _without_last_leave(block, label)
    if not _leaves(block, label):
        return block
    once = Statement("while", ast.Constant(True), origins)
    once.is_short, once.body = True, [*_breaking(block, label, False), Statement("break", None, origins)]
    flagged = any(_leaves(each.body, label) for each in within(block) if each.is_loop)
    return [Statement("do", assign(label, ast.Constant(False)), origins), once] if flagged else [once]


def _leaves(block: list[Statement], label: str) -> bool:
    return any(each.label == label and each.form in ("leave", "break") for each in within(block))


def _always_leaves(block: list[Statement], label: str) -> bool:
    return bool(block) and block[-1].form == "leave" and block[-1].label == label


def _without_last_leave(block: list[Statement], label: str) -> list[Statement]:
    for at, statement in enumerate(block):
        rest = block[at + 1 :]
        if statement.form == "leave" and statement.label == label:
            return block[:at]
        if statement.form == "if" and (not rest or _always_leaves(statement.body, label)):
            statement.body = _without_last_leave(statement.body, label)
            statement.orelse = _without_last_leave(statement.orelse + rest, label)
            return block[: at + 1]
    return block


def _breaking(block: list[Statement], label: str, in_loop: bool) -> list[Statement]:
    """Inside a loop, a leave sets the variable `label`, which is tested after that loop."""
    result: list[Statement] = []
    for statement in block:
        if statement.form == "leave" and statement.label == label:
            statement.form = "break"
            if in_loop:
                result.append(Statement("do", assign(label, ast.Constant(True)), statement.origins))
        is_left = statement.is_loop and _leaves(statement.body, label)
        statement.body = _breaking(statement.body, label, in_loop or statement.is_loop)
        statement.orelse = _breaking(statement.orelse, label, in_loop)
        result.append(statement)
        if is_left:
            result.append(Statement("if", load(label), statement.origins))
            result[-1].body = [Statement("break", None, statement.origins)]
    return result

"""Which statement follows which, and which variables each of them needs."""

from __future__ import annotations

import ast

from graphiter.runtime.rewriting.scopes import names_in
from graphiter.runtime.rewriting.statements import Statement, unset_by


class Flow:
    """All lists go by the statements' numbers."""

    def __init__(self, body: list[Statement], statements: list[Statement], variables: set[str]) -> None:
        self.statements = statements
        self.following: list[tuple[int, ...]] = [()] * len(statements)
        """After a test or the head of a loop: where it leads if it is true, and where if it is false."""
        self.around: list[tuple[int, ...]] = [()] * len(statements)
        """The loops whose body the statement is in, outermost first."""
        self._link(body, -1, (), -1)
        self.reads = [variables & {*_names(each, ast.Load), each.iterator, each.also_reads} for each in statements]
        self.writes = [variables & set(_names(each, ast.Store)) for each in statements]
        self.unsets = [unset_by(each) for each in statements]
        self.live = self._find_live()
        """The variables whose values may be read from the start of the statement on."""
        self.certain, self.possible = self._find_assigned()
        """The variables that have a value at the start of the statement: on every way to it, and on some way."""

    def _link(self, block: list[Statement], after: int, loops: tuple[int, ...], after_loop: int) -> int:
        """Returns the statement with which the block begins."""
        for statement in reversed(block):
            at, form = statement.number, statement.form
            self.around[at] = loops
            if form == "if" or statement.is_loop:
                inside = (after, loops, after_loop) if form == "if" else (at, (*loops, at), after)
                ways = self._link(statement.body, *inside), self._link(statement.orelse, after, loops, after_loop)
                endless = form == "while" and isinstance(statement.node, ast.Constant) and statement.node.value
                self.following[at] = ways[:1] if endless else ways
            elif form in ("break", "continue"):
                self.following[at] = (after_loop if form == "break" else loops[-1],)
            elif form != "return" and not isinstance(statement.node, ast.Raise | ast.Assert):
                self.following[at] = (after,)
            after = at
        return after

    def _surely_written(self, at: int, way: int) -> set[str]:
        statement = self.statements[at]
        if statement.form == "for":
            return set() if way else self.writes[at]
        return self.writes[at] if isinstance(statement.node, ast.Assign | ast.AugAssign) else set()

    def live_after(self, at: int) -> set[str]:
        return set().union(*(self.live[each] for each in self.following[at]))

    def _find_live(self) -> list[set[str]]:
        live, changed = [set(each) for each in self.reads], True
        while changed:
            changed = False
            for at in reversed(range(len(live))):
                for way, following in enumerate(self.following[at]):
                    if more := live[following] - self._surely_written(at, way) - self.unsets[at] - live[at]:
                        live[at] |= more
                        changed = True
        return live

    def _find_assigned(self) -> tuple[dict[int, set[str]], dict[int, set[str]]]:
        certain: dict[int, set[str]] = {0: set()}
        possible: dict[int, set[str]] = {0: set()}
        pending = {0}
        while pending:
            pending.remove(at := min(pending))
            for way, following in enumerate(self.following[at]):
                surely, maybe = certain[at] | self._surely_written(at, way), possible[at] | self.writes[at]
                if self.unsets[at]:
                    surely, maybe = surely - self.unsets[at], maybe - self.unsets[at]
                surely, maybe = surely & certain.get(following, surely), maybe | possible.get(following, maybe)
                if (surely, maybe) != (certain.get(following), possible.get(following)):
                    certain[following], possible[following] = surely, maybe
                    pending.add(following)
        return certain, possible

    def repeats_without_a_step(self, loop: int) -> bool:
        pending, seen = [self.following[loop][0]], set()
        while pending:
            at = pending.pop()
            if at == loop:
                return True
            if at not in seen and loop in self.around[at] and self.statements[at].form != "yield":
                seen.add(at)
                pending += self.following[at]
        return False


def _names(statement: Statement, context: type[ast.expr_context]) -> list[str]:
    return names_in([statement.node], context) if statement.node else []

"""Takes the steps of a `Program` on either engine."""

from __future__ import annotations

import ast
from collections import Counter
from types import TracebackType

from graphiter.core.cursors import Cursor
from graphiter.runtime.machine import parts_within
from graphiter.runtime.program_state import ProgramState
from graphiter.runtime.rewriting.continuations import FILE, FUEL, STEPS, UNSET, Continuations
from graphiter.runtime.rewriting.program import Program
from graphiter.runtime.rewriting.scopes import INNER_SCOPES
from graphiter.runtime.rewriting.statements import PAUSES, Statement
from graphiter.runtime.rewriting.tracebacks import came_from_a_signal, entries_of, trace_through

INLINE_AFTER = 5_000
"""Interpreted work of one program in this process, after which the few milliseconds of inlining it pay."""

_QUICK_CALLS = 1024
_interpreted: Counter[Program] = Counter()
_continuations: dict[tuple[object, ...], Continuations] = {}


class ProgramMachine(ProgramState):
    held_classes: tuple[type, ...] | None = None

    def slice(self, steps: int, work: int) -> bool:
        fuel = work // self.poll_work or 1
        if self.native is not None:
            if not self.native.reason:
                self.native.run(steps, fuel)
            self.quick_calls = _QUICK_CALLS if self.native.is_quick else 0
            if self.native.reason:
                self.handed_back = self.native.hand_back()
                self.to_python()
                return False
            return self.native.form in ("halt", "return")
        code = self.code or self.choose_code(steps, work)
        try:
            self.place, left, unburnt, self.value, self.frame = code[self.place](
                *self.arguments, *self.frame, steps, fuel
            )
        except BaseException as error:
            self.mend(error, steps, fuel)
            raise
        self.taken += steps - left
        self.burnt += fuel - unburnt
        if not code.hoisted:
            _interpreted[self.program] += steps - left + (fuel - unburnt) * self.poll_work
            self.code = None
        return self.program.forms[self.place] in ("halt", "return")

    def quickly(self, steps: int) -> bool | None:
        self.quick_calls -= 1
        return self.native.run_quickly(steps)  # type: ignore[union-attr]

    def choose_code(self, steps: int, work: int) -> Continuations:
        program, given = self.program, {**self.inputs, **self.holders}
        self.arguments = [given[name] for name in program.inputs]
        is_hot = _interpreted[program] + min(work, INLINE_AFTER // 2) > INLINE_AFTER
        if self.is_rebound and steps == 1:  # a lone step is not worth a look at the classes of the parts
            is_hot = self.is_rebound = False
        if is_hot and self.held_classes is None:
            self.held_classes = tuple(map(type, parts_within(self.holders.values())))
        key = (program, self.held_classes, *map(type, parts_within(self.inputs.values()))) if is_hot else (program,)
        if key not in _continuations:
            parts = given | {name: program.evaluate(name, given) for name in program.sites} if is_hot else None
            _continuations[key] = Continuations(program, parts)
        self.code = _continuations[key]
        return self.code

    def mend(self, error: BaseException, steps: int, fuel: int) -> None:
        """Stand at the statement that has failed, so that the run can go on there, and show it in the traceback."""
        _, *entries = entries_of(error.__traceback__)
        if not entries or entries[0].tb_frame.f_code.co_filename != FILE:
            self.is_broken = not entries  # otherwise it came while the continuation was being built
            return
        entry, program = entries[0], self.program
        variables, place = entry.tb_frame.f_locals, (entry.tb_lineno or 1) - 1
        statement = program.statements[place]
        self.taken += max(steps - variables[STEPS], 0)
        self.burnt += fuel - variables[FUEL]
        self.place, self.value = program.retry_from(place, variables.keys()), UNSET
        self.frame = tuple(variables.get(name, UNSET) for name in program.saved(self.place))
        is_sound = statement.form not in PAUSES and not came_from_a_signal(error, entries)
        if statement.form == "for":
            cls = type(variables[statement.iterator])
            is_sound = is_sound and (cls is Cursor or hasattr(cls, "_follows_a_view")) and len(entries) > 1
            if is_sound:
                variables[statement.iterator].reopen()
        elif statement.is_opaque:
            is_sound = is_sound and not _may_have_had_effects(statement, entries[1:])
        self.is_broken = not is_sound
        error.__traceback__ = trace_through(statement.origins, entry.tb_next)

    def reads_graph(self, error: BaseException) -> bool:
        return self.program.is_ours or self.program.statements[self.place].is_short

    def prepare(self) -> None:
        if self.native is not None and not self.native.relink():
            self.to_python()
            self.to_native()

    def reserve(self, work: int) -> int:
        return work if self.native is None else self.native.reserve(work)


def _may_have_had_effects(statement: Statement, called: list[TracebackType]) -> bool:
    """A call of a built-in or of a store's method fails before it changes anything. Anything else may not."""
    if not isinstance(getattr(statement.node, "value", None), ast.Call):
        return True
    inner = any(isinstance(node, INNER_SCOPES) for node in ast.walk(statement.node))  # type: ignore[arg-type]
    return inner or any(not entry.tb_frame.f_globals["__name__"].startswith("graphiter.") for entry in called[:1])

"""Compiles a program: one block of code for each statement, and an exit wherever it can stop.

The kinds of variables and stores are found by compiling on trial, again and again, until none changes. An exit writes
the variables that its place needs into the state. At a pause the next call reads them back. At any other exit native
code has left the statement to the interpreter, which goes on with those values.
"""

from __future__ import annotations

import ast
from functools import reduce
from typing import Any

from llvmlite import ir
from numba.core import callconv, cgutils

from graphiter.core.compilable import is_ours
from graphiter.core.errors import NotNative
from graphiter.runtime.kinds import Kind, Path, clash, holds_iterator, unified, widths_of
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.entry import cause_of, compiled_by, new_entry
from graphiter.runtime.native.compiler.functions import Library
from graphiter.runtime.native.compiler.statements import Statements
from graphiter.runtime.native.compiler.unpacking import Unpacker
from graphiter.runtime.native.compiler.values import BIT, REAL, DeadEnd, Refusal, Value, type_of
from graphiter.runtime.native.compiler.variables import Binding, Bindings
from graphiter.runtime.native.layout import ALL_FUEL, ALL_STEPS, EXIT, FUEL, REASON, STEPS
from graphiter.runtime.native.loader import ENTRY, Compiled
from graphiter.runtime.native.requests import Exit, Request
from graphiter.runtime.rewriting.program import Program
from graphiter.runtime.rewriting.scopes import MISSING
from graphiter.runtime.rewriting.statements import PAUSES, Statement, within

_MOST_TRIALS = 40
_STATUS = ir.IntType(32)

Ways = dict[int, dict[tuple[int, int], Bindings]]
"""For each statement, the variables on each way into it."""


def compile_program(program: Program, request: Request, shape: Any, foreign: bool) -> Compiled:
    """If the stores need wider kinds than the request has, the notes give those, and there is no code."""

    def emit(context: Any) -> tuple[Any, Library | None]:
        context = context.subtarget(error_model=callconv.create_error_model("python", context))  # for `//` and `%`
        asked = {path: kinds for path, kinds, _ in request.stores}
        kinds, ways = dict(asked), {0: {(-1, 0): {}}}  # type: ignore[var-annotated]
        for _ in range(_MOST_TRIALS):
            before = dict(kinds), {at: dict(each) for at, each in ways.items()}
            trial = _Compiler(context, program, request, shape, foreign, kinds, ways, is_trial=True)
            if (kinds, ways) == before:
                break
        else:
            raise NotNative("the kinds of its values keep changing, as in a tuple that is nested ever deeper")
        if trial.refusals:
            raise NotNative(trial.refusals[0])
        if kinds != asked:
            return {"kinds": kinds}, None
        final = _Compiler(context, program, request, shape, foreign, kinds, ways, is_trial=False)
        if final.refusals:
            raise NotNative(final.refusals[0])
        final.library.add_ir_module(final.builder.module)
        return {"exits": [tuple(each) for each in final.exits], "words": final.most_words}, final.library

    return compiled_by(emit, foreign)


class _Compiler(Statements):
    def __init__(
        self,
        context: Any,
        program: Program,
        request: Request,
        shape: Any,
        foreign: bool,
        kinds: dict[Path, tuple[Kind, ...]],
        ways: Ways,
        is_trial: bool,
    ) -> None:
        self.library = Library(ENTRY)
        entry = new_entry(self.library.create_ir_module(ENTRY))
        # Numba's operations return a status and describe an exception through the first two parameters.
        body = ir.Function(
            entry.module, ir.FunctionType(_STATUS, [*_numba_parameters(context), *entry.function.ftype.args]), "body"
        )
        body.attributes.add("alwaysinline")
        entry.call(body, [*(entry.alloca(each.type.pointee) for each in body.args[:2]), *entry.function.args])
        entry.ret_void()
        super().__init__(context, ir.IRBuilder(body.append_basic_block()), program.texts, request.tagged)
        self.program, self.kinds, self.ways, self.is_trial, self.state = program, kinds, ways, is_trial, body.args[3]
        self.fixed = {path for path, _, is_fixed in request.stores if is_fixed}
        self.node_inputs, self.unreadable, self.cells = frozenset(request.nodes), dict(request.unreadable), {}
        self.exits: list[Exit] = []
        self.refusals: list[str] = []
        self.most_words = 0
        self.resumes: dict[int, tuple[int, Any]] = {}
        """For each pause, its exit and the block at which it goes on."""
        with context.push_code_library(self.library):
            self.unpacker = Unpacker(context, self.builder, body.args[2], self.state, foreign)
            self.roots = {name: self.unpacker.unpack(each) for name, each in zip(request.roots, shape, strict=True)}
            self.emit_all()

    def header(self, word: int) -> Any:
        return self.builder.gep(self.state, [WORD(word)])

    def emit_all(self) -> None:
        builder, statements = self.builder, self.program.statements
        self.counters = {
            word: cgutils.alloca_once_value(builder, builder.load(self.header(word))) for word in (STEPS, FUEL)
        }
        self.resuming = cgutils.alloca_once_value(builder, builder.load(self.header(EXIT)))
        start, self.end = builder.block, builder.append_basic_block()
        self.blocks = [builder.append_basic_block() for _ in statements]
        loops = [each for each in statements if each.is_loop]
        self.gates = {each.number: builder.append_basic_block() for each in loops if not _only_polls(each)}
        self.first_rounds = {each.number: builder.append_basic_block() for each in loops if _only_polls(each)}
        for number, block in (*enumerate(self.blocks), *self.first_rounds.items()):
            builder.position_at_end(block)
            statement = statements[number]
            if self.ways.get(statement.number):
                self.emit(statement)
            else:
                builder.unreachable()
        self.dispatch(start)
        builder.position_at_end(self.end)
        self.unpacker.write_back()
        for word, total in (STEPS, ALL_STEPS), (FUEL, ALL_FUEL):
            used = builder.sub(builder.load(self.header(word)), builder.load(self.counters[word]))
            builder.store(builder.add(builder.load(self.header(total)), used), self.header(total))
        builder.ret(_STATUS(0))

    def dispatch(self, start: Any) -> None:
        """LLVM optimises only loops with one entry. So the way to a pause passes a gate at each loop around it.

        A loop that only polls needs none. Its first test is written twice, which makes the poll its entry.
        """
        builder = self.builder
        around = [[loop for loop in loops if loop in self.gates] for loops in self.program.flow.around]
        for loop, gate in [(-1, start), *self.gates.items()]:
            builder.position_at_end(gate)
            depth = len(around[loop]) + 1 if loop >= 0 else 0
            inside = {place: resume for place, resume in self.resumes.items() if loop in (-1, *around[place])}
            if not inside:
                builder.branch(self.blocks[loop])
                continue
            resuming, choosing = builder.load(self.resuming), builder.append_basic_block()
            if loop >= 0:
                builder.cbranch(builder.icmp_signed("<", resuming, WORD(0)), self.blocks[loop], choosing).set_weights(
                    [9999, 1]
                )
            else:
                builder.branch(choosing)
            builder.position_at_end(choosing)
            switch = None
            for place, (number, block) in inside.items():
                target = self.gates[around[place][depth]] if len(around[place]) > depth else block
                if switch is None:
                    switch = builder.switch(resuming, target)
                else:
                    switch.add_case(WORD(number), target)

    def arriving(self, place: int) -> Bindings:
        """The variables at the start of a statement, in kinds that hold what each way brings."""
        ways, joined = list(self.ways[place].values()), {}
        for name in sorted({name for way in ways for name in way}):
            found = [way[name] for way in ways if name in way]
            kind = reduce(self.either_kind, [each.kind for each in found])
            joined[name] = Binding(kind, len(found) == len(ways) and all(each.is_certain for each in found))
        return joined

    def either_kind(self, a: Kind, b: Kind) -> Kind:
        """A conflict matters only if the variable is read."""
        if "conflict" in (a[0], b[0]):
            return a if a[0] == "conflict" else b
        return unified(a, b, self.tagged) or ("conflict", clash(a, b))

    def emit(self, statement: Statement) -> None:
        number, flow = statement.number, self.program.flow
        self.bindings, self.is_trusted = self.arriving(number), is_ours(statement.origins[-1].function)
        self.live_after = flow.live_after(number) - (set() if statement.form == "for" else flow.writes[number])
        self.statement, self.arrived, self.leaving = statement, dict(self.bindings), []
        first, made = self.builder.block, len(self.builder.function.blocks)
        try:
            self.emit_form(statement)
        except DeadEnd as end:
            self.give_up(end.reason)
        except Exception as error:  # Numba reports what it cannot compile with many types of error
            cause = str(error) if isinstance(error, Refusal | NotNative) else cause_of(error)
            self.refusals.append(f"{statement.origins[-1]} cannot be compiled: {cause}")
            return
        self.catch([first, *self.builder.function.blocks[made:]], number, self.arrived)
        for way, block, bindings in self.leaving:
            self.builder.position_at_end(block)
            self.bindings = bindings
            self.jump(number, way)

    def catch(self, blocks: list[Any], place: int, bindings: Bindings) -> None:
        """Where these blocks return a status, go to an exit for the place instead."""
        failing = [block for block in blocks if isinstance(block.terminator, ir.Ret)]
        if not failing:
            return
        builder, handler = self.builder, self.builder.append_basic_block()
        for block in failing:
            status = block.instructions.pop().return_value
            block.terminator = None
            builder.position_at_end(block)
            builder.store(builder.sext(status, WORD), self.header(REASON))
            builder.branch(handler)
        builder.position_at_end(handler)
        self.bindings = bindings
        self.leave(place, None)

    def jump(self, source: int, way: int) -> None:
        builder, program = self.builder, self.program
        target = program.flow.following[source][way]
        self.bequeath(program.flow.live[target])
        live, before = program.flow.live[target], self.bindings
        self.ways.setdefault(target, {})[source, way] = {
            name: binding
            for name, binding in before.items()
            if name in live or (name in program.kept and not holds_iterator(binding.kind))
        }
        after, made, block = self.arriving(target), len(builder.function.blocks), builder.block
        kinds = {name: after[name].kind for name in after if name in before and after[name].kind[0] != "conflict"}
        converted = {
            name: self.convert(self.raw(name), kind) for name, kind in kinds.items() if kind != before[name].kind
        }
        for name, value in converted.items():
            self.put(name, value)
        for name in set(after) - set(self.ways[target][source, way]):
            builder.store(BIT(0), self.flag(name))
        entries = self.first_rounds if source < target and target in self.first_rounds else self.gates
        builder.branch(entries.get(target, self.blocks[target]))
        self.catch([block, *builder.function.blocks[made:]], target, before)

    def leave(self, place: int, value: Value | None) -> Exit:
        """Write the variables, and the event or the result, into the state."""
        builder, words = self.builder, []
        held = [name for name in self.program.saved(place) if name in self.bindings]
        variables = [(name, *self.bindings[name]) for name in held if self.bindings[name].kind[0] != "conflict"]
        for name, _, is_certain in variables:
            words += ([] if is_certain else [builder.load(self.flag(name))]) + self.raw(name).words
        for at, word in enumerate(words + (value.words if value else [])):
            as_word = builder.bitcast(word, WORD) if word.type == REAL else builder.zext(word, WORD)
            builder.store(as_word, self.header(self.unpacker.taken_of_state + at))
            self.most_words = max(self.most_words, at + 1)
        builder.store(WORD(len(self.exits)), self.header(EXIT))
        # LLVM would merge the exits, and then prepare their operands in the hot loops. It merges nothing across this.
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)
        builder.branch(self.end)
        self.exits.append(Exit(place, tuple(variables), value.kind if value else None))
        return self.exits[-1]

    def pause(self, statement: Statement) -> None:
        builder, event = self.builder, self.exported(statement.node)
        stop, onward = builder.append_basic_block(), builder.append_basic_block()
        if statement.form == "halt":
            builder.branch(stop)
        else:
            counter = self.counters[STEPS if statement.form == "yield" else FUEL]
            builder.store(left := builder.sub(builder.load(counter), WORD(1)), counter)
            builder.cbranch(builder.icmp_signed("==", left, WORD(0)), stop, onward).set_weights([1, 9999])
        builder.position_at_end(stop)
        number, exit = len(self.exits), self.leave(statement.number, event)
        self.resumes[statement.number] = number, builder.append_basic_block()
        builder.position_at_end(self.resumes[statement.number][1])
        builder.store(WORD(-1), self.resuming)
        at = iter(range(self.unpacker.taken_of_state, 2**31))
        for name, kind, is_certain in exit.variables:
            builder.store(BIT(1) if is_certain else self.loaded(next(at), BIT), self.flag(name))
            self.put(name, Value(kind, [self.loaded(next(at), type_of(width)) for width in widths_of(kind)]))
        if statement.number - 1 in self.first_rounds:
            builder.store(builder.add(builder.load(counter), WORD(1)), counter)
        builder.branch(self.blocks[statement.number] if statement.number - 1 in self.first_rounds else onward)
        builder.position_at_end(onward)
        self.go()

    def loaded(self, at: int, kind: Any) -> Any:
        word = self.builder.load(self.header(at))
        return self.builder.bitcast(word, REAL) if kind == REAL else self.builder.trunc(word, kind)

    def exported(self, node: ast.AST | None) -> Value:
        value = self.constant(None) if node is None else self.value(node)
        pending = [value]
        for each in pending:
            pending += each.unpacked() if each.kind[0] == "tuple" else []
            if each.kind[0] in ("known", "numbers", "listing", "reading"):
                raise Refusal(f"native code cannot hand out {self.named(each)}")
        return value

    def emit_form(self, statement: Statement) -> None:
        node = statement.node
        if statement.form in PAUSES:
            self.pause(statement)
        elif statement.form == "return":
            self.leave(statement.number, self.exported(node))
        elif statement.form == "for" and node:
            self.next_item(statement.iterator, node)
        elif statement.form in ("if", "while") and node:
            test = self.test(node)
            if test.constant is not MISSING:
                self.go(int(not test.constant))
                return
            for way, block in enumerate(self.branch(test)):
                self.builder.position_at_end(block)
                self.go(way)
        else:
            self.simple(node)
            self.go()


def _only_polls(loop: Statement) -> bool:
    """Whether the loop begins with a poll, and has no other pause."""
    return [each for each in within(loop.body) if each.form in PAUSES] == loop.body[:1] and loop.body[0].form == "poll"


def _numba_parameters(context: Any) -> list[Any]:
    from numba import types

    return list(context.call_conv.get_function_type(types.int64, ()).args)

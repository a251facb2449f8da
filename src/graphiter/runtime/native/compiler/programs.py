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
from graphiter.runtime.kinds import INT, Kind, Path, clash, holds_iterator, unified, widths_of
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.entry import cause_of, compiled_by, new_entry
from graphiter.runtime.native.compiler.expressions import Expressions
from graphiter.runtime.native.compiler.functions import Library
from graphiter.runtime.native.compiler.operators import BINARY
from graphiter.runtime.native.compiler.unpacking import Unpacker
from graphiter.runtime.native.compiler.values import BIT, REAL, DeadEnd, Refusal, Value, type_of
from graphiter.runtime.native.compiler.variables import Binding, Bindings
from graphiter.runtime.native.hand_backs import Reason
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


class _Compiler(Expressions):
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
        self.statement, self.arrived, self.leaving = statement, dict(self.bindings), []  # type: ignore[var-annotated]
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

    def go(self, way: int = 0) -> None:
        """The block in hand ends by going this way, which is emitted once the statement is whole."""
        self.leaving.append((way, self.builder.block, dict(self.bindings)))

    def branch(self, test: Value) -> tuple[Any, Any]:
        blocks = self.builder.append_basic_block(), self.builder.append_basic_block()
        self.builder.cbranch(test.word, *blocks)
        return blocks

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

    def simple(self, node: ast.AST | None) -> None:
        match node:
            case ast.Delete() if gone := self.program.flow.unsets[self.statement.number]:
                self.bindings = {name: each for name, each in self.bindings.items() if name not in gone}
            case ast.Assign([ast.Name(a)], ast.Name(b)) | ast.Assign(
                [ast.Tuple([ast.Name(a), _])], ast.Tuple([ast.Name(b), _])
            ) if a in self.program.sites:
                self.exchange(a, b)
            case ast.Assign([ast.Name(name)], _) if name in self.program.sites:
                self.make_store(name)
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("iter()"), [ast.Name(other)])) if self.shares(
                name, other
            ):
                self.assign([(name, Value(("alias", other), []))])
            case ast.Assign([ast.Subscript(owner, index)], value):
                item = self.value(value)
                self.set_item(self.value(owner), self.value(index), item)
            case ast.Assign([ast.Name() | ast.Tuple() | ast.List() as target], value):
                self.assign(self.matched(target, self.value(value)))
            case ast.AugAssign(ast.Name(name), operation, value) if type(operation) in BINARY:
                self.assign([(name, self.binary(BINARY[type(operation)], self.read(name), self.value(value)))])
            case ast.Expr(value):
                self.value(value)
            case ast.Raise() | ast.Assert():
                raise DeadEnd(Reason.RAISE)
            case ast.stmt():
                raise Refusal(
                    f"native code has no form for `{ast.unparse(ast.fix_missing_locations(node)).splitlines()[0]}`"
                )

    def shares(self, name: str, other: str) -> bool:
        """Whether this is a loop over an iterator that its variable goes on holding."""
        return name.startswith("for ") and other in self.live_after and self.is_iterator(other)

    def is_iterator(self, name: str) -> bool:
        return name in self.program.variables and self.present(self.read(name)).kind[0] in ("place", "range")

    def matched(self, target: ast.AST, value: Value) -> list[tuple[str, Value]]:
        if isinstance(target, ast.Name):
            return [(target.id, value)]
        value, names = self.present(value), getattr(target, "elts", ())
        if value.kind[0] != "tuple" or len(names) != len(value.kind) - 1:
            raise Refusal(f"{self.named(value)} does not unpack into {len(names)} variables")
        return [pair for each in zip(names, value.unpacked(), strict=True) for pair in self.matched(*each)]

    def make_store(self, name: str) -> None:
        """It has been made beforehand. A loop that comes here again clears it."""
        flow = self.program.flow
        if flow.around[self.statement.number] or sum(name in each for each in flow.writes) > 1:
            for other in self.live_after & set(self.bindings):
                if name in _roots_of(self.bindings[other].kind):
                    raise Refusal(f"a new store is made while {other!r} still refers to the last")
            made = self.program.sites[name]
            first_items = getattr(self.class_of(Value(("static", (name,)), [])), "_filled_by", None)
            if first_items and len(made.args) + len(made.keywords) > first_items[1]:
                raise Refusal("a store that a loop makes must begin empty")
            for path in (path for path in self.kinds if path[0] == name):
                self.call_method(Value(("static", path), []), "clear", [])
        self.assign([(name, Value(("static", (name,)), []))])

    def exchange(self, a: str, b: str) -> None:
        """Each variable keeps its store, and the contents change places."""
        for name in self.program.flow.reads[self.statement.number]:
            self.read(name)
        for other in self.live_after & set(self.bindings) - {a, b}:
            if {a, b} & _roots_of(self.bindings[other].kind):
                raise Refusal(f"a store passes to another variable while {other!r} still refers to it")
        self.kinds[a,] = self.kinds[b,] = tuple(map(self.join, self.kinds[a,], self.kinds[b,]))
        stores = [Value(("static", (name,)), []) for name in (a, b)]
        if not self.is_trial:
            self.call_method(stores[0], "exchange", stores[1:])
        self.assign(list(zip((a, b), stores, strict=True)))

    def next_item(self, name: str, target: ast.AST) -> None:
        builder, iterator = self.builder, self.present(self.read(name))
        form, record = iterator.kind[0], None
        if form == "range":
            at, stop, step = iterator.words
            rises = builder.icmp_signed(">", step, WORD(0))
            more = builder.select(rises, builder.icmp_signed("<", at, stop), builder.icmp_signed(">", at, stop))
        elif form == "reading":
            store = Value(("static", iterator.kind[1]), [])
            more = builder.icmp_signed("<", iterator.word, self.call_method(store, "__len__", []).word)
        else:
            record = self.spread(iterator)
            more = self.on_record(record, "advance", [], {}).word
        found, ended = self.branch(Value(INT, [more]))
        builder.position_at_end(ended)
        if record:
            self.write_back(self.gathered(iterator, record))
        self.go(1)
        builder.position_at_end(found)
        if record:
            item, moved = self.on_record(record, "item", [], {}), self.gathered(iterator, record)
        elif form == "range":
            pair = builder.sadd_with_overflow(at, step)
            self.leave_if(builder.extract_value(pair, 1), Reason.OVERFLOW)
            item, moved = (
                Value(INT, [at]),
                Value(iterator.kind, [builder.extract_value(pair, 0), stop, step], home=iterator.home),
            )
        else:
            item = self.subscript(store, Value(INT, iterator.words))
            moved = Value(iterator.kind, [builder.add(iterator.word, WORD(1))], home=iterator.home)
        pairs = self.matched(target, item)
        self.write_back(moved)
        self.assign(pairs)
        self.go()


def _only_polls(loop: Statement) -> bool:
    """Whether the loop begins with a poll, and has no other pause."""
    return [each for each in within(loop.body) if each.form in PAUSES] == loop.body[:1] and loop.body[0].form == "poll"


def _numba_parameters(context: Any) -> list[Any]:
    from numba import types

    return list(context.call_conv.get_function_type(types.int64, ()).args)


def _roots_of(kind: Kind) -> set[str]:
    """The inputs and sites that a variable of this kind refers to."""
    if kind[0] in ("static", "reading", "slot", "place"):
        return {kind[2 if kind[0] == "place" else 1][0]}
    return {root for each in kind[1:] if isinstance(each, tuple) for root in _roots_of(each)}

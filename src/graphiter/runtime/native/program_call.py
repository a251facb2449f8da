"""A program's run while it is native: its stores in arrays, and its place and variables in the call's state."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from operator import length_hint
from types import FunctionType
from typing import Any

import numpy as np

from graphiter.core.buffers import as_list
from graphiter.core.compilable import is_ours
from graphiter.core.errors import NotNative
from graphiter.core.protocols import Adapter
from graphiter.runtime.encoding import Room, Word
from graphiter.runtime.kinds import Kind, Path, widths_of
from graphiter.runtime.machine import HandBack
from graphiter.runtime.native.cache import Code, machine_code
from graphiter.runtime.native.call import Call
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.native.layout import ALL_FUEL, ALL_STEPS, EXIT, FUEL, REASON, STEPS, Layout
from graphiter.runtime.native.loader import Compiled
from graphiter.runtime.native.requests import Exit, Request
from graphiter.runtime.rewriting.program import Program
from graphiter.runtime.rewriting.statements import PAUSES
from graphiter.runtime.snapshots import Reference, Snapshot, find_in
from graphiter.runtime.stores.store import Store

Kinds = tuple[tuple[Kind, ...], ...]

_QUICK_FUEL = 4096
_QUICK_WORK = 1 << 20  # edges that graphiter's own code reads in a tenth of a second, even if each misses the caches
_TUNED_AFTER = 1 << 15
_STOPS = {"yield": False, "halt": True, "return": True}
_kinds: dict[object, Kinds] = {}
"""By program, inputs and least kinds: the kinds that the stores turned out to need."""


class _Exits:
    """What is worked out once from the notes of a piece of code."""

    def __init__(self, program: Program, notes: Any) -> None:
        self.all = [Exit(*each) for each in notes["exits"]]
        self.forms = [program.forms[each.place] if each.value else "" for each in self.all]
        self.stops = [_STOPS.get(form) for form in self.forms]
        self.at = {each.place: number for number, each in enumerate(self.all) if each.value}


_exits: dict[int, _Exits] = {}


def require_readable(inputs: Mapping[str, object]) -> None:
    Layout(inputs.values())


class ProgramCall:
    """Takes over a snapshot, or raises NotNative. `roots` has the stores to use, which must then be loaded again."""

    def __init__(
        self,
        program: Program,
        graph: Adapter,
        inputs: Mapping[str, object],
        roots: Mapping[str, object],
        stores: list[tuple[Path, Store]],
        supplied: Collection[str],
        nodes: tuple[str, ...],
        snapshot: Snapshot,
    ) -> None:
        self.program, self.roots, self.nodes, self.room = program, roots, nodes, Room(graph)
        self.room.texts, self.stores = program.texts, stores
        self.take_inputs(inputs)
        call, given = self.new_call(), snapshot.stores
        contents = [given[path] if path in given else store.export() for path, store in stores]
        kinds: Any = [store.declared for _, store in stores]
        if None in kinds:
            for at, (path, store) in enumerate(stores):
                if kinds[at] is None:
                    kinds[at] = store.least_kinds(contents[at] if path[0] in supplied else None)
            least = tuple(kinds)
            key = program, call.layout.shape, least, self.room.tagged
            if call.layout.foreign or not program.is_ours or not (kinds := _kinds.get(key)):
                kinds = _kinds[key] = self.found_kinds(least)
        self.room.met = {}
        for at, (path, store) in enumerate(stores):
            self.load(path, store, contents[at], kinds[at])
        self.tuned = [store for _, store in stores if type(store).reserve is not Store.reserve]
        code = self.code_for(call)
        if "exits" not in code.loaded.notes:
            raise NotNative("the kinds of its stores are not settled")
        self.link(call, code)
        self.stand_at(snapshot)
        self.room.met = None

    def load(self, path: Path, store: Store, contents: object, kinds: tuple[Kind, ...]) -> None:
        try:
            store.load_arrays(contents, kinds, self.room)
        except NotNative as error:
            if self.program.is_ours:
                raise
            name = path[0]
            made = f", made at {self.program.assignment_of(name).origins[-1]}" if name in self.program.sites else ""
            raise NotNative(f"in the store {name!r}{made}, {error}", expected=error.expected) from None

    def take_inputs(self, inputs: Mapping[str, object]) -> None:
        """The arrays and functions that a user's text reads from outside are inputs too."""
        self.inputs, self.unreadable = dict(inputs), []  # type: tuple[dict[str, object], list[tuple[str, str]]]
        for name in () if self.program.is_ours else self.program.outer_reads:
            value = self.program.namespace.get(name)
            is_function = isinstance(getattr(value, "py_func", value), FunctionType) and not is_ours(value)
            if isinstance(value, np.ndarray) or (is_function and not getattr(value, "python_only", False)):
                try:
                    Layout([value])
                    self.inputs[name] = value
                except NotNative as error:
                    self.unreadable.append((name, str(error)))
        if not self.program.is_ours:  # a view that keeps state is among the roots
            inputs = {name: each for name, each in (*inputs.items(), *self.roots.items()) if isinstance(each, Adapter)}
        self.room.find = partial(find_in, inputs)

    def find(self, path: Path) -> Any:
        return find_in({**self.inputs, **self.roots}, path)

    def new_call(self) -> Call:
        try:
            return Call(self.inputs.values(), whole_graphs=not self.program.is_ours)
        except NotNative as error:
            for name, value in () if error.expected or self.program.is_ours else self.inputs.items():
                try:
                    Layout([value])
                except NotNative:
                    raise NotNative(f"the argument {name.rstrip('=')!r}: {error}") from None
            raise

    def found_kinds(self, kinds: Kinds) -> Kinds:
        """The compiler is asked with empty stores, since the least kinds may not hold what is in them."""
        for (path, store), own in zip(self.stores, kinds, strict=True):
            store.clear()
            self.load(path, store, store.export(), own)
        found = self.code_for(self.new_call()).loaded.notes.get("kinds")
        return tuple(found[path] for path, _ in self.stores) if found else kinds

    def code_for(self, call: Call) -> Code:
        program, layout = self.program, call.layout
        layout.add(self.roots.values())
        stores = tuple([(path, store.kinds, store.declared is not None) for path, store in self.stores])
        names = (*self.inputs, *self.roots)
        request = Request(program.silent, self.room.tagged, names, self.nodes, tuple(self.unreadable), stores)

        def build(foreign: bool) -> Compiled:
            from graphiter.runtime.native.compiler.programs import compile_program

            return compile_program(program, request, layout.shape, foreign)

        return machine_code(program.functions, layout, (program.outline, *request), build)

    def link(self, call: Call, code: Code) -> None:
        call.take(code, code.loaded.notes["words"])
        if id(code) not in _exits:
            _exits[id(code)] = _Exits(self.program, code.loaded.notes)
        self.call, self.code, self.cells, self.exits, self.is_served = call, code, call.cells, _exits[id(code)], True
        self.is_quick, self.is_rebound = not call.layout.mutable, False
        has_known_pace = self.program.is_ours and not (call.layout.foreign or call.layout.has_functions)
        self.safe_work = (_TUNED_AFTER if self.tuned else _QUICK_WORK) if has_known_pace else 0

    def rebind(self, inputs: Mapping[str, object]) -> None:
        self.take_inputs(inputs)
        self.is_served, self.is_rebound = self.is_served and self.program.is_ours, True

    def relink(self) -> bool:
        """Lay everything out anew if need be. False if that leads to other code, or could lead a walk astray."""
        if self.is_rebound:
            self.is_served, self.is_rebound = self.is_served and self.call.serves(self.inputs.values()), False
        if self.is_served and not self.call.is_stale():
            return True
        old = self.call
        try:
            code = self.code_for(call := self.new_call())
        except NotNative:
            return False
        if code is not self.code or call.layout.spans != old.layout.spans:
            return False
        self.link(call, code)
        self.cells[: ALL_FUEL + 1] = old.cells[: ALL_FUEL + 1]
        self.cells[call.layout.state_size :] = old.cells[old.layout.state_size :]
        return True

    def reserve(self, work: int) -> int:
        if not (self.cells[ALL_STEPS] or self.cells[ALL_FUEL]):  # there is nothing yet to tune them by
            return work
        for store in self.tuned:
            work = store.reserve(work)
        if self.tuned and not self.relink():
            raise NotNative("a store has changed its form")
        return max(work, 1)

    def run(self, steps: int, fuel: int) -> None:
        self.cells[STEPS], self.cells[FUEL] = steps, fuel
        self.call()

    def run_quickly(self, steps: int) -> bool | None:
        cells, call = self.cells, self.call
        if self.exits.forms[cells[EXIT]] not in PAUSES:
            return None
        cells[STEPS] = steps
        cells[FUEL] = _QUICK_FUEL
        call.entry(call.words, call.state)
        return self.exits.stops[cells[EXIT]]

    @property
    def form(self) -> str:
        """That of the statement at which it stands, or "" after a hand-back."""
        return self.exits.forms[self.cells[EXIT]]

    @property
    def steps(self) -> int:
        return self.cells[ALL_STEPS]

    @property
    def fuel(self) -> int:
        return self.cells[ALL_FUEL]

    def work(self, poll_work: int) -> int:
        return self.cells[ALL_STEPS] + poll_work * self.cells[ALL_FUEL]

    @property
    def reason(self) -> Reason | None:
        return self.call.reason if self.cells[REASON] else None

    def hand_back(self) -> HandBack:
        origins, reason = self.program.statements[self.exits.all[self.cells[EXIT]].place].origins, self.reason
        where = "" if self.program.is_ours else f" at {origins[-1]}"
        return HandBack(f"native code met {reason and reason.value}{where}", reason is Reason.INDEX)

    def rewind(self) -> None:
        self.cells[EXIT], self.cells[REASON] = self.exits.at[0], 0
        self.first_value: tuple[object, ...] = ()

    def forget_counts(self) -> None:
        self.cells[ALL_STEPS] = self.cells[ALL_FUEL] = 0

    def stand_at(self, snapshot: Snapshot) -> None:
        if snapshot.place not in self.exits.at:
            raise NotNative("native code does not come to where the run stands")
        self.cells[EXIT] = number = self.exits.at[snapshot.place]
        self.first_value, at = (number, snapshot.value), self.call.layout.state_size
        for name, kind, is_certain in self.exits.all[number].variables:
            has_value = name in snapshot.variables
            if is_certain and not has_value:
                raise NotNative(f"the run has no value for {name!r}")
            words = self.encoded(kind, snapshot.variables[name], snapshot) if has_value else [0] * len(widths_of(kind))
            for word in words if is_certain else [has_value, *words]:
                (self.call.reals if type(word) is float else self.cells)[at] = word  # type: ignore[assignment]
                at += 1

    def encoded(self, kind: Kind, value: Any, snapshot: Snapshot) -> list[Word]:
        match kind:
            case ("static", path):
                if not (isinstance(value, Reference) and self.find(value.path) is self.find(path)):
                    raise NotNative("a variable holds another object than native code expects")
                return []
            case ("tuple", *kinds) if type(value) is tuple and len(value) == len(kinds):
                return [word for pair in zip(kinds, value, strict=True) for word in self.encoded(*pair, snapshot)]
            case ("alias", name):
                if value is not snapshot.variables.get(name):
                    raise NotNative(f"a loop goes on over an earlier value of {name!r}")
                return []
            case ("reading" | "slot", *_) if isinstance(value, Reference) and value.at is not None:
                return [value.at]
            case ("reading", path):
                return [len(self.find(path)) - length_hint(value)]
            case ("slot", path, _, indices):
                return [_key_of(value, snapshot.stores[path], indices)]
        return self.room.encode(kind, value)

    def decoded(self, kind: Kind, words: Iterator[Word]) -> object:
        match kind:
            case ("static", path):
                return Reference(path)
            case ("reading", path):
                return Reference(path, int(next(words)))
            case ("slot", path, _, indices):
                return Reference(path, int(next(words)), indices)
            case ("tuple", *kinds):
                return tuple([self.decoded(each, words) for each in kinds])
            case ("alias", _):
                return None
        return self.room.decode(kind, words)

    def words(self, kind: Kind, at: int) -> Iterator[Word]:
        return iter([(self.call.reals if w == "float" else self.cells)[at + i] for i, w in enumerate(widths_of(kind))])

    def variables(self) -> dict[str, object]:
        found, at, held = {}, self.call.layout.state_size, self.exits.all[self.cells[EXIT]].variables
        for name, kind, is_certain in held:
            at += not is_certain
            if is_certain or self.cells[at - 1]:
                found[name] = self.decoded(kind, self.words(kind, at))
            at += len(widths_of(kind))
        return found | {name: found[kind[1]] for name, kind, _ in held if kind[0] == "alias" and name in found}

    def value(self) -> object:
        if self.first_value[:1] == (self.cells[EXIT],) and not (self.steps or self.fuel):
            return self.first_value[1]
        _, variables, kind = self.exits.all[self.cells[EXIT]]
        at = self.call.layout.state_size + sum(len(widths_of(each)) + (not sure) for _, each, sure in variables)
        return kind and self.decoded(kind, self.words(kind, at))

    def snapshot(self) -> Snapshot:
        stores = {path: store.export() for path, store in self.stores}
        return Snapshot(self.exits.all[self.cells[EXIT]].place, self.variables(), stores, self.value())


def _key_of(iterator: object, contents: Any, indices: tuple[int, ...]) -> int:
    """Where a store holds this very iterator."""
    for key, item in zip(*map(as_list, contents), strict=True) if type(contents) is tuple else enumerate(contents):
        for index in indices:
            item = item and item[index]
        if item is iterator:
            return int(key)
    raise NotNative("an iterator is no longer in the store that it was read from")

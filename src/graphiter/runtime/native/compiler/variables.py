"""A program's variables in native code.

An iterator is a value here and an object in Python. The two agree as long as one iterator has one owner, so handing
it on must be the last use of its variable. A variable that is read from a store only refers to the slot there.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from numba.core import cgutils

from graphiter.runtime.kinds import INT, Kind, Path, holds_iterator, widths_of
from graphiter.runtime.native.compiler.objects import Objects
from graphiter.runtime.native.compiler.values import BIT, KNOWN, DeadEnd, Refusal, Slot, Value, type_of
from graphiter.runtime.native.hand_backs import Reason


class Binding(NamedTuple):
    kind: Kind
    is_certain: bool = True
    """If not, a flag says whether the variable has a value."""


Bindings = dict[str, Binding]


class Variables(Objects):
    bindings: Bindings
    live_after: set[str]
    """What is read after the statement in hand, of the values that variables have before it."""
    cells: dict[tuple[str, object], Any]

    def cell(self, name: str, at: int | None, kind: Any) -> Any:
        """The place of one word of a variable or, without `at`, of its flag."""
        key = name, (at, str(kind))
        if key not in self.cells:
            self.cells[key] = cgutils.alloca_once(self.builder, kind)
        return self.cells[key]

    def flag(self, name: str) -> Any:
        return self.cell(name, None, BIT)

    def raw(self, name: str) -> Value:
        kind = self.bindings[name].kind
        words = [self.builder.load(self.cell(name, at, type_of(width))) for at, width in enumerate(widths_of(kind))]
        return Value(kind, words, home=name)

    def put(self, name: str, value: Value) -> None:
        for at, word in enumerate(value.words):
            self.builder.store(word, self.cell(name, at, word.type))

    def read(self, name: str) -> Value:
        if name not in self.bindings:
            raise DeadEnd(Reason.NO_VALUE)
        kind, is_certain = self.bindings[name]
        if kind[0] == "conflict":
            raise Refusal(f"{kind[1]}: it is the variable {name!r}")
        if not is_certain:
            self.leave_if(self.builder.not_(self.builder.load(self.flag(name))), Reason.NO_VALUE)
        if kind[0] == "alias":
            return self.read(kind[1])
        return self.in_slot(Slot(kind[1], self.raw(name).word, kind[3])) if kind[0] == "slot" else self.raw(name)

    def in_slot(self, slot: Slot) -> Value:
        value = self.call_method(_store(slot.path), "__getitem__", [Value(INT, [slot.key])])
        value.home = slot._replace(indices=())
        for at in slot.indices:
            value = self.present(value).item(at)
        return value

    def write_back(self, iterator: Value) -> None:
        """After a move."""
        home = iterator.home
        if isinstance(home, str):
            whole = self.raw(home)
            if iterator.kind not in (whole.kind, whole.kind[-1]):
                raise Refusal("it moves an iterator that lies in a tuple: give it a variable of its own")
            self.put(home, Value(whole.kind, whole.words[: -len(iterator.words)] + iterator.words))
        elif home is not None:
            whole = part = self.in_slot(home._replace(indices=()))
            start = 0
            for at in (*home.indices, None):
                start += part.kind[0] == "optional"
                part = self.inner(part)
                if at is not None:
                    start += sum(len(widths_of(each)) for each in part.kind[1 : at + 1])
                    part = part.item(at)
            words = [*whole.words[:start], *iterator.words, *whole.words[start + len(iterator.words) :]]
            self.call_method(_store(home.path), "__setitem__", [Value(INT, [home.key]), Value(whole.kind, words)])

    def hand_on(self, values: list[Value]) -> None:
        """Check that the iterators in these values get a new owner, and keep no other."""
        pending, homes = list(values), []
        for value in pending:
            if value.items is not None:
                pending += value.items
            elif holds_iterator(value.kind) and value.home is not None:
                if isinstance(value.home, Slot) or value.home in self.live_after or value.home in homes:
                    raise Refusal("one iterator would be in two places: hand on a copy, or use it no more")
                homes.append(value.home)

    def assign(self, pairs: list[tuple[str, Value]]) -> None:
        borrowed = {name for name, value in pairs if isinstance(value.home, Slot) and holds_iterator(value.kind)}
        self.hand_on([value for name, value in pairs if name not in borrowed])
        for name, value in pairs:
            if any(_holds(value.kind, form) for form in (KNOWN[0], "numbers", "listing")):
                raise Refusal(f"a native variable cannot hold {self.named(value)}")
            if any(self.bindings[other].kind == ("alias", name) for other in self.live_after & set(self.bindings)):
                raise Refusal(f"{name!r} is assigned while a loop goes on over its earlier value")
            if name in borrowed and isinstance(value.home, Slot):
                value = Value(("slot", value.home.path, INT, value.home.indices), [value.home.key])
            self.put(name, value)
            self.builder.store(BIT(1), self.flag(name))
            self.bindings[name] = Binding(value.kind)

    def guard_slots(self, path: Path, key: Any) -> None:
        """The store is about to drop what it holds at this key, or with None at any. No variable may refer to that."""
        for name in sorted(self.live_after & set(self.bindings)):
            if self.bindings[name].kind[:2] == ("slot", path):
                if key is None:
                    raise Refusal(f"the store is rearranged while {name!r} is an iterator in it")
                self.leave_if(self.builder.icmp_signed("==", self.raw(name).word, key()), Reason.SHARED)


def _store(path: Path) -> Value:
    return Value(("static", path), [])


def _holds(kind: Kind, form: str) -> bool:
    return kind[0] == form or (kind[0] == "tuple" and any(_holds(each, form) for each in kind[1:]))

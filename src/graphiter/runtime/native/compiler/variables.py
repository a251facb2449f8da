"""A program's variables in native code.

An iterator is a value here and an object in Python. The two agree as long as one iterator has one owner. So a second
variable is only an alias of the first, and one whose iterator lies in a store only refers to the slot there. Any other
way of handing an iterator on must be the last use of its variable.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from numba.core import cgutils

from graphiter.runtime.kinds import INT, Kind, Path, holds_iterator, widths_of, without_nil
from graphiter.runtime.native.compiler.buffers import WORD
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
            if iterator.kind != without_nil(whole.kind):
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

    def aliases_of(self, owner: str, live: set[str]) -> list[str]:
        return sorted(name for name in live & set(self.bindings) if self.bindings[name].kind == ("alias", owner))

    def is_in_use(self, name: str) -> bool:
        """Whether the variable's value is read after the statement in hand, under any name."""
        return name in self.live_after or bool(self.aliases_of(name, self.live_after))

    def bequeath(self, live: set[str]) -> None:
        """Only these variables are read from here on. An alias takes over from an owner that is not among them."""
        for owner in sorted(set(self.bindings) - live):
            for at, name in enumerate(heirs := self.aliases_of(owner, live)):
                value = Value(("alias", heirs[0]), []) if at else self.raw(owner)
                self.put(name, value)
                self.bindings[name] = self.bindings[name]._replace(kind=value.kind)

    def hand_on(self, values: list[Value]) -> None:
        """Check that the iterators in these values get a new owner, and keep no other."""
        pending, homes = list(values), []
        for value in pending:
            if value.items is not None:
                pending += value.items
            elif holds_iterator(value.kind) and value.home is not None:
                if isinstance(value.home, Slot) or self.is_in_use(value.home) or value.home in homes:
                    raise Refusal("one iterator would be in two places: hand on a copy, or use it no more")
                homes.append(value.home)

    def keeper_of(self, value: Value) -> str | None:
        """The variable whose whole value this iterator is, if that will be read again."""
        home = value.home
        if not (isinstance(home, str) and holds_iterator(value.kind) and self.is_in_use(home)):
            return None
        return home if without_nil(value.kind) == without_nil(self.bindings[home].kind) else None

    def borrow(self, name: str, path: Path, key: object) -> None:
        """The variable's iterator has been put into a store, and lives there from now on."""
        self.put(name, Value(INT, [key]))
        self.bindings[name] = self.bindings[name]._replace(kind=("slot", path, INT, ()))

    def referred_to(self, value: Value) -> Value:
        """What a variable is to hold: a reference, if the value is an iterator that keeps its owner."""
        value = self.read(value.kind[1]) if value.kind[0] == "alias" else value
        home = value.home
        if home is None or not holds_iterator(value.kind):
            return value
        if isinstance(home, Slot):
            return Value(("slot", home.path, INT, home.indices), [home.key])
        return Value(("alias", home), []) if self.keeper_of(value) else value

    def assign(self, pairs: list[tuple[str, Value]]) -> None:
        pairs = [(name, self.referred_to(value)) for name, value in pairs]
        self.hand_on([value for _, value in pairs])
        for name, value in pairs:
            if any(_holds(value.kind, form) for form in (KNOWN[0], "numbers", "listing")):
                raise Refusal(f"a native variable cannot hold {self.named(value)}")
            if self.aliases_of(name, self.live_after) or any(new.kind == ("alias", name) for _, new in pairs):
                raise Refusal(f"{name!r} is assigned while a loop or a variable still uses its earlier iterator")
            self.put(name, value)
            self.builder.store(BIT(1), self.flag(name))
            self.bindings[name] = Binding(value.kind)

    def borrowers(self, path: Path) -> list[str]:
        """The variables that refer to a slot of this store, and will be read."""
        names = sorted(name for name, binding in self.bindings.items() if binding.kind[:2] == ("slot", path))
        return [name for name in names if self.is_in_use(name)]

    def guard_slots(self, path: Path, key: Callable[[], object] | None) -> None:
        """The store is about to drop what it holds at this key, or with None at any. No variable may refer to that."""
        for name in self.borrowers(path):
            if key is None:
                raise Refusal(f"the store is rearranged while {name!r} is an iterator in it")
            self.leave_if(self.builder.icmp_signed("==", self.raw(name).word, key()), Reason.SHARED)

    def shift_slots(self, path: Path, by: int) -> None:
        """The items of a deque have moved by this many places."""
        for name in self.borrowers(path):
            self.put(name, Value(INT, [self.builder.add(self.raw(name).word, WORD(by))]))


def _store(path: Path) -> Value:
    return Value(("static", path), [])


def _holds(kind: Kind, form: str) -> bool:
    return kind[0] == form or (kind[0] == "tuple" and any(_holds(each, form) for each in kind[1:]))

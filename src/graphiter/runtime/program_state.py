"""Where the run of a `Program` stands and what it holds, and how that is saved and moved between the engines."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from graphiter.core.compilable import Part
from graphiter.core.errors import FormatError, GraphError, NotNative
from graphiter.core.protocols import Adapter
from graphiter.runtime.encoding import Column
from graphiter.runtime.kinds import Path
from graphiter.runtime.machine import Machine, uncounted
from graphiter.runtime.rewriting.continuations import UNSET, Continuations
from graphiter.runtime.rewriting.program import Program
from graphiter.runtime.rewriting.statements import PAUSES
from graphiter.runtime.snapshots import Duplicator, Snapshot, find_in, untouched_on_failure
from graphiter.runtime.stores.store import Store, stores_in, stores_of

if TYPE_CHECKING:
    from graphiter.runtime.native.program_call import ProgramCall


class ProgramState(Machine):
    """`holders` are the arguments that are stores. The caller has filled those in `supplied`; `nodes` are nodes.

    While it is native, its place, variables and counts lie in the call's state, and the attributes are those that it
    began the native run with.
    """

    is_rebound = True
    found: list[tuple[Path, Store]] | None = None

    def __init__(
        self,
        program: Program,
        graph: Adapter,
        holders: Mapping[str, object],
        supplied: Collection[str] = (),
        nodes: tuple[str, ...] = (),
    ) -> None:
        self.program = self.text = program
        self.graph, self.holders, self.supplied, self.nodes = graph, holders, supplied, nodes
        # graphiter's own algorithms poll once for each node.
        self.poll_work = 1 + ((graph.edge_count or 0) // (graph.size or 1) or 2) if program.is_ours else 1
        self.inputs: Mapping[str, object] = {}
        self.native: ProgramCall | None = None
        self.code: Continuations | None = None
        self.place, self.frame, self.value = 0, (), None  # type: tuple[int, tuple[object, ...], object]
        self.taken = self.burnt = 0

    @property
    def is_native(self) -> bool:  # type: ignore[override]
        return self.native is not None

    @property
    def safe_work(self) -> int:  # type: ignore[override]
        return 0 if self.native is None else self.native.safe_work

    @property
    def form(self) -> str:
        return self.program.forms[self.place] if self.native is None else self.native.form

    @property
    def finished(self) -> bool:  # type: ignore[override]
        return self.form == "return" and (self.value is not UNSET or self.native is not None)

    @property
    def can_move(self) -> bool:  # type: ignore[override]
        return self.form in PAUSES

    @property
    def steps(self) -> int:  # type: ignore[override]
        return self.taken if self.native is None else self.taken + self.native.steps

    @property
    def work(self) -> int:  # type: ignore[override]
        work = self.taken + self.poll_work * self.burnt
        return work if self.native is None else work + self.native.work(self.poll_work)

    @property
    def event(self) -> Any:
        return self.outcome() if self.form == "yield" else None

    def outcome(self) -> Any:
        """The event or the result. Stores in it are the run's own."""
        return self.value if self.native is None else Duplicator(None, self.native.find)(self.native.value())

    def variables(self) -> dict[str, Any]:
        """By name. Stores among them are the run's own."""
        if self.native is None:
            pairs = zip(self.program.saved(self.place), self.frame, strict=True)
            return {name: value for name, value in pairs if value is not UNSET}
        with uncounted([self.graph]):
            resolve = Duplicator(None, self.native.find)
            return {name: resolve(value) for name, value in self.native.variables().items()}

    def bind(self, inputs: Mapping[str, object]) -> None:
        if self.frame and not self.program.is_ours:  # a variable may hold a reader or a view that is now bound anew
            anew = {id(old): inputs[name] for name, old in self.inputs.items() if isinstance(old, Part)}
            self.frame = tuple([anew.get(id(value), value) for value in self.frame])
        self.inputs, self.code, self.is_rebound = inputs, None, True
        if self.native is not None:
            self.quick_calls = 0
            self.native.rebind(inputs)
        for name in self.supplied if self.native is None else ():
            for _, store in stores_in(self.holders[name], ()):
                if store.object_form:  # another run has left it in arrays
                    store.load(store.export())

    def roots(self, sites: Mapping[str, object]) -> dict[str, object]:
        return {**self.holders, **{name: sites[name] for name in self.program.sites if name in sites}}

    def outside(self) -> dict[str, object]:
        """What a user's variables may refer to without owning it: arguments, and global and closure variables."""
        return {**{name: self.program.namespace.get(name) for name in self.program.outer_reads}, **self.inputs}

    def duplicator(self, is_deep: bool, roots: Mapping[str, object] | None = None) -> Duplicator:
        """With `roots` it resolves references."""
        if self.program.is_ours:
            return Duplicator(None, None if roots is None else partial(find_in, {**self.inputs, **roots}))
        find = None if roots is None else partial(find_in, {**self.outside(), **roots})
        return Duplicator(self.graph if is_deep else None, find, {type(self.inputs[name]) for name in self.nodes})

    def snapshot(self, is_deep: bool = True) -> Snapshot:
        """Unless it `is_deep`, it shares with the run what native code could not hold anyway."""
        if self.native is not None:
            with uncounted([self.graph]):
                return self.native.snapshot()
        variables, duplicate = self.variables(), self.duplicator(is_deep)
        roots = self.roots(variables)
        stores = stores_of(roots)
        if variables or self.value is not None:
            outside = self.inputs if self.program.is_ours else self.outside()
            for name, part in (*outside.items(), *roots.items()):
                if isinstance(part, Part) or not (self.program.is_ours or name in self.nodes):
                    duplicate.refer_to(part, (name,))
            for path, store in stores:
                duplicate.refer_to(store, path)
        contents = {path: store.export() for path, store in stores}
        contents |= {path: duplicate.contents(contents[path]) for path, store in stores if store.holds_anything}
        copies = {name: self.saving(name, partial(duplicate, value)) for name, value in variables.items()}
        return Snapshot(self.place, copies, contents, None if self.value is UNSET else duplicate(self.value))

    def saving(self, name: str, save: Callable[[], object]) -> object:
        try:
            return save()
        except (TypeError, AttributeError, RecursionError) as error:
            origin = self.program.assignment_of(name).origins[-1]
            what = "the loop" if name.startswith("for ") else f"the variable {name!r}"
            raise GraphError(f"this run cannot be saved, because of {what} at {origin}: {error}") from None

    def new_roots(self, names: Collection[str]) -> dict[str, object]:
        given = {**self.inputs, **self.holders}
        return self.roots({name: self.program.evaluate(name, given) for name in self.program.sites if name in names})

    def load(self, snapshot: Snapshot, roots: Mapping[str, object]) -> None:
        """In the interpreter. `roots` has the stores to use."""
        duplicate = self.duplicator(True, roots)
        for path, store in stores_of(roots):
            if path in snapshot.stores:
                contents = snapshot.stores[path]
                store.load(duplicate.contents(contents) if store.holds_anything else contents)
        self.native, self.code, self.quick_calls = None, None, 0
        self.place, self.value = snapshot.place, duplicate(snapshot.value)
        held = {name: duplicate(value) for name, value in snapshot.variables.items()}
        self.frame = tuple([held.get(name, UNSET) for name in self.program.saved(self.place)])

    def load_natively(self, snapshot: Snapshot, roots: Mapping[str, object]) -> None:
        try:
            self.become_native(snapshot, roots)
        except BaseException:
            self.load(snapshot, roots)
            raise

    def become_native(self, snapshot: Snapshot, roots: Mapping[str, object]) -> None:
        stores = self.held if roots is self.holders else stores_of(roots)
        self.native = _calls().ProgramCall(
            self.program, self.graph, self.inputs, roots, stores, self.supplied, self.nodes, snapshot
        )
        self.frame, self.value, self.code = (), None, None

    def to_native(self) -> None:
        if not self.place and self.program.is_ours and not self.program.sites:  # there is nothing to copy but stores
            contents = {path: store.export() for path, store in self.held}
            self.load_natively(Snapshot(0, {}, contents, None), self.holders)
            return
        if self.work:  # saving the state may read edges, which an observer would hear of
            _calls().require_readable(self.inputs)
        with uncounted([self.graph] if self.work else []):
            own = self.roots(self.variables())
            snapshot, roots = self.snapshot(is_deep=False), self.new_roots(self.program.sites.keys() - own) | own
            if self.program.is_ours:
                self.load_natively(snapshot, roots)
                return
            with untouched_on_failure([store for _, store in stores_of(own)]):
                self.become_native(snapshot, roots)

    def to_python(self) -> None:
        if (native := self.native) is not None:
            is_cut_short, snapshot = native.reason is not None, self.snapshot()
            self.taken, self.burnt = self.steps, self.burnt + native.fuel
            self.load(snapshot, native.roots)
            self.value = UNSET if is_cut_short else self.value

    def rewind(self) -> None:
        """Go back to the start of the text, and keep the stores and the count of steps."""
        if self.native is not None:
            self.native.rewind()
        self.place, self.frame, self.value, self.is_broken = 0, (), None, False

    def restart(self, touched: Column | None = None) -> None:
        if self.native is not None and self.program.sites:  # results may still hold those stores
            self.native = None
            self.bind(self.inputs)
        self.rewind()
        for path, store in self.held:
            if path[0] not in self.supplied:
                store.clear() if touched is None else store.forget(touched)
        self.taken = self.burnt = self.quick_calls = 0
        if self.native is not None:
            self.native.forget_counts()

    @property
    def held(self) -> list[tuple[Path, Store]]:
        """The stores among the arguments."""
        self.found = self.found or stores_of(self.holders)
        return self.found

    def saved(self) -> Any:
        """The steps; the name of the place, and whether its statement has failed; variables, stores and value."""
        if self.native is not None and self.native.reason:
            self.to_python()
        place, variables, stores, value = self.snapshot()
        failed = self.native is None and self.value is UNSET
        named = {".".join(path): contents for path, contents in stores.items()}
        return self.steps, self.program.place_names[place], failed, variables, named, value

    def restore(self, saved: Any, natively: bool) -> None:
        steps, name, failed, variables, named, value = saved
        program, title = self.program, self.program.function.__name__
        if name not in program.place_names:
            raise FormatError(f"the text of {title} has changed: it has no {name!r}, at which this run stands")
        place = program.place_names.index(name)
        if missing := program.needed_at(place) - set(variables):
            raise FormatError(f"the text of {title} has changed: this run has no value for {sorted(missing)[0]!r}")
        roots = self.new_roots(program.sites)
        paths = {".".join(path): path for path, _ in stores_of(roots)}
        snapshot = Snapshot(place, variables, {paths[key]: named[key] for key in named if key in paths}, value)
        self.taken, self.burnt = steps, 0
        if natively and not failed and (program.forms[place] in PAUSES or program.forms[place] == "return"):
            if self.graph.size is None:
                self.load(snapshot, roots)
                raise NotNative("the graph is not held in arrays", expected=True)
            with uncounted([self.graph]):
                self.load_natively(snapshot, roots)
        else:
            self.load(snapshot, roots)
            self.value = UNSET if failed else self.value


@cache
def _calls() -> Any:
    """The module that needs NumPy. An import statement takes a microsecond each time."""
    from graphiter.runtime.native import program_call

    return program_call

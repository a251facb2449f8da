"""`@algorithm`, and the algorithm object that a user's generator then gives."""

from __future__ import annotations

import ast
import functools
import inspect
import sys
from collections.abc import Callable, Generator, Iterator, Mapping
from types import FunctionType
from typing import Any, Generic, Self, TypeVar

from graphiter.algorithms.algorithm import Algorithm, Engine, Event
from graphiter.algorithms.authored.arguments import STORAGE, as_fixed, as_input
from graphiter.algorithms.authored.outward import Outward, State
from graphiter.algorithms.authored.parameters import Role, roles_of
from graphiter.core.buffers import exact
from graphiter.core.errors import GraphError
from graphiter.core.handles import EdgeNumber, NodeNumber
from graphiter.core.persistence import Persistent, portable
from graphiter.core.protocols import Adapter, Reader
from graphiter.runtime.generator_machine import GeneratorMachine
from graphiter.runtime.machine import Machine
from graphiter.runtime.program_machine import ProgramMachine
from graphiter.runtime.rewriting import source
from graphiter.runtime.rewriting.program import Program
from graphiter.runtime.rewriting.statements import CURRENT
from graphiter.runtime.snapshots import Duplicator
from graphiter.views.handle_view import HandleView

R = TypeVar("R")


def algorithm(generator: Callable[..., Generator[Any, None, R]]) -> Definition[R]:
    """Make a generator an algorithm that steps, copies, pickles and animates, on any graph and on both engines.

    The first parameter is the graph. A parameter annotated `Node` takes a label, and one annotated `Weight` takes
    what `weight=` takes. Each `yield kind, node, neighbour, edge` is a step, of which the last parts may be left out.

    >>> from graphiter.extend import Adapter, Deque, Node, NodeMap
    >>> @algorithm
    ... def hops(graph: Adapter, source: Node):
    ...     depth, queue = NodeMap(graph, None), Deque([source])
    ...     depth[source] = 0
    ...     while queue:
    ...         v = queue.popleft()
    ...         for w, e in graph.out(v):
    ...             if depth[w] is None:
    ...                 depth[w] = depth[v] + 1
    ...                 queue.append(w)
    ...                 yield "reached", v, w, e
    ...     return depth
    >>> run = hops({"a": {"b": 5}, "b": {"c": 7}}, "a")
    >>> run.step(), run.state.queue
    (Event(kind='reached', node='a', neighbour='b', edge=('a', 'b')), ['b'])
    >>> run.run().result["c"]
    2
    """
    if not (isinstance(generator, FunctionType) and inspect.isgeneratorfunction(generator)):
        raise TypeError(f"@algorithm takes a function with a yield for each step, not {generator!r:.80}")
    return Definition(generator)


class Definition(Persistent, Generic[R]):
    """Called with the generator's arguments, and `engine=` if need be, it gives a `Run`."""

    def __init__(self, generator: FunctionType) -> None:
        functools.update_wrapper(self, generator)
        self._generator, self._roles, self._signature = generator, roles_of(generator), inspect.signature(generator)
        if "engine" in self._roles:
            raise TypeError(f"{generator.__name__} cannot have a parameter 'engine', which every algorithm takes")
        self._made: Program | str | None = None

    def __call__(self, *arguments: Any, engine: Engine | None = None, **keywords: Any) -> Run[R]:
        try:
            bound = self._signature.bind(*arguments, **keywords)
        except TypeError as error:
            raise TypeError(f"{self._generator.__name__}(): {error}") from None
        bound.apply_defaults()
        if isinstance(view := next(iter(bound.arguments.values())), HandleView):  # within another algorithm
            for name in self._readers:
                if not isinstance(weight := bound.arguments[name], Reader):
                    bound.arguments[name] = as_input(Role.WEIGHT, weight, view)
            return self._generator(*bound.args, **bound.kwargs)  # type: ignore[no-any-return]
        (_, graph), *others = bound.arguments.items()
        listed = {name: list(value) if isinstance(value, Iterator) else value for name, value in others}
        return Run(graph, engine=engine, **{"<algorithm>": self}, **{f"{name}=": each for name, each in listed.items()})

    @property
    def _readers(self) -> tuple[str, ...]:
        return tuple(name for name, role in self._roles.items() if role is Role.WEIGHT)

    def _program(self) -> Program | str:
        """Or else why there is none."""
        if not (isinstance(self._made, Program) and self._made.is_current()):
            graphs = tuple(name for name, role in self._roles.items() if role is Role.GRAPH)
            try:
                self._made = Program(self._generator, graphs=graphs, readers=self._readers)
            except source.Unsupported as error:
                self._made = str(error)
        return self._made

    def __reduce_ex__(self, protocol: Any) -> str | tuple[Any, ...]:
        """By name if another process can import it. Otherwise its bytecode and its text go along."""
        function = self._generator
        module = sys.modules.get(function.__module__) if function.__module__ != "__main__" else None
        return (
            function.__qualname__
            if getattr(module, function.__qualname__, None) is self
            else super().__reduce_ex__(protocol)
        )

    def _saved(self) -> tuple[object, ...]:
        program, function = self._program(), self._generator
        twin = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
        twin.__kwdefaults__, twin.__annotations__ = function.__kwdefaults__, {}
        twin.__qualname__ = f"<algorithm>.{function.__name__}"
        roles = {name: role.name for name, role in self._roles.items()}
        return program.sources() if isinstance(program, Program) else {}, portable(twin), roles

    @classmethod
    def _restored(cls, *saved: Any) -> Definition[R]:
        source.carried.update(saved[0])
        self = cls(saved[1])
        self._roles = {name: Role[role] for name, role in saved[2].items()}
        return self

    def __repr__(self) -> str:
        return f"<algorithm {self._generator.__name__}{self._signature}>"


class Run(Algorithm, Generic[R]):
    """The algorithm object of a generator. A loop over it takes the steps that remain, and gives their events."""

    _machine: ProgramMachine | GeneratorMachine
    _view_class = HandleView

    @property
    def _definition(self) -> Definition[R]:
        return self.options["<algorithm>"]  # type: ignore[no-any-return]

    def _set_up(self, engine: Engine | None) -> None:
        self._text, self._view = self._definition._program(), self._view_class(self.graph)
        self._outward, (first, *others) = Outward(self._view), self._definition._roles.items()
        self.graph.refresh()
        self._fixed = {name: as_fixed(name, role, self.options[f"{name}="], self._view) for name, role in others}
        self._fixed = {first[0]: self._view, **self._fixed}
        self._counts: dict[str, object] = {}
        super()._set_up(engine)

    def bind(self) -> dict[str, Any]:
        roles, program, view = self._definition._roles, self._text, self._view
        for graph in (each for each in self._fixed.values() if isinstance(each, HandleView)):
            graph.refresh()
        inputs = {
            name: as_input(roles[name], value, view) for name, value in self._fixed.items() if not _is_store(value)
        }
        if isinstance(program, str):
            return inputs
        program.refresh()
        inputs = {self._input_name(name): value for name, value in inputs.items()}
        for name, (function, parameter, given, is_weight) in program.defaults.items():
            value = given.value if given else inspect.signature(function).parameters[parameter].default
            inputs[name] = as_input(Role.WEIGHT, value, view) if is_weight else exact(value)
        for name in program.derived:
            inputs[name] = self._counts.get(name) or self._derive(program, name, inputs)
        for name, each in inputs.items():
            if isinstance(each, HandleView):
                each.input = each.input or name
        return inputs

    def _input_name(self, parameter: str) -> str:
        return f"{parameter}=" if isinstance(self._text, Program) and parameter not in self._text.inputs else parameter

    def _derive(self, program: Program, name: str, inputs: Mapping[str, object]) -> object:
        """A view or a reader is made on the user's own graph, so that functions given to it get the user's labels."""
        value = program.derived[name]
        named = (inputs.get(each.id) for each in ast.walk(value) if isinstance(each, ast.Name))
        view = next((each for each in named if isinstance(each, HandleView)), self._view)
        if isinstance(value, ast.Call) and hasattr(program.names.value_of(value.func), "_binds"):
            inputs = {key: self._as_given(each) for key, each in inputs.items()}
        found = program.evaluate(name, inputs)
        if isinstance(found, int):
            self._counts[name] = found
        if isinstance(found, Adapter) and not isinstance(found, HandleView):
            return self._view_class(found)
        return view.reading(found) if isinstance(found, Reader) else found

    def _as_given(self, value: object) -> object:
        return (
            value.as_given()
            if isinstance(value, HandleView)
            else self._outward(value)
            if type(value) is NodeNumber
            else value
        )

    def _new_machine(self) -> Machine:
        roles, program = self._definition._roles, self._text
        stores = {self._input_name(name): value for name, value in self._fixed.items() if _is_store(value)}
        if isinstance(program, str):
            function, signature = self._definition._generator, self._definition._signature
            return GeneratorMachine(functools.partial(_start, function, signature, stores), program)
        nodes = tuple(self._input_name(name) for name, role in roles.items() if role is Role.NODE)
        return ProgramMachine(program, self._view, stores, supplied=tuple(stores), nodes=nodes)

    def _check_structure(self) -> None:
        if self._view.edited and self._view.edited[0] == self._stamp:
            self._stamp = self._view.edited[1]
            self._view.edited = self._stamp, self._stamp
        super()._check_structure()

    def reset(self) -> Self:
        """Go back to before the first step, with the graph, and the functions that the text calls, as they are now."""
        self._half_reset = self._half_reset or self._definition._program() is not self._text
        return super().reset()

    def _start_again(self) -> None:
        if written := self._written() + [next(iter(self._fixed))] * bool(self._view.edited):
            raise GraphError(
                f"an error has stopped this run in the middle of a statement, after it wrote to {written[0]!r}: "
                "put that in order, and reset the run"
            )
        super()._start_again()

    def _written(self) -> list[str]:
        """The arguments that the algorithm may change."""
        roles = self._definition._roles
        changed = self._text.changed if isinstance(self._text, Program) else roles
        return [
            name
            for name, role in roles.items()
            if (role in STORAGE or (role is Role.OTHER and _is_container(self.options[f"{name}="])))
            and self.options[f"{name}="] is not None
            and self._input_name(name) in changed
        ]

    def _node_classes(self) -> set[type]:
        return {type(self._fixed[name]) for name, role in self._definition._roles.items() if role is Role.NODE}

    def _copy_options(self) -> dict[str, Any]:
        duplicate = Duplicator(self._view, node_classes=self._node_classes())
        copies = {f"{name}=": duplicate(self.options[f"{name}="]) for name in self._written()}
        return self.options | copies

    @property
    def events(self) -> tuple[str, ...]:  # type: ignore[override]
        """The kinds of event that the text names in its yields."""
        return self._text.events if isinstance(self._text, Program) else ()

    @property
    def state(self) -> State:
        """The stores and variables by name, in the user's labels: `run.state.distance["Lyon"]`."""
        return State(self._variables, self._outward)

    def _variables(self) -> dict[str, object]:
        given = {name: each for name, each in self._fixed.items() if self._definition._roles[name] in STORAGE}
        variables = {name: each for name, each in self._machine.variables().items() if name.isidentifier()}
        return given | {name: each for name, each in variables.items() if each is not self.inputs.get(name, self)}

    @property
    def result(self) -> Any:
        """What the generator has returned, in the user's labels. A `NodeMap` or an `EdgeMap` is a mapping."""
        if not self.finished:
            raise GraphError("the run has no result before it has finished: go on with run()")
        return self._outward(self._machine.outcome())

    @property
    def current(self) -> Any:
        """The node of the last event, or None."""
        event = self._machine.event
        if event is not None and not self.finished:
            return self._event_of(event).node
        return self._outward(self._machine.variables().get(CURRENT))

    def step(self) -> Event:
        """Go on to the next yield, and say what it has yielded."""
        self._resume()
        return Event("finished") if self._advance(1) else self._event_of(self._machine.event)

    def _event_of(self, yielded: Any) -> Event:
        if type(yielded) is not tuple or not yielded or not isinstance(yielded[0], str):
            return Event(yielded) if isinstance(yielded, str) else Event("step", self._outward(yielded))
        if len(yielded) > len(Event._fields):
            raise GraphError(f"a step yields at most a kind, a node, a neighbour and an edge, not {yielded!r:.80}")
        if len(yielded) == 4 and type(yielded[3]) is EdgeNumber and self._view.names_need_ends:
            return Event(*map(self._outward, yielded[:3]))._replace(edge=self.graph.edge_label(*map(int, yielded[1:])))
        return Event(*map(self._outward, yielded))

    def __iter__(self) -> Iterator[Event]:
        self._resume()
        while not self.finished:
            self._check_structure()
            if not self._next_stop(1):
                yield self._event_of(self._machine.event)

    def _title(self) -> str:
        return self._definition._generator.__name__


def _is_store(value: object) -> bool:
    return hasattr(value, "_is_store") and not isinstance(value, Adapter)


def _is_container(value: object) -> bool:
    return hasattr(value, "__setitem__") or hasattr(value, "add") or hasattr(value, "_is_store")


def _start(
    function: FunctionType, signature: inspect.Signature, stores: Mapping[str, object], inputs: Mapping[str, object]
) -> Generator[Any, None, Any]:
    bound = inspect.BoundArguments(signature, {name: {**inputs, **stores}[name] for name in signature.parameters})
    return function(*bound.args, **bound.kwargs)  # type: ignore[no-any-return]

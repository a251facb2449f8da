"""Checks that an algorithm does the same however it is run."""

from __future__ import annotations

import copy
import pickle
import warnings
from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import cycle, pairwise
from typing import Any

from graphiter.algorithms.algorithm import Algorithm, Engine
from graphiter.algorithms.authored.run import Run
from graphiter.algorithms.traversal.freeze import freeze
from graphiter.core.errors import EngineWarning, GraphError
from graphiter.testing.invariants import BrokenInvariant
from graphiter.testing.reference import Maker, Mismatch, Reference

_SLICES = (2, 3, 7, 1, 64, 1000)
_FIRST_STEPS = 8
"""How many single steps a copy takes before it runs to its end."""
_OPT_OUT = "pass native=False to check the interpreter alone"


def check_algorithm(
    algorithm: Callable[..., Algorithm], /, *arguments: object, native: bool = True, **keywords: object
) -> None:
    """Run `algorithm(*arguments, **keywords)` in every way, and raise `BrokenInvariant` where two ways first differ.

    It runs in single steps, whole, in slices, copied, pickled and reset; on both engines, and changing between them.
    A graph that is not in arrays is frozen for the native engine. With `native=False` it need not compile.

    >>> import graphiter as gi
    >>> check_algorithm(gi.Dijkstra, {"a": {"b": 2, "c": 9}, "b": {"c": 3}}, "a", native=False)
    """
    if "engine" in keywords:
        raise GraphError(f"check_algorithm chooses the engines itself: {_OPT_OUT}")
    if isinstance(algorithm, Algorithm):
        raise GraphError("check_algorithm takes the algorithm and then its arguments, as in (gi.BFS, graph, source)")
    given: list[tuple[int | str, object]] = [*enumerate(arguments), *keywords.items()]
    call = _Call(algorithm, {key: list(each) if isinstance(each, Iterator) else each for key, each in given})
    first = call("python")
    audit = _Audit(first._title(), call)
    audit.check("python")
    if native and first.graph.size is None:
        audit = _frozen_audit(audit, call)
    if native:
        audit.check("native")


class _Call:
    """Makes runs. Each gets its own copy of the containers among the arguments, since it may write to them."""

    def __init__(self, algorithm: Callable[..., Algorithm], arguments: Mapping[int | str, Any]) -> None:
        self.algorithm, self.arguments = algorithm, arguments
        self.graph_at: int | str = 0 if 0 in arguments else "graph"

    def __call__(self, engine: Engine) -> Algorithm:
        own = {key: each if key == self.graph_at else _own(each) for key, each in self.arguments.items()}
        named = {key: each for key, each in own.items() if isinstance(key, str)}
        run = self.algorithm(*(each for key, each in own.items() if key not in named), **named, engine=engine)
        if not isinstance(run, Algorithm):
            raise GraphError(f"check_algorithm needs a call that gives an algorithm object, not {run!r:.80}")
        return run


def _own(argument: object) -> object:
    if isinstance(argument, list | dict | set | deque | bytearray) or hasattr(argument, "__array_interface__"):
        return copy.copy(argument)
    return copy.deepcopy(argument) if hasattr(argument, "_is_store") or hasattr(argument, "push") else argument


def _frozen_audit(audit: _Audit, call: _Call) -> _Audit:
    """A frozen graph names its edges otherwise, so its runs are compared among themselves."""
    try:
        if call.graph_at not in call.arguments:
            raise GraphError("the graph is not among the arguments")
        frozen = _Call(call.algorithm, {**call.arguments, call.graph_at: freeze(call.arguments[call.graph_at])})
        other = _Audit(f"{audit.title}, on the frozen graph,", frozen)
        if other.reference.error and not audit.reference.error:
            raise other.reference.error
    except BrokenInvariant:
        raise
    except Exception as error:
        raise GraphError(
            f"native code needs a graph in arrays, and {audit.title} does not run on a frozen copy of this one "
            f"({error}): give a graph in arrays with arguments that fit it, or {_OPT_OUT}"
        ) from error
    return other


class _Audit:
    """One method for each way to run. Each compares it with the `reference`."""

    def __init__(self, title: str, make: Maker) -> None:
        self.title, self.make, self.reference = title, make, Reference(make)
        self.engine: Engine = "python"
        self.end = self.reference.last + 1
        with self.invariant("repeatable"):
            self.reference.record()

    def check(self, engine: Engine) -> None:
        self.engine = engine
        ways: dict[str, Callable[[], None]] = {
            "whole": self.whole,
            "slices": self.slices,
            "copied": partial(self.forks, engine, lambda run: run.copy()),
            "pickled": partial(self.forks, engine, lambda run: pickle.loads(pickle.dumps(run))),
            "reset": self.reset,
        }
        if engine == "native":
            ways = {"native": self.native, **ways, "change of engine": self.change_of_engine}
        for name, way in ways.items():
            with self.invariant(name), warnings.catch_warnings():
                if name != "native":
                    warnings.simplefilter("ignore", EngineWarning)
                way()

    @contextmanager
    def invariant(self, name: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            differs = isinstance(error, Mismatch)
            reason = str(error) if differs else f"it raised {type(error).__name__}: {error}"
            engine = " natively" if self.engine == "native" and name not in ("native", "change of engine") else ""
            message = f"{self.title} breaks the invariant {name!r}{engine}: {reason}"
            raise BrokenInvariant(message, name) from (error.__cause__ if differs else error)

    def native(self) -> None:
        """Native code hands an error to the interpreter to raise. Otherwise it must take every step itself."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", EngineWarning)
            try:
                run = self.make("native")
            except GraphError as error:
                raise Mismatch(f"{error}. If that is meant, {_OPT_OUT}") from None
            self.reference.follow(run)
        reasons = [str(each.message) for each in caught if each.category is EngineWarning]
        if (reasons or run.engine != "native") and self.reference.error is None:
            raise Mismatch(f"{[*reasons, 'the run is interpreted'][0]}. If that is meant, {_OPT_OUT}")

    def whole(self) -> None:
        """If the ends differ, it finds the shortest call of `run` that does."""
        if (at_the_end := self.in_one_call(self.end)) is not None:
            first = bisect_left(range(self.end), True, key=lambda steps: self.in_one_call(steps) is not None)
            raise self.in_one_call(first) or at_the_end

    def in_one_call(self, steps: int) -> Mismatch | None:
        try:
            self.reference.run_to(self.make(self.engine), 0, steps)
        except Mismatch as mismatch:
            return mismatch
        return None

    def slices(self) -> None:
        """Slices of several lengths, with a single step between them for its event."""
        reference, run, at = self.reference, self.make(self.engine), 0
        for length in cycle(_SLICES):
            stops = reference.stops
            stop = (*stops, self.end)[min(bisect_left(stops, at + length), len(stops))]
            reference.run_to(run, at, stop)
            if stop >= reference.last:
                break
            reference.step_to(run, stop, at := stop + 1)
        if stop < self.end:
            reference.run_to(run, stop, self.end)

    def forks(self, engine: Engine, fork: Callable[[Algorithm], Algorithm]) -> None:
        """At each stop a twin goes on to the end, which must leave the run itself as it was."""
        reference, run = self.reference, self.make(engine)
        for start, stop in pairwise([0, *reference.stops, *([] if reference.error else [self.end])]):
            reference.step_to(run, start, stop)
            made = f"made {reference.place(stop)}"
            try:
                self.go_on(partial(fork, run), stop)
            except Mismatch as mismatch:
                raise Mismatch(f"in a twin {made}, {mismatch}") from mismatch.__cause__
            except Exception as error:
                raise Mismatch(f"no twin can be {made}: {type(error).__name__}: {error}") from error
            try:
                reference.compare(run, stop)
            except Mismatch as mismatch:
                raise Mismatch(f"a twin has changed the original: {mismatch}") from None

    def go_on(self, twin: Callable[[], Algorithm], start: int) -> None:
        reference, run, stop = self.reference, twin(), min(start + _FIRST_STEPS, self.reference.last)
        reference.compare(run, start)
        if start == self.end:
            return
        reference.step_to(run, start, stop)
        try:
            reference.run_to(run, stop, self.end)
        except Mismatch:
            reference.follow(twin(), start)  # it names the first step that differs, if single steps show it
            raise

    def reset(self) -> None:
        """From the middle, and from the end. A generator's reset leaves the storage of its caller as it is."""
        reference, run = self.reference, self.make(self.engine)
        if isinstance(run, Run) and run._written():
            return
        reference.run_to(run, 0, reference.stops[len(reference.stops) // 2])
        for _ in range(2):
            reference.follow(run.reset())

    def change_of_engine(self) -> None:
        self.forks("python", lambda run: run.copy(engine="native"))
        self.forks("native", lambda run: run.copy(engine="python"))

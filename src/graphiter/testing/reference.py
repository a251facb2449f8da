"""A run in single interpreted steps, and the comparison of any other run with it."""

from __future__ import annotations

import random
from collections.abc import Callable

from graphiter.algorithms.algorithm import Algorithm, Engine
from graphiter.algorithms.authored.run import Run
from graphiter.core.errors import InvalidWeight
from graphiter.testing.readings import Word, difference, plain, state_of

Maker = Callable[[Engine], Algorithm]

_SHORT = 64
"""A run of up to this many steps is stopped after each. A longer one is stopped at `_SAMPLE` of them."""
_SAMPLE = 24
_SLIPS = (AssertionError, AttributeError, LookupError, NameError, TypeError)
"""An algorithm does not raise these on purpose, so they are no outcome to compare."""
_END = Word("the end")


class Mismatch(Exception):
    pass


class Reference:
    """Steps count from 1, and a run *at* step k has taken k. The one after the `last` is its end, or its error."""

    def __init__(self, make: Maker) -> None:
        self.make, self.events = make, list[object]()
        self.error: Exception | None = None
        run = make("python")
        try:
            while (event := _step(run)) is not _END:
                self.events.append(event)
        except Exception as error:
            if isinstance(error, _SLIPS) or (isinstance(error, InvalidWeight) and not self.events):
                raise
            self.error = error
        self.last = len(self.events)
        self.events.append(_END if self.error is None else _raising(self.error))
        self.stops = _sample(self.last)
        self.states = {self.last + 1: state_of(run, True)} if self.error is None else {}

    def record(self) -> None:
        """Run it again for the states at the stops, which the length of the run has decided."""
        run, at = self.make("python"), 0
        for stop in self.stops:
            self.step_to(run, at, stop)
            self.states[stop], at = state_of(run, False), stop
        self.step_to(run, at, self.last + 1)
        self.compare(run, self.last + 1)

    def state_at(self, step: int) -> dict[str, object]:
        if step not in self.states:
            run = self.make("python")
            self.step_to(run, 0, step)
            return state_of(run, False)
        return self.states[step]

    def compare(self, run: Algorithm, step: int) -> None:
        is_over = step > self.last
        if not (is_over and self.error) and (found := difference(state_of(run, is_over), self.state_at(step))):
            raise Mismatch(f"{self.place(step)}, {found}")

    def place(self, step: int) -> str:
        return "at the end" if step > self.last else f"after step {step}" if step else "before the first step"

    def step_to(self, run: Algorithm, start: int, stop: int) -> None:
        """Go on in single steps, and compare their events."""
        for at in range(start, stop):
            try:
                event = _step(run)
            except Exception as error:
                if (event := _raising(error)) != self.events[at]:
                    raise Mismatch(difference(event, self.events[at], f"step {at + 1}")) from error
            if event != self.events[at]:
                raise Mismatch(difference(event, self.events[at], f"step {at + 1}"))

    def run_to(self, run: Algorithm, start: int, stop: int) -> None:
        """Go on in one call, and compare the state."""
        expected = self.events[-1] if stop > self.last and self.error else None
        try:
            run.run() if stop > self.last else run.run(steps=stop - start)
        except Exception as error:
            if (given := _raising(error)) != expected:
                raise Mismatch(f"{self.place(stop)}, it has met {given}") from error
        else:
            if expected:
                raise Mismatch(f"it ends without {expected}")
        self.compare(run, stop)

    def follow(self, run: Algorithm, start: int = 0) -> None:
        """Go to the end in single steps, and compare all that was recorded."""
        for stop in (*(stop for stop in self.stops if stop >= start), self.last + 1):
            self.step_to(run, start, stop)
            self.compare(run, stop)
            start = stop


def _step(run: Algorithm) -> object:
    event = run.step()
    is_over = run.finished if isinstance(run, Run) else event.kind == "finished"
    return _END if is_over else plain(event)


def _raising(error: Exception) -> Word:
    cycle = f" {plain(error.cycle)}" if hasattr(error, "cycle") else ""
    return Word(f"the error {type(error).__name__}({str(error)!r}){cycle}")


def _sample(last: int) -> list[int]:
    """The first and the last few steps, and others at random, which are the same each time."""
    if last <= _SHORT:
        return list(range(last + 1))
    return sorted([0, 1, 2, 3, *random.Random(last).sample(range(4, last - 1), _SAMPLE - 6), last - 1, last])

"""Runs a generator that cannot be rewritten, as Python does. It steps and resets, and says why it can do no more."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from typing import Any, NoReturn

from graphiter.core.errors import GraphError, NotNative
from graphiter.runtime.encoding import Column
from graphiter.runtime.machine import Machine


class GeneratorMachine(Machine):
    """It keeps the inputs that it began with. Ctrl-C cannot wait for its steps, since it may never take another."""

    holds_ctrl_c = False

    def __init__(self, start: Callable[[Mapping[str, object]], Generator[Any, None, Any]], obstacle: str) -> None:
        self.start = self.text = start
        self.obstacle = obstacle
        self.restart()

    def bind(self, inputs: Mapping[str, object]) -> None:
        self.inputs = inputs

    def restart(self, touched: Column | None = None) -> None:
        self.generator: Generator[Any, None, Any] | None = None
        self.steps = self.work = 0
        self.finished = self.is_broken = False
        self.event = self.result = None
        self.last_variables: dict[str, Any] = {}

    def slice(self, steps: int, work: int) -> bool:
        self.generator = generator = self.generator or self.start(self.inputs)
        frame = generator.gi_frame  # type: ignore[attr-defined]
        try:
            for _ in range(steps):
                self.event = next(generator)
                self.steps = self.work = self.steps + 1
        except StopIteration as end:
            self.finished, self.result, self.last_variables = True, end.value, dict(frame.f_locals)
        except BaseException:
            self.is_broken = True
            raise
        return self.finished

    def outcome(self) -> Any:
        return self.result

    def variables(self) -> dict[str, Any]:
        frame = self.generator and self.generator.gi_frame  # type: ignore[attr-defined]
        return dict(frame.f_locals) if frame else self.last_variables

    def to_native(self) -> NoReturn:
        raise NotNative(self.obstacle)

    def saved(self) -> Any:
        if self.generator is not None:
            raise GraphError(f"once it has begun, this run cannot be copied or pickled: {self.obstacle}")

    def restore(self, saved: Any, natively: bool) -> None:
        if saved is not None:
            raise GraphError(f"this run cannot go on here: {self.obstacle}")
        if natively:
            self.to_native()

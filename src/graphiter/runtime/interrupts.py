"""Holds Ctrl-C back until a slice of steps ends, so that it never finds a step half done."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` wraps each handler in an enum, at ten times the cost
from typing import Any


class Interrupts:
    """While `held` is true, the first SIGINT waits for `release`. A second one goes through at once."""

    held = False
    waiting = False

    def __enter__(self) -> Interrupts:
        self.handler = _signal.getsignal(_signal.SIGINT)
        try:
            if callable(self.handler):
                _signal.signal(_signal.SIGINT, self.arrive)
        except ValueError:  # this is not the main thread, which alone is interrupted
            self.handler = None
        return self

    def __exit__(self, *_: object) -> None:
        if callable(self.handler):
            _signal.signal(_signal.SIGINT, self.handler)
        self.release()

    def arrive(self, number: int, frame: Any) -> None:
        self.waiting = self.held and not self.waiting
        if not self.waiting:
            self.handler(number, frame)

    def release(self) -> None:
        self.held = False
        if self.waiting:
            self.arrive(_signal.SIGINT, None)

"""Why native code leaves a statement to the interpreter. It raises no exceptions: the interpreter does, if need be."""

from __future__ import annotations

from enum import Enum


class Reason(Enum):
    INDEX = "an index outside its array"
    OVERFLOW = "an integer beyond 64 bits"
    ROUNDING = "an integer that a float would round"
    NARROW = "a number that its array cannot hold"
    DOMAIN = "a number outside the domain of an operation"
    NO_VALUE = "None, NOWHERE or a variable without a value, where it needs a value"
    SHARED = "a change to a store at the place of an iterator that is in use"
    MEMORY = "a store that cannot grow"
    PYTHON_ONLY = "a call of a function that only Python runs"
    RAISE = "an exception"

    @property
    def status(self) -> int:
        """What compiled functions return for it. Numba's own codes lie above -10, and stand for exceptions."""
        return -10 - list(Reason).index(self)

    @staticmethod
    def of(status: int) -> Reason | None:
        return None if not status else list(Reason)[-10 - status] if status <= -10 else Reason.RAISE

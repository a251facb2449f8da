"""What threads, executors and clusters need of the work that they share out."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

Exact = dict[tuple[int, int], Any]
"""By row and column, the distances that a float64 would round."""


class Filler(Protocol):
    """Computes rows of a matrix, in storage of its own. One thread uses it at a time."""

    @property
    def is_parallel(self) -> bool:
        """Whether fillers in further threads would help, and would be safe."""

    def fill(self, array: Any, start: int, go_on: Callable[[], bool], /) -> Exact:
        """Write the rows from `start` on into `array`. It gives up if `go_on`, which it asks now and then, is false."""


class Job(Protocol):
    """All that a worker needs to compute any rows of one matrix."""

    def packed(self) -> bytes:
        """The job as a pickle, for another process."""

    def filler(self) -> Filler:
        """A new filler."""

    def blocks(self, workers: int, steps: int, /) -> list[range]:
        """Runs of rows that take up to about `steps` each, and are enough to keep the workers busy to the end."""

    def compute(self, rows: range, /) -> tuple[Any, Exact]:
        """These rows, as an array. Threads may call it at the same time."""

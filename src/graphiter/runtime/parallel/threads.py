"""Fills a matrix in this process. Native searches release the GIL, so threads use all cores on one copy of a graph."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from graphiter.runtime.interrupts import Interrupts
from graphiter.runtime.parallel.protocols import Exact, Filler, Job

_BLOCK_STEPS = 1 << 21  # some tens of milliseconds


def fill_in_threads(job: Job, matrix: Any, workers: int, advance: Callable[[int], object]) -> Exact:
    """The calling thread begins alone, and starts the others once its run has turned native."""
    blocks = job.blocks(workers, _BLOCK_STEPS)
    pending, lock = iter(blocks), threading.Lock()
    exact: Exact = {}
    errors: list[BaseException] = []
    others: list[threading.Thread] = []

    def work(filler: Filler, go_on: Callable[[], bool]) -> None:
        while not errors:
            with lock:
                rows = next(pending, None)
            if rows is None:
                return
            found = filler.fill(matrix[rows.start : rows.stop], rows.start, go_on)
            with lock:
                exact.update(found)
                advance(0 if errors else len(rows))

    def assist() -> None:
        try:
            work(job.filler(), lambda: not errors)
        except BaseException as error:
            errors.append(error)

    def look_up() -> bool:
        if not others and first.is_parallel:
            with Interrupts() as interrupts:
                interrupts.held = True  # or Ctrl-C could fall between starting a thread and noting it
                for _ in range(min(workers, len(blocks)) - 1):
                    thread = threading.Thread(target=assist, name="graphiter")
                    thread.start()
                    others.append(thread)
        return not errors

    first = job.filler()
    try:
        work(first, look_up)
        for thread in others:
            thread.join()
    except BaseException as error:  # Ctrl-C too: no thread may write to the matrix after the call
        errors.append(error)
        for thread in others:
            thread.join()
        raise
    if errors:
        raise errors[0]
    return exact

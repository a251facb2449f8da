"""Puts a job on the workers of a Dask cluster."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any
from weakref import WeakSet

from distributed import WorkerPlugin, get_worker

from graphiter.runtime.parallel.protocols import Job

_WAITERS = 32


class _Holder(WorkerPlugin):  # type: ignore[misc]
    """The scheduler gives a plugin to each worker once, also to one that joins later or replaces one that died."""

    def __init__(self, packed: bytes) -> None:
        self.packed = packed

    def setup(self, worker: Any) -> None:
        self.job: Job = pickle.loads(self.packed)
        self.packed = b""


def _compute(name: str, rows: range) -> Any:
    return get_worker().plugins[name].job.compute(rows)


def threads_of(client: Any) -> int:
    return int(sum(client.nthreads().values()))


@contextmanager
def on_cluster(job: Job, client: Any) -> Iterator[Callable[[range], Any]]:
    """Gives the function that asks for rows. Afterwards the workers drop the job.

    Threads wait for the results, since Dask's own executor fails on one whose worker dies just after sending it.
    """
    name, holder = f"graphiter-{os.urandom(16).hex()}", _Holder(job.packed())
    tasks: WeakSet[Any] = WeakSet()  # a worker keeps a result for as long as its task is held
    waiters = ThreadPoolExecutor(_WAITERS)

    def submit(rows: range) -> Future[Any]:
        tasks.add(task := client.submit(_compute, name, rows, pure=False))
        return waiters.submit(task.result)

    try:
        client.register_plugin(holder, name=name)
        yield submit
    finally:
        waiters.shutdown(wait=False, cancel_futures=True)
        client.cancel(list(tasks))
        client.unregister_worker_plugin(name)

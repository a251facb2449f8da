"""Fills a matrix through a `concurrent.futures` executor or a Dask client."""

from __future__ import annotations

import os
import pickle
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from graphiter.core.errors import GraphError
from graphiter.runtime.parallel.protocols import Exact, Job

Submit = Callable[[range], "Future[Any]"]
"""Asks for rows. The result is that of `Job.compute`, or None if they must be asked for again."""

_BLOCK_STEPS = 1 << 23  # about a tenth of a second, beside which a message is cheap
_JOBS_KEPT = 2

_jobs: dict[str, Job] = {}  # in a worker process, the latest jobs by name
_loading = threading.Lock()


def fill_by_executor(
    job: Job, matrix: Any, executor: Any, workers: int | None, advance: Callable[[int], object]
) -> Exact:
    """Only a few blocks are under way at a time, so that a memory-mapped matrix may be larger than the memory."""
    channel: AbstractContextManager[Submit]
    width = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
    if hasattr(executor, "register_plugin"):
        from graphiter.runtime.parallel.cluster import on_cluster, threads_of

        channel, width = on_cluster(job, executor), max(threads_of(executor), 1)
    elif type(executor) is ThreadPoolExecutor:
        channel = nullcontext(lambda rows: executor.submit(job.compute, rows))
    elif hasattr(executor, "submit") and not isinstance(executor, type):
        channel = _in_processes(job, executor)
    else:
        raise GraphError(f"executor must be a concurrent.futures executor or a Dask client, not {executor!r:.80}")
    pending = deque(job.blocks(workers or width, _BLOCK_STEPS))
    running: dict[Future[Any], range] = {}
    exact: Exact = {}
    with channel as submit:
        try:
            while pending or running:
                while pending and len(running) < (workers or 3 * width):
                    rows = pending.popleft()
                    running[submit(rows)] = rows
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    rows, result = running.pop(future), future.result()
                    if result is None:
                        pending.appendleft(rows)
                    else:
                        matrix[rows.start : rows.stop] = result[0]
                        exact.update(result[1])
                        advance(len(rows))
        finally:
            for future in running:
                future.cancel()
    return exact


@contextmanager
def _in_processes(job: Job, executor: Any) -> Iterator[Submit]:
    """An executor cannot address its workers, so each fetches the job from a file when it first needs it.

    A worker on another machine finds no file and says so. Those rows are then asked for with the job attached.
    """
    packed, asked = job.packed(), set()
    with tempfile.TemporaryDirectory(prefix="graphiter-", ignore_cleanup_errors=True) as folder:
        file = Path(folder, os.urandom(16).hex())
        file.write_bytes(packed)

        def submit(rows: range) -> Future[Any]:
            future: Future[Any] = executor.submit(_compute, str(file), rows, packed if rows in asked else None)
            asked.add(rows)
            return future

        yield submit


def _compute(name: str, rows: range, packed: bytes | None) -> tuple[Any, Exact] | None:
    with _loading:
        if name not in _jobs:
            try:
                _jobs[name] = pickle.loads(packed or Path(name).read_bytes())
            except FileNotFoundError:
                if packed:
                    raise
                return None
        job = _jobs[name] = _jobs.pop(name)
        while len(_jobs) > _JOBS_KEPT:
            del _jobs[next(iter(_jobs))]
    return job.compute(rows)

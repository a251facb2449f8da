"""The distances from many sources to many targets (thesis, chapter 6): one Dijkstra search for each source.

Time O(s (n + m) log n) for s sources. Memory O(n) for each worker, besides the matrix.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.paths.matrix_job import Job
from graphiter.algorithms.paths.matrix_rows import Exact
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError
from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike, N, Values
from graphiter.graphs import dispatch
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.runtime.machine import parts_within
from graphiter.runtime.parallel.threads import fill_in_threads

if TYPE_CHECKING:
    from numpy.typing import NDArray

_COPY_FROM = 8  # searches to every node, beside which reading an object graph once into arrays is cheap


def distance_matrix(
    graph: GraphLike[N],
    sources: Iterable[N] | None = None,
    targets: Iterable[N] | None = None,
    weight: Values | None = None,
    *,
    workers: int | None = None,
    executor: Any = None,
    out: NDArray[Any] | None = None,
    progress: bool = False,
) -> NDArray[Any]:
    """An array with a row for each source and a column for each target, and infinity where there is no path.

    `sources` and `targets` default to `graph.nodes`, in that order. `workers` is the number of threads, by default
    one for each core. `executor` is a `concurrent.futures` executor or a Dask client, which does the work instead.
    `out` is an array of float64 or float32 to fill, such as a memory-mapped one. `progress` shows a bar.
    The result holds float64, or Python objects where that would round a distance.

    >>> distance_matrix({"a": {"b": 2}, "b": {"c": 3}}, sources=["a", "c"])
    array([[ 0.,  2.,  5.],
           [inf, inf,  0.]])
    """
    if workers is not None and not (hasattr(workers, "__index__") and workers >= 1):
        raise GraphError(f"workers must be a whole number of at least 1, or None for all cores, not {workers!r}")
    graph = dispatch.graph(graph)
    graph.refresh()
    length_reader(weight, graph)  # a wrong weight is refused here, before any worker meets it
    job = Job(graph, weight, _handles(graph, sources, "sources"), _handles(graph, targets, "targets"))
    shape = len(job.sources), len(job.targets)
    matrix = np.empty(shape) if out is None else _checked(out, shape)
    if shape[0] >= _COPY_FROM and shape[1] and (sources is None or targets is None):
        job = _in_arrays(job)
    with _bar(progress, shape[0]) as advance:
        if not matrix.size:
            exact: Exact = {}
        elif executor is None:
            exact = fill_in_threads(job, matrix, int(workers or _cores()), advance)
        else:
            from graphiter.runtime.parallel.executors import fill_by_executor

            exact = fill_by_executor(job, matrix, executor, workers, advance)
    if out is None:
        return _with_exact(matrix, exact) if exact else matrix
    if exact:
        (row, column), length = next(iter(exact.items()))
        raise GraphError(f"out cannot hold the distance {length!r} at [{row}, {column}] exactly: call without out")
    return out


def _handles(graph: Adapter, nodes: Iterable[N] | None, name: str) -> Sequence[Node]:
    """With repeats, since each has its row or column."""
    if nodes is None:
        handles = graph.handles()
        return handles if isinstance(handles, range) else as_list(handles)
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise GraphError(f"{name} takes a collection of nodes: for the one node {nodes!r} write [{nodes!r}]")
    return [graph.handle(node) for node in as_list(nodes)]


def _checked(out: Any, shape: tuple[int, int]) -> Any:
    if not isinstance(out, np.ndarray) or out.dtype not in (np.float64, np.float32) or not out.flags.writeable:
        raise GraphError("out must be a writable array of float64 or float32")
    if out.shape != shape:
        raise GraphError(f"out must have the shape {shape}, a row for each source, but it has {out.shape}")
    return np.asarray(out)


def _in_arrays(job: Job) -> Job:
    """The same job on a numbered copy of the graph, if it is an object graph whose lengths allow one."""
    if any(isinstance(part, ArrayAdapter) for part in parts_within([job.graph])):
        return job
    from graphiter.algorithms.paths.snapshot import snapshot

    copy = snapshot(job.graph, job.weight)
    if copy is None:
        return job
    graph, position = copy
    return Job(graph, None, [position[v] for v in job.sources], [position[v] for v in job.targets])


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _bar(shown: bool, total: int) -> Iterator[Callable[[int], object]]:
    """Gives the function that is told of finished rows."""
    if not shown:
        yield lambda rows: None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, unit="source") as bar:
        yield bar.update


def _with_exact(matrix: Any, exact: Exact) -> Any:
    """Whole numbers become ints, so that they can be added to fractions and decimals."""
    for cell in exact:
        matrix[cell] = 0
    objects = np.frompyfunc(lambda length: int(length) if length.is_integer() else length, 1, 1)(matrix)
    for cell, length in exact.items():
        objects[cell] = length
    return objects

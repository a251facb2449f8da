"""What every store offers besides the methods that loops call."""

from __future__ import annotations

from typing import Any

from graphiter.core.compilable import Native, Part
from graphiter.core.errors import GraphError, NotNative
from graphiter.core.handles import Edge, Node


class Store(Part):
    def export(self) -> Any:
        """The contents as new lists, tuples and arrays. Pickles hold these, so their layout is a file format."""
        raise NotImplementedError

    def load(self, exported: Any) -> None:
        """Take on what either form exported. The store is empty before."""
        raise NotImplementedError

    def clear(self) -> None:
        """Become empty, and keep the memory."""
        raise NotImplementedError

    def forget(self, nodes: Any) -> None:
        """`clear`, given an array that holds every node which the run has touched."""
        self.clear()

    def reserve(self, steps: int) -> int:
        """How many of these steps there is room for, at one entry each. It may replace the store's arrays."""
        return steps


class Stateless(Store):
    """A store whose contents lie elsewhere."""

    def export(self) -> Any:
        return None

    def load(self, exported: Any) -> None:
        pass

    def clear(self) -> None:
        pass

    def forget(self, nodes: Any) -> None:
        pass


class Dropped(Stateless, Native):
    """Stands in for a tree, a map or a sequence that nobody will read."""

    def link(self, w: Node, v: Node, e: Edge) -> None:
        pass

    def set(self, v: Node, value: Any) -> None:
        pass

    def set_if(self, wanted: bool, v: Node, value: Any) -> None:
        pass

    def append(self, v: Node) -> None:
        pass


class Composite(Store, Native):
    """A store made of the stores that `fields` names, so that one text serves both forms."""

    def export(self) -> Any:
        return [getattr(self, name).export() for name in self.fields]

    def load(self, exported: Any) -> None:
        for name, contents in zip(self.fields, exported, strict=True):
            getattr(self, name).load(contents)

    def clear(self) -> None:
        for name in self.fields:
            getattr(self, name).clear()

    def reserve(self, steps: int) -> int:
        for name in self.fields:
            steps = getattr(self, name).reserve(steps)
        return steps


def exactly(values: Any, dtype: Any) -> Any:
    """The values as an array of this type, which must hold them exactly."""
    import numpy as np

    try:
        array = np.asarray(values, dtype)
        if getattr(values, "dtype", None) == array.dtype or array.tolist() == list(values):
            return array
    except (OverflowError, TypeError, ValueError):
        pass
    raise NotNative(f"the run holds numbers that do not fit into {np.dtype(dtype)}")


def positions(handles: Any, size: int) -> Any:
    """The handles as an array of indices, which must lie below `size`."""
    import numpy as np

    listed = isinstance(handles, list)
    least, greatest = (min, max) if listed else (np.min, np.max)
    if len(handles) and not 0 <= least(handles) <= greatest(handles) < size:
        raise NotNative("the run has met a node outside the graph")
    return np.array(handles, np.intp) if listed else handles


def is_one(handles: Any, size: int) -> bool:
    """Whether this is a list of one valid handle, as at the start of most runs: NumPy is slow to load so little."""
    return type(handles) is list and len(handles) == 1 and 0 <= handles[0] < size


def require(container: Any, methods: tuple[str, ...]) -> None:
    missing = [name for name in (*methods, "__len__") if not hasattr(container, name)]
    if missing:
        raise GraphError(
            f"the search needs {', '.join(missing)} of its container, which {type(container).__name__} lacks"
        )

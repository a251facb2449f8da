"""The names under which pickles hold graphiter's classes. A name that has been released never changes or goes."""

from __future__ import annotations

from typing import TypeVar

C = TypeVar("C", bound=type)

CLASSES = {
    "Euclidean": "accessors.geometry",
    "GreatCircle": "accessors.geometry",
    "Bounded": "accessors.item_accessors",
    "Checked": "accessors.item_accessors",
    "Fixed": "accessors.item_accessors",
    "Handler": "accessors.item_accessors",
    "Item": "accessors.item_accessors",
    "Member": "accessors.item_accessors",
    "Method": "accessors.item_accessors",
    "Calc": "accessors.selectors",
    "OnEdge": "accessors.selectors",
    "OnSource": "accessors.selectors",
    "OnTarget": "accessors.selectors",
    "ConnectedComponents": "algorithms.components.connected",
    "JoinedComponents": "algorithms.components.joined",
    "Components": "algorithms.components.results",
    "StrongComponents": "algorithms.components.strong",
    "TwoPhases": "algorithms.components.strong",
    "BipartiteMatching": "algorithms.matching.bipartite",
    "MaximumMatching": "algorithms.matching.general",
    "Matching": "algorithms.matching.results",
    "MatrixMatching": "algorithms.matching.results",
    "TwoSidedMatching": "algorithms.matching.results",
    "AStar": "algorithms.paths.astar",
    "BidirectionalDijkstra": "algorithms.paths.bidirectional",
    "Dijkstra": "algorithms.paths.dijkstra",
    "DistancesOnly": "algorithms.paths.dijkstra:_DistancesOnly",
    "MatrixJob": "algorithms.paths.matrix_job:Job",
    "Distances": "algorithms.paths.distances",
    "Path": "algorithms.path",
    "BFS": "algorithms.traversal.bfs",
    "StackSearch": "algorithms.traversal.bfs",
    "DFS": "algorithms.traversal.dfs",
    "Order": "algorithms.order",
    "TopologicalSort": "algorithms.ordering.topological_sort",
    "Definition": "algorithms.authored.run",
    "Run": "algorithms.authored.run",
    "EdgeValues": "algorithms.authored.outward",
    "NodeValues": "algorithms.authored.outward",
    "Cursor": "core.cursors",
    "LiveCursor": "core.slot_iterator",
    "Labels": "core.labels",
    "Listed": "core.labels",
    "Numbered": "core.labels",
    "TsplibPoints": "formats.tsplib:Points",
    "Biadjacency": "graphs.biadjacency",
    "RowsAndColumns": "graphs.biadjacency",
    "Compact": "graphs.compact",
    "IndexedCompact": "graphs.compact",
    "Complete": "graphs.complete",
    "Dense": "graphs.dense",
    "DictOfDicts": "graphs.dicts",
    "DictOfLists": "graphs.dicts",
    "GridIndices": "graphs.grid_steps:Indices",
    "LayeredGridIndices": "graphs.grid_steps:LayeredIndices",
    "Grid": "graphs.grids",
    "RoundCorners": "graphs.grids",
    "Igraph": "graphs.igraph",
    "IgraphIds": "graphs.igraph:_Ids",
    "Implicit": "graphs.implicit",
    "Graph": "graphs.multigraph",
    "MultiNetworkX": "graphs.networkx",
    "NetworkX": "graphs.networkx",
    "Ascending": "graphs.node_numbering",
    "Named": "graphs.node_numbering",
    "Rustworkx": "graphs.rustworkx",
    "Csr": "graphs.sparse",
    "IndexedSparse": "graphs.sparse:Indexed",
    "Sql": "graphs.sql",
    "SqlRow": "graphs.sql:Row",
    "SqlValues": "graphs.sql:_Values",
    "Symmetric": "graphs.symmetric",
    "InIterator": "iterators.adjacency",
    "OutIterator": "iterators.adjacency",
    "IteratorLayer": "iterators.layers:Layer",
    "EdgeIterator": "iterators.nodes_and_edges",
    "NodeIterator": "iterators.nodes_and_edges",
    "Reference": "runtime.snapshots",
    "UnionFind": "runtime.stores.groups",
    "Heap": "runtime.stores.heap",
    "EdgeMap": "runtime.stores.maps",
    "NodeMap": "runtime.stores.maps",
    "NodeSet": "runtime.stores.maps",
    "Deque": "runtime.stores.tables",
    "Stack": "runtime.stores.tables",
    "Table": "runtime.stores.tables",
    "EdgeKey": "views.edge_keys",
    "EdgeNaming": "views.edge_keys:Naming",
    "SiftedCursor": "views.sifted_cursor",
    "HandleView": "views.handle_view",
    "ContractedGraph": "views.contraction.graph",
    "ContractedInAlgorithm": "views.contraction.graph:_InAlgorithm",
    "Filtered": "views.filtering",
    "CountingObserver": "views.observing",
    "Observed": "views.observing",
    "Reversed": "views.reversal",
    "SafeGraph": "views.safe",
    "Undirected": "views.undirection",
}
"""For each `Persistent` class, by its stable name: its module, or "module:Class" if the class is called otherwise."""


def top_level(cls: C) -> C:
    """Have pickles and tracebacks call a class `graphiter.<name>`, which the top package must then offer.

    It is for classes that Python's own pickling names. Doctest and `inspect.getsource` no longer find such a class.
    """
    cls.__module__ = "graphiter"
    return cls


def hidden_top_level(cls: C) -> C:
    """The same for a class that users meet but do not name: pickles call it `graphiter._<name>`."""
    cls.__qualname__ = f"_{cls.__name__}"
    return top_level(cls)

"""Reads the pickles of 0.1.0, which call `restore` and `restore_function` as members of `graphiter.persistence`."""

from __future__ import annotations

from typing import Any

from graphiter.core.errors import FormatError
from graphiter.core.persistence import _restore_function, check_version, class_named
from graphiter.migration.runs import converted, is_run

STABLE_NAMES = {
    "accessors.basic:Calc": "Calc",
    "accessors.basic:OnEdge": "OnEdge",
    "accessors.basic:OnSource": "OnSource",
    "accessors.basic:OnTarget": "OnTarget",
    "accessors.geometry:Euclidean": "Euclidean",
    "accessors.geometry:GreatCircle": "GreatCircle",
    "accessors.kinds:Bounded": "Bounded",
    "accessors.kinds:Checked": "Checked",
    "accessors.kinds:Fixed": "Fixed",
    "accessors.kinds:Handler": "Handler",
    "accessors.kinds:Item": "Item",
    "accessors.kinds:Member": "Member",
    "accessors.kinds:Method": "Method",
    "algorithms.astar:AStar": "AStar",
    "algorithms.bfs:BFS": "BFS",
    "algorithms.bfs:StackSearch": "StackSearch",
    "algorithms.bidirectional:BidirectionalDijkstra": "BidirectionalDijkstra",
    "algorithms.bipartite_matching:BipartiteMatching": "BipartiteMatching",
    "algorithms.connected_components:ConnectedComponents": "ConnectedComponents",
    "algorithms.dfs:DFS": "DFS",
    "algorithms.dijkstra:Dijkstra": "Dijkstra",
    "algorithms.dijkstra:_DistancesOnly": "DistancesOnly",
    "algorithms.joined_components:JoinedComponents": "JoinedComponents",
    "algorithms.maximum_matching:MaximumMatching": "MaximumMatching",
    "algorithms.strong_components:StrongComponents": "StrongComponents",
    "algorithms.topological_sort:TopologicalSort": "TopologicalSort",
    "algorithms.two_phases:TwoPhases": "TwoPhases",
    "contraction.graph:ContractedGraph": "ContractedGraph",
    "contraction.graph:ContractedObjectGraph": "ContractedGraph",
    "formats.tsplib:Points": "TsplibPoints",
    "graphs.biadjacency:Biadjacency": "Biadjacency",
    "graphs.biadjacency:RowsAndColumns": "RowsAndColumns",
    "graphs.compact:Compact": "Compact",
    "graphs.compact:IndexedCompact": "IndexedCompact",
    "graphs.complete:Complete": "Complete",
    "graphs.dense:Dense": "Dense",
    "graphs.dicts:DictOfDicts": "DictOfDicts",
    "graphs.dicts:DictOfLists": "DictOfLists",
    "graphs.grid_steps:Indices": "GridIndices",
    "graphs.grid_steps:LayeredIndices": "LayeredGridIndices",
    "graphs.grids:Grid": "Grid",
    "graphs.grids:RoundCorners": "RoundCorners",
    "graphs.igraph:Igraph": "Igraph",
    "graphs.igraph:_Ids": "IgraphIds",
    "graphs.implicit:Implicit": "Implicit",
    "graphs.mutable:Graph": "Graph",
    "graphs.networkx:MultiNetworkX": "MultiNetworkX",
    "graphs.networkx:NetworkX": "NetworkX",
    "graphs.numbering:Ascending": "Ascending",
    "graphs.numbering:Named": "Named",
    "graphs.rustworkx:Rustworkx": "Rustworkx",
    "graphs.sparse:Csr": "Csr",
    "graphs.sparse:Indexed": "IndexedSparse",
    "graphs.sql:Row": "SqlRow",
    "graphs.sql:Sql": "Sql",
    "graphs.sql:_Values": "SqlValues",
    "labels:Labels": "Labels",
    "labels:Listed": "Listed",
    "labels:Numbered": "Numbered",
    "parallel.job:Job": "MatrixJob",
    "results.matchings:Matching": "Matching",
    "results.matchings:MatrixMatching": "MatrixMatching",
    "results.matchings:TwoSidedMatching": "TwoSidedMatching",
    "results.orders:Components": "Components",
    "results.orders:Order": "Order",
    "results.paths:Distances": "Distances",
    "results.paths:Path": "Path",
    "views.filtering:Filtered": "Filtered",
    "views.observing:CountingObserver": "CountingObserver",
    "views.observing:Observed": "Observed",
    "views.reversal:Reversed": "Reversed",
    "views.safe:SafeGraph": "SafeGraph",
    "views.symmetric:Symmetric": "Symmetric",
    "views.undirection:Undirected": "Undirected",
    "views.undirection:UndirectedObjects": "Undirected",
}
"""Every class that format 1 names, with its name in `core.stable_names`."""


def restore(version: int, name: Any, *saved: Any) -> Any:
    """`name` is "module:Class", or a user's class itself."""
    check_version(version)
    if isinstance(name, str) and name not in STABLE_NAMES:
        raise FormatError(f"this pickle holds a {name!r}, which is no class of format 1")
    cls = class_named(STABLE_NAMES[name]) if isinstance(name, str) else name
    return cls._restored(*(converted(cls, *saved) if is_run(cls) else saved))


restore_function = _restore_function

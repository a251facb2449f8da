"""Stand-ins for the modules of 0.1.0 that have moved, since its pickles name classes and functions by module.

The finder in `graphiter/__init__.py` asks here for any module of graphiter that does not exist.
"""

from __future__ import annotations

import importlib
from functools import partial
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

PACKAGES = ("contraction", "engine", "native", "native.compiler", "parallel", "queues", "results", "state")

MODULES = {
    "accessors.basic": "accessors.selectors",
    "accessors.indirect": "accessors.item_readers",
    "accessors.kinds": "accessors.item_accessors",
    "algorithms.alternating_tree": "algorithms.matching.alternating_tree",
    "algorithms.astar": "algorithms.paths.astar",
    "algorithms.augmenting": "algorithms.matching.augmenting",
    "algorithms.base": "algorithms.algorithm",
    "algorithms.bfs": "algorithms.traversal.bfs",
    "algorithms.bidirectional": "algorithms.paths.bidirectional",
    "algorithms.bipartite_matching": "algorithms.matching.bipartite",
    "algorithms.blossoms": "algorithms.matching.blossoms",
    "algorithms.connected_components": "algorithms.components.connected",
    "algorithms.dfs": "algorithms.traversal.dfs",
    "algorithms.dijkstra": "algorithms.paths.dijkstra",
    "algorithms.distance_matrix": "algorithms.paths.distance_matrix",
    "algorithms.greedy_matching": "algorithms.matching.greedy",
    "algorithms.greedy_rows": "algorithms.matching.greedy_rows",
    "algorithms.joined_components": "algorithms.components.joined",
    "algorithms.length_check": "algorithms.paths.length_check",
    "algorithms.lengths": "algorithms.paths.lengths",
    "algorithms.matrix_rows": "algorithms.paths.matrix_rows",
    "algorithms.maximum_matching": "algorithms.matching.general",
    "algorithms.partition": "algorithms.components.partition",
    "algorithms.path_search": "algorithms.paths.path_search",
    "algorithms.shortest_path": "algorithms.paths.shortest_path",
    "algorithms.sides": "algorithms.matching.two_colouring",
    "algorithms.strong_components": "algorithms.components.strong",
    "algorithms.topological_sort": "algorithms.ordering.topological_sort",
    "algorithms.two_phases": "algorithms.components.strong",
    "animation.lines": "animation.queues",
    "animation.narrators.base": "animation.narrators.narrator",
    "animation.packing": "animation.html",
    "animation.places": "animation.node_positions",
    "buffers": "core.buffers",
    "cli.europe": "cli.demo_map",
    "cli.job": "cli.loaded_graph",
    "contraction.contractors": "views.contraction.contractors",
    "contraction.graph": "views.contraction.graph",
    "contraction.merging": "views.contraction.merging",
    "contraction.realisations": "runtime.stores.groups",
    "dispatch": "graphs.dispatch",
    "engine.driver": "runtime.driver",
    "engine.interrupts": "runtime.interrupts",
    "errors": "core.errors",
    "formats.atomic": "formats.atomic_write",
    "formats.cells": "formats.text_cells",
    "formats.draft": "formats.parser_interface",
    "formats.headers": "formats.table_headers",
    "formats.lookalikes": "formats.other_layouts",
    "formats.mapped": "formats.graphiter_format",
    "formats.name_table": "formats.name_numbering",
    "formats.naming": "formats.node_names",
    "formats.node_table": "formats.node_attributes",
    "formats.records": "formats.attribute_records",
    "formats.source": "formats.input_file",
    "formats.table": "formats.text_table",
    "formats.tagged": "formats.json_values",
    "formats.values": "formats.column_types",
    "formats.writers.mapped": "formats.writers.graphiter_format",
    "graphs.chains": "graphs.linked_lists",
    "graphs.frames": "graphs.data_frames",
    "graphs.in_edges": "core.protocols",
    "graphs.indexing": "graphs.row_index",
    "graphs.mutable": "graphs.multigraph",
    "graphs.mutation": "graphs.editing",
    "graphs.numbering": "graphs.node_numbering",
    "graphs.snapshot": "algorithms.paths.snapshot",
    "graphs.tables": "graphs.edge_tables",
    "iterators.base": "iterators.graph_iterator",
    "iterators.linear": "iterators.nodes_and_edges",
    "iterators.tape": "iterators.seekable",
    "iterators.tracks": "iterators.sequences",
    "labels": "core.labels",
    "listings": "core.graph_collections",
    "native.bytecode": "runtime.native.bytecode",
    "native.cache": "runtime.native.cache",
    "native.call": "runtime.native.call",
    "native.captures": "runtime.native.captures",
    "native.compiler.buffers": "runtime.native.compiler.buffers",
    "native.compiler.entry": "runtime.native.compiler.entry",
    "native.compiler.functions": "runtime.native.compiler.functions",
    "native.compiler.primitives": "runtime.native.compiler.primitives",
    "native.compiler.rewriting": "runtime.native.compiler.rewriting",
    "native.compiler.structs": "runtime.native.compiler.structs",
    "native.fingerprint": "runtime.native.fingerprint",
    "native.layout": "runtime.native.layout",
    "native.loader": "runtime.native.loader",
    "native.widening": "runtime.native.widening",
    "nx_backend.trees": "nx_backend.search_trees",
    "parallel.cluster": "runtime.parallel.cluster",
    "parallel.executors": "runtime.parallel.executors",
    "parallel.job": "algorithms.paths.matrix_job",
    "parallel.threads": "runtime.parallel.threads",
    "parts": "core.compilable",
    "persistence": "migration.format_1",
    "primitives": "core.primitives",
    "protocols": "core.protocols",
    "queues.buckets": "runtime.stores.buckets",
    "queues.heap": "runtime.stores.heap",
    "results.matchings": "algorithms.matching.results",
    "results.orders": "algorithms.order",
    "results.paths": "algorithms.paths.distances",
    "state.frontiers": "runtime.stores.frontiers",
    "state.maps": "runtime.stores.maps",
    "state.storage": "algorithms.budget_loops.storage",
    "state.store": "runtime.stores.store",
    "views.ends": "views.edge_ends",
    "views.symmetric": "graphs.symmetric",
    "views.view": "graphs.wrapper",
    "walk": "core.slot_iterator",
}
"""For each old module, where its names live now. Those that held only parts of the old engine have none."""

NAMES = {
    "graphs.in_edges:_Lists": "core.protocols:InEdgeLists",
    "parts:HOLE": "core.handles:HOLE",
    "parts:NOWHERE": "core.handles:NOWHERE",
    "persistence:Persistent": "core.persistence:Persistent",
    "persistence:portable": "core.persistence:portable",
    "protocols:ArrayAdapter": "graphs.array_adapter:ArrayAdapter",
    "results.orders:Components": "algorithms.components.results:Components",
    "results.paths:Path": "algorithms.path:Path",
}
"""The exceptions: names that went elsewhere, or were changed."""


def spec_of(name: str) -> ModuleSpec | None:
    old = name.removeprefix("graphiter.")
    return ModuleSpec(name, _StandIn(), is_package=old in PACKAGES) if old in MODULES or old in PACKAGES else None


class _StandIn(Loader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_find, module.__name__.removeprefix("graphiter."))


def _find(old: str, name: str) -> Any:
    if old not in MODULES or name.startswith("__"):
        raise AttributeError(f"module 'graphiter.{old}' has no attribute {name!r}")
    module, _, name = NAMES.get(f"{old}:{name}", f"{MODULES[old]}:{name}").partition(":")
    return getattr(importlib.import_module(f"graphiter.{module}"), name)

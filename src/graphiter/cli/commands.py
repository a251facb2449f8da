"""One function for each command that works on a file."""

from __future__ import annotations

import math
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, cast

import graphiter as gi
from graphiter.cli.arguments import ALGORITHMS
from graphiter.cli.loaded_graph import Job, find_attribute
from graphiter.cli.output import counted, print_columns, print_csv, print_json, print_lines, save_page, say, shown
from graphiter.cli.progress import progress
from graphiter.core.errors import GraphError, NoPath
from graphiter.core.protocols import Adapter
from graphiter.graphs.compact import Columns, Compact, compact

_MATRIX_CELLS = 100_000_000


def _print_rows(job: Job, header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    (print_csv if job.arguments.style == "csv" else print_columns)(chain([header], rows))


def _in_arrays(graph: Adapter) -> Compact:
    return graph if isinstance(graph, Compact) else cast(Compact, gi.freeze(graph))


def info(arguments: Namespace) -> None:
    job = Job(arguments)
    graph = job.graph
    columns = graph.columns if isinstance(graph, Compact) else None
    of_nodes, of_edges = (
        ({name: _kind(group[name]) for name in group} for group in (columns.of_nodes, columns.of_edges))
        if columns
        else (dict.fromkeys(names, "number") for names in graph.attribute_names())
    )
    weight = (columns.length or ("weight" if "weight" in of_edges else None)) if columns else None
    is_doubled = graph.directed and not job.is_directed
    counts = {"nodes": len(graph.nodes), "edges": len(graph.edges) // (2 if is_doubled else 1)}
    if arguments.style == "json":
        print_json(counts | job.facts | {"weight": weight, "node_attributes": of_nodes, "edge_attributes": of_edges})
        return
    rows: list[tuple[str, Any]] = [*counts.items(), ("direction", job.direction()), ("format", job.layout())]
    rows += [("weight", weight)] if weight else []
    for title, kinds in ("node attributes", of_nodes), ("edge attributes", of_edges):
        rows += [(title, ", ".join(f"{name} ({kind})" for name, kind in kinds.items()))] if kinds else []
    (print_csv if arguments.style == "csv" else print_columns)(
        zip(*rows, strict=True) if arguments.style == "csv" else rows
    )


def _kind(column: Any) -> str:
    kind = {"b": "boolean", "i": "integer", "u": "integer", "f": "number"}.get(column.dtype.kind)
    return kind or ("text" if all(isinstance(value, str | None) for value in column) else "mixed")


def path(arguments: Namespace) -> None:
    job = Job(arguments)
    graph, (source, target) = job.graph, job.nodes([arguments.source, arguments.target])
    weight = job.weight()
    if weight is None and graph.heuristic():
        search, goal = job.start(gi.AStar, source, target), {}
    else:
        search, goal = job.start(gi.Dijkstra, source, weight), {"targets": [target]}
    with job.watching(search):
        search.run(**goal)
    try:
        found = search.path(target)
    except NoPath as error:
        raise NoPath(f"{error}{' along the direction of the edges (see --undirected)' * job.is_directed}") from None
    if arguments.style == "json":
        print_json({"nodes": found.nodes, "length": found.length, **job.facts, "engine": search.engine})
    elif arguments.style == "csv":
        print_csv([("node", "distance"), *((node, search.distances[node]) for node in found.nodes)])
    else:
        hops = counted(len(found.nodes) - 1, "edge")
        print_lines([" -> ".join(map(shown, found.nodes)), f"length {shown(found.length)} ({hops})"])


def distances(arguments: Namespace) -> None:
    job = Job(arguments)
    sources = job.nodes(arguments.sources)
    search = job.start(gi.Dijkstra, sources=sources, weight=job.weight())
    with job.watching(search):
        found = search.run(limit=arguments.limit).distances
    if arguments.style == "json":
        print_json({"sources": sources, "nodes": list(found), "distances": list(found.values()), **job.facts})
    else:
        say(f"reached {len(found):,} of {counted(len(job.graph.nodes), 'node')}")
        _print_rows(job, ("node", "distance"), found.items())


def matrix(arguments: Namespace) -> None:
    job = Job(arguments)
    sources, targets = (job.nodes(words) if words else None for words in (arguments.sources, arguments.targets))
    height, width = (len(job.graph.nodes if nodes is None else nodes) for nodes in (sources, targets))
    if height * width > _MATRIX_CELLS:
        raise GraphError(
            f"a table of {height:,} by {width:,} has more cells than the limit of {_MATRIX_CELLS:,}: "
            "choose its rows with --sources and its columns with --targets"
        )
    table = gi.distance_matrix(
        job.graph, sources, targets, job.weight(), workers=arguments.workers, progress=sys.stderr.isatty()
    )
    sources, targets = sources or list(job.graph.nodes), targets or list(job.graph.nodes)
    unreached = "-" if arguments.style == "text" else None
    rows = ([unreached if cell == math.inf else _whole(cell) for cell in row.tolist()] for row in table)
    if arguments.style == "json":
        print_json({"sources": sources, "targets": targets, "distances": list(rows), **job.facts})
    else:
        _print_rows(job, ["source", *targets], ([node, *row] for node, row in zip(sources, rows, strict=True)))


def _whole(length: Any) -> Any:
    return int(length) if isinstance(length, float) and length.is_integer() and length <= 2**53 else length


def order(arguments: Namespace) -> None:
    kind = arguments.kind
    if kind == "bfs" and not arguments.sources:
        raise GraphError("a breadth-first order needs a node to start from: graphiter order FILE bfs SOURCE")
    if kind == "topological" and arguments.sources:
        raise GraphError("a topological order covers the whole graph, and takes no node to start from")
    job = Job(arguments)
    algorithm = gi.BFS if kind == "bfs" else gi.DFS if kind == "dfs" else gi.TopologicalSort
    nodes = job.finish(algorithm, **{"sources": job.nodes(arguments.sources)} if arguments.sources else {}).order
    if arguments.style == "json":
        print_json({"nodes": list(nodes), **job.facts})
    elif arguments.style == "csv":
        print_csv(chain([("node",)], zip(nodes)))
    else:
        print_lines(map(shown, nodes))


def components(arguments: Namespace) -> None:
    job = Job(arguments)
    found = job.finish(gi.StrongComponents if arguments.strong else gi.ConnectedComponents).components
    groups: list[list[Any]] = [[] for _ in range(len(found))]
    for node in job.graph.nodes:  # a set's order would differ from run to run
        groups[found.of(node)].append(node)
    groups.sort(key=len, reverse=True)
    if arguments.style == "json":
        print_json({"count": len(groups), "components": groups, "strong": arguments.strong, **job.facts})
    elif arguments.style == "csv":
        print_csv(chain([("node", "component")], ((node, at) for at, group in enumerate(groups, 1) for node in group)))
    else:
        title = counted(len(groups), f"{'strongly ' * arguments.strong}connected component")
        print_lines(chain([title], (f"{counted(len(each), 'node')}: {', '.join(map(shown, each))}" for each in groups)))


def match(arguments: Namespace) -> None:
    job = Job(arguments)
    if not arguments.bipartite:
        pairs = list(job.finish(gi.MaximumMatching).matching)
    elif job.is_directed or _is_square_matrix(job):
        sides = "the matrix's rows with its columns" if _is_square_matrix(job) else "sources with targets"
        say(f"pairing {sides}, so a node can be in two pairs")
        pairs = _sources_with_targets(job, _in_arrays(job.graph))
    else:
        say("pairing the two sides of an undirected graph")
        if arguments.directed is None and job.facts["format"] in ("csv", "graphml", "graphiter"):  # as from convert
            say("if this was a symmetric matrix, convert it with --directed to keep its rows and columns apart")
        pairs = list(job.finish(gi.BipartiteMatching).matching)
    if arguments.style == "json":
        print_json({"count": len(pairs), "pairs": pairs, **job.facts})
    elif arguments.style == "csv":
        print_csv([("node", "mate"), *pairs])
    else:
        print_lines([counted(len(pairs), "pair")])
        print_columns(pairs)


def _is_square_matrix(job: Job) -> bool:
    return job.facts["format"] == "mtx" and "mode" not in job.graph.attribute_names()[0]


def _sources_with_targets(job: Job, graph: Compact) -> list[tuple[Any, Any]]:
    """Each node is there twice: as a source at its own position, and as a target `size` further on."""
    size, label, (sources, targets, _) = graph.size, graph.labels.label, graph.slot_arrays()
    run = gi.BipartiteMatching(compact(2 * size, sources, targets.astype("int64") + size, Columns(directed=False)))
    with job.watching(run):
        return [(label(v), label(w - size)) for v, w in sorted(map(sorted, run.run().matching))]


def convert(arguments: Namespace) -> None:
    from graphiter.formats.writing import output_format

    output, format = arguments.output, arguments.output_format or ("csv" if arguments.output == "-" else None)
    format, _ = output_format(output, format)  # a wrong name is refused before the long read
    if output == "-" and format == "graphiter" and sys.stdout.isatty():
        raise GraphError("the native format is not text: name a file, or send standard output to one")
    job = Job(arguments)
    with progress("writing", "", None):
        graph = _in_arrays(job.graph if job.is_directed else gi.undirected(job.graph))
        gi.write(graph, output, format)
    place = "standard output" if output == "-" else output
    say(f"wrote {counted(len(graph.nodes), 'node')} and {counted(len(graph.edges), 'edge')} to {place} as {format}")


def animate(arguments: Namespace) -> None:
    name, ends = arguments.algorithm, [word for word in (arguments.source, arguments.target) if word is not None]
    class_name, least, most = ALGORITHMS[name]
    if not least <= len(ends) <= most:
        usage = [word if at < least else f"[{word}]" for at, word in enumerate(["SOURCE", "TARGET"][:most])]
        raise GraphError(f"the command is: graphiter animate {' '.join(['FILE', name, *usage])}")
    has_lengths = name in ("dijkstra", "astar", "bidirectional")
    if arguments.weight is not None and not has_lengths:
        raise GraphError(f"{name} reads no lengths: leave out --weight, or use dijkstra")
    job = Job(arguments)
    graph, nodes, names = job.graph, job.nodes(ends), job.graph.attribute_names()[0]
    positions = arguments.positions and tuple(find_attribute(word, names, "nodes") for word in arguments.positions)
    labels = arguments.labels and find_attribute(arguments.labels, names, "nodes")
    options: dict[str, Any] = {"weight": job.weight()} if has_lengths else {}
    if name == "astar" and (options["weight"] is not None or not graph.heuristic()):
        raise GraphError(
            "astar needs estimates of the distances, which only a map has for its own lengths: use dijkstra"
        )
    goal = {"target": nodes.pop()} if len(nodes) == 2 > least else {}
    run = getattr(gi, class_name)(graph, *nodes, **options)
    with progress("recording", "", None):
        page = gi.animate(run, positions, labels=labels, steps=arguments.steps, **goal)
    save_page(page, arguments.output)

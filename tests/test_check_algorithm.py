"""`check_algorithm` passes every built-in algorithm, and names what a broken one breaks."""

import inspect
import itertools
import threading

import networkx as nx
import pytest
from support import as_csr
from textbook import bellman_ford, kruskal

import graphiter as gi
from graphiter.core.primitives import is_plain
from graphiter.extend import NOWHERE, Adapter, Algorithm, Node, NodeSet, algorithm
from graphiter.testing import BrokenInvariant, check_algorithm

EDGES = [(0, 1, 4), (0, 2, 1), (2, 1, 2), (1, 3, 5), (2, 3, 8), (3, 4, 3), (4, 5, 1), (6, 5, 2), (6, 7, 2)]
ACYCLIC, CYCLIC = as_csr(8, EDGES), as_csr(8, [*EDGES, (4, 2, 1)])
TWO_SIDED = as_csr(8, [(0, 4, 1), (0, 5, 1), (1, 4, 1), (2, 5, 1), (2, 6, 1), (3, 6, 1)])
ROADS = {"a": {"b": {"km": 2}, "c": {"km": 9}}, "b": {"c": {"km": 3}}, "c": {"d": {"km": 1}}, "d": {}}

PUBLIC = [getattr(gi, name) for name in gi.__all__]
BUILT_IN = [each for each in PUBLIC if inspect.isclass(each) and issubclass(each, Algorithm)]
BUILT_IN += [each for each in PUBLIC if isinstance(each, type(kruskal))]
USUAL = {"source": 0, "target": 5, "greedy": False}
"""The arguments for an algorithm that has these parameters. One that needs others gets a line in `SPECIAL`."""
SPECIAL = {"TopologicalSort": {"graph": ACYCLIC}, "BipartiteMatching": {"graph": TWO_SIDED}}


@pytest.mark.parametrize("built_in", BUILT_IN, ids=lambda each: each.__name__)
def test_every_built_in_algorithm_passes(built_in):
    parameters = inspect.signature(built_in.__init__ if inspect.isclass(built_in) else built_in).parameters
    arguments = {name: value for name, value in USUAL.items() if name in parameters}
    arguments |= {"graph": CYCLIC} | SPECIAL.get(built_in.__name__, {})
    assert built_in(**arguments).step().kind != "finished"
    check_algorithm(built_in, **arguments)


def test_built_in_algorithms_with_options():
    check_algorithm(gi.StrongComponents, CYCLIC, dfs=gi.DFS)
    check_algorithm(gi.TopologicalSort, CYCLIC)
    check_algorithm(gi.Dijkstra, ROADS, sources=iter("ab"), weight=lambda u, v, edge: edge["km"], native=False)
    check_algorithm(lambda engine: gi.BFS(CYCLIC, 0, engine=engine))


def test_generators_pass_on_a_graph_that_it_must_freeze():
    check_algorithm(bellman_ford, ROADS, "a", "km")
    check_algorithm(kruskal, nx.karate_club_graph(), weight="weight")


@algorithm
def mark_all(graph: Adapter, marks: NodeSet):
    for v in graph.handles():
        if v not in marks:
            marks.add(v)
            yield "marked", v


def test_each_run_gets_its_own_copy_of_the_callers_storage():
    marks, distance = {"b"}, {}
    check_algorithm(mark_all, ROADS, marks, native=False)
    check_algorithm(gi.Dijkstra, ROADS, "a", "km", distance=distance, native=False)
    check_algorithm(gi.BFS, ROADS, "a", marks=marks, native=False)
    assert (marks, distance) == ({"b"}, {})


def test_nodes_that_compare_by_identity():
    a, b, c = map(Town, "abc")
    check_algorithm(bellman_ford, {a: {b: 1, c: 5}, b: {c: 1}, c: {}}, a, None, native=False)


class Town:
    def __init__(self, name):
        self.name = name


def test_a_long_run_is_copied_at_a_bounded_sample_of_its_steps():
    copies = []

    class Counting(gi.BFS):
        def copy(self, **engine):
            copies.append(self._steps)
            return super().copy(**engine)

        def __reduce_ex__(self, protocol):
            return gi.BFS._restored, self._saved()

    check_algorithm(Counting, nx.path_graph(30), 0, native=False)
    assert set(copies) == set(range(31))
    copies.clear()
    check_algorithm(Counting, nx.path_graph(500), 0, native=False)
    assert len(copies) < 30 and {0, 1, 500} < set(copies)


def broken(invariant, reason, *arguments, **keywords):
    with pytest.raises(BrokenInvariant, match=f"breaks the invariant '{invariant}'.*: .*{reason}") as caught:
        check_algorithm(*arguments, **keywords)
    assert caught.value.invariant == invariant


TICKETS = itertools.count()


@algorithm
def draw_tickets(graph: Adapter):
    for v in graph.handles():
        ticket = next(TICKETS)
        yield "drawn", v
    return ticket


def test_a_generator_that_reads_a_counter_outside_itself():
    broken("repeatable", r"at the end, state.ticket is \d+, but single interpreted steps give", draw_tickets, ROADS)


def _forgetful(graph, roots, order, progress, budget):
    """It means to list every second node."""
    skips = False
    while budget and roots.waiting():
        v = roots.take()
        if not skips:
            order.append(v)
        skips = not skips
        progress.report(0, v, NOWHERE, NOWHERE)
        budget -= 1
    if budget:
        progress.finish()
    return budget


class Forgetful(Algorithm):
    loop, events = _forgetful, ("seen",)

    def allocate(self, new):
        return {"roots": new.all_nodes(), "order": new.sequence()}

    @property
    def listed(self):
        return self.stores["order"].size()


def test_a_loop_that_loses_a_local_between_slices():
    broken("whole", "after step 2, listed is 1, but single interpreted steps give 2", Forgetful, ROADS)


def _careful(graph, roots, order, progress, budget):
    while roots.waiting():
        v = roots.take()
        order.append(v)
        budget -= 1
        if not budget:
            progress.report(0, v, NOWHERE, NOWHERE)
            return 0
    progress.finish()
    return budget


class Careful(Forgetful):
    loop = _careful


def test_a_loop_that_keeps_its_state_passes():
    check_algorithm(Careful, ROADS, native=False)


class Overshooting(gi.BFS):
    def run(self, steps=None):
        return super().run(steps and steps + 1)


class Sharing(gi.BFS):
    def copy(self, *, engine=None):
        return self


class Restarting(gi.BFS):
    def __reduce_ex__(self, protocol):
        return gi.BFS, (self.graph, 0)


class Unresettable(gi.BFS):
    def reset(self):
        return self


class Unmovable(gi.BFS):
    def copy(self, *, engine=None):
        return super().copy(engine=engine).reset() if engine else super().copy()


class Lenient(gi.TopologicalSort):
    def run(self, steps=None):
        return super().run(1 if steps is None else steps)


@pytest.mark.parametrize(
    ("invariant", "reason", "cls"),
    [
        ("slices", "after step 2, ", Overshooting),
        ("copied", "a twin has changed the original: before the first step", Sharing),
        ("pickled", "in a twin made after step 1, ", Restarting),
        ("reset", "before the first step", Unresettable),
        ("change of engine", "in a twin made after step 1, ", Unmovable),
    ],
)
def test_it_names_the_way_that_differs(invariant, reason, cls):
    broken(invariant, reason, cls, CYCLIC, 0)


def test_an_error_must_be_raised_in_every_way():
    broken("whole", "it ends without the error CycleError", Lenient, CYCLIC)


@algorithm
def locking(graph: Adapter):
    yield "begun"
    lock = threading.Lock()
    yield "locked"
    return lock.locked()


def test_a_variable_that_cannot_be_saved():
    broken("copied", "no twin can be made after step 2: .*'lock'", locking, ROADS)


@algorithm
def spell(graph: Adapter):
    for v in graph.handles():
        yield "letters", v
        print(end="")


def test_what_does_not_compile_is_reported_with_its_line():
    line = inspect.getsourcelines(spell.__wrapped__)[1] + 4
    broken("native", f"{line}.*native=False", spell, ROADS)
    check_algorithm(spell, ROADS, native=False)


@algorithm
def two_faced(graph: Adapter):
    for v in graph.handles():
        if v < 2 or is_plain(True):
            yield "seen", v
        else:
            yield "other", v


@algorithm
def square(graph: Adapter):
    number = 2
    for v in graph.handles():
        number *= number
        yield "squared", v


def test_native_code_that_differs_or_gives_up():
    broken("native", "step 3 is ", two_faced, CYCLIC)
    broken("native", "went back to the interpreter", square, CYCLIC)


@algorithm
def count_down(graph: Adapter, source: Node):
    for w in graph.neighbours(source):
        yield "next", source, w


def test_a_graph_that_cannot_be_frozen_is_not_passed_over():
    endless = gi.implicit(lambda n: [n + 1, 2 * n])
    with pytest.raises(gi.GraphError, match=r"needs a graph in arrays.*native=False"):
        check_algorithm(count_down, endless, 3)
    check_algorithm(count_down, endless, 3, native=False)


@algorithm
def misspelt(graph: Adapter):
    yield "begun"
    graph.handels()


def test_mistakes_are_raised_as_they_are():
    with pytest.raises(AttributeError, match="handels"):
        check_algorithm(misspelt, ROADS)
    with pytest.raises(gi.InvalidWeight, match="miles"):
        check_algorithm(gi.Dijkstra, ROADS, "a", "miles")
    with pytest.raises(gi.GraphError, match="then its arguments"):
        check_algorithm(gi.BFS(ROADS, "a"))
    with pytest.raises(gi.GraphError, match="chooses the engines"):
        check_algorithm(gi.BFS, ROADS, "a", engine="native")
    with pytest.raises(gi.GraphError, match="gives an algorithm object"):
        check_algorithm(lambda engine: 5)

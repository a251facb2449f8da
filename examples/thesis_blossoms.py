"""The blossom matching of the thesis's section 4.4, on a ContractedGraph, in machine code.

A search grows an alternating tree from a free node. An edge between two even nodes closes an odd cycle, a blossom,
which the two-path contractor shrinks into its base. The search and the augmentation see only the contracted graph.
Afterwards the blossoms are expanded, newest first, and the matching inside each is worked out anew.
"""

import graphiter as gi
from graphiter.extend import Adapter, Deque, EdgeMap, NodeMap, NodeSet, Stack, algorithm


@algorithm
def blossom_matching(graph: Adapter):
    """Returns each node's matched edge, or None. The graph must be undirected."""
    view = gi.ContractedGraph(graph)
    ends = EdgeMap(graph, None)
    matched = NodeMap(graph, None)  # a blossom's entry is the matched edge that leaves it
    via = NodeMap(graph, None)  # the edge to a node's parent in the tree
    blossoms = Stack()
    for v, w, e in graph.arcs():
        ends[e] = v, w
    for root in graph.handles():
        if matched[root] is None:
            yield from search(view, ends, matched, via, blossoms, root, graph)
            while blossoms:
                base, bridge = blossoms.pop()
                unshrink(view, ends, matched, via, base, bridge)
                yield "expanded", base
    return matched


def search(view, ends, matched, via, blossoms, root, graph):
    """Look for an augmenting path from the root, and augment along it."""
    parent = NodeMap(graph, None)
    even = NodeSet(graph)
    queue = Deque()
    even.add(root)
    queue.append(root)
    while queue:
        v = view.representative(queue.popleft())
        for w, e in view.out(v):
            if w in even and w != v:
                # The two sides may differ in length: the contractor finds their true common ancestor.
                base = view.contract_paths((v, w), parent)
                blossoms.append((base, e))
                queue.append(base)  # it now has the edges of its odd members too
                yield "contracted", base
                break
            if w in even or parent[w] is not None:
                continue
            parent[w], via[w] = v, e
            if matched[w] is None:
                augment(view, ends, matched, via, root, w)
                yield "augmented", root, w
                return
            mate = across(view, ends, matched[w], w)
            parent[mate], via[mate] = w, matched[w]
            even.add(mate)
            queue.append(mate)
            yield "grown", v, w, e


def across(view, ends, e, v):
    """The end of an edge that is not `v`, in the contracted graph."""
    a, b = ends[e]
    return view.representative(b if view.merged(a, v) else a)


def augment(view, ends, matched, via, root, odd):
    """Match each odd node on the way to the root with its parent."""
    while True:
        above = across(view, ends, via[odd], odd)
        matched[odd] = matched[above] = via[odd]
        if above == root:
            return
        odd = across(view, ends, via[above], above)


def unshrink(view, ends, matched, via, base, bridge):
    """Expand a blossom, and match all of its cycle but the node at which the matching enters it."""
    outer, entry = matched[base], base
    if outer is not None:
        a, b = ends[outer]
        entry = a if view.merged(a, base) else b
    view.expand(base)
    entry = view.representative(entry)

    cycle = Deque()  # its edges, from the base round to the base
    cycle.append(bridge)
    a, b = ends[bridge]
    while not view.merged(a, base):
        a = view.representative(a)
        cycle.appendleft(via[a])
        a = across(view, ends, via[a], a)
    while not view.merged(b, base):
        b = view.representative(b)
        cycle.append(via[b])
        b = across(view, ends, via[b], b)

    v = base
    while v != entry:  # turn it until it begins at the entry
        v = across(view, ends, cycle[0], v)
        cycle.append(cycle.popleft())
    matched[entry] = outer
    for at in range(1, len(cycle), 2):
        a, b = ends[cycle[at]]
        matched[view.representative(a)] = matched[view.representative(b)] = cycle[at]


if __name__ == "__main__":
    # The search from g finds the triangle b-c-d, then a cycle through g and that blossom, and leaves that for h.
    pairs = [("a", "b"), ("c", "d"), ("e", "f"), ("g", "a"), ("b", "c"), ("b", "d"), ("g", "e"), ("f", "c"), ("a", "h")]
    graph = gi.from_edges(pairs, directed=False)

    run = blossom_matching(graph, engine="native")
    for event in run:
        assert run.engine == "native"
        if event.kind == "contracted":
            print("blossom:", run.state.view.members(event.node))
    matching = [pairs[e] for e in sorted(set(run.result.values()) - {None})]
    print("matching:", matching)
    assert run.engine == "native"
    assert len(matching) == len(gi.maximum_matching(graph)) == 4

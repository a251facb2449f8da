"""An algorithm of your own: Prim's minimum spanning forest. It runs on every graph, and natively on arrays."""

import pickle

import graphiter as gi
from graphiter.extend import Algorithm, length_reader, python_only

KEPT, IMPROVED = range(2)


@python_only
def refuse(graph, v, w, e):
    raise gi.InvalidWeight(f"the length of {graph.describe(v, w, e)} is NaN")


def prim(graph, weight, roots, inside, cheapest, tree, queue, order, cursor, progress, budget):
    """Join the node that is cheapest to connect, and offer its edges to those outside. One step reads one edge."""
    v, edges = cursor.at(), cursor.rest()
    while True:
        for w, e in edges:
            length, outcome = weight.get(v, w, e), KEPT
            if length != length:
                refuse(graph, v, w, e)
            if not inside.has(w) and length < cheapest.get(w):
                cheapest.set(w, length)
                tree.link(w, v, e)
                queue.push(length, w)
                outcome = IMPROVED
            budget -= 1
            if not budget:
                progress.report(outcome, v, w, e)
                return 0
        while True:
            if queue.size():
                _, v = queue.pop()
            elif roots.waiting():
                v = roots.take()
            else:
                progress.finish()
                return budget
            if not inside.has(v):
                break
        inside.add(v)
        order.append(v)
        edges = cursor.open(v)


class Prim(Algorithm):
    loop = prim
    events = ("kept", "improved")

    def __init__(self, graph, weight=None, *, engine=None):
        super().__init__(gi.undirected(graph), engine=engine, weight=weight)

    def bind(self):
        return {"graph": self.graph, "weight": length_reader(self.options["weight"], self.graph)}

    def allocate(self, new):
        kind = new.kind(self.inputs["weight"])
        return {
            "roots": new.all_nodes(),
            "inside": new.marks(),
            "cheapest": new.lengths(kind),
            "tree": new.tree(),
            "queue": new.heap(kind),
            "order": new.sequence(),
            "cursor": new.cursor(self.graph),
        }

    @property
    def forest(self):
        """The length of each edge that has joined a node, by the edge's name."""
        order, tree, cheapest = (self.stores[name] for name in ("order", "tree", "cheapest"))
        lengths = {}
        for w in map(order.get, range(order.size())):
            if tree.parent(w) is not None:
                v, e = tree.parent(w)
                lengths[self.graph.edge_label(v, w, e)] = cheapest.get(w)
        return lengths


if __name__ == "__main__":
    cables = {"a": {"b": 4, "c": 1}, "b": {"c": 2, "d": 5}, "c": {"d": 8}}
    assert Prim(cables).run().forest == {("a", "c"): 1, ("b", "c"): 2, ("b", "d"): 5}

    paused = Prim(gi.freeze(cables), engine="native").run(steps=3)
    for run in (paused.copy(), pickle.loads(pickle.dumps(paused))):
        assert run.run().engine == "native" and sum(run.forest.values()) == 8
    print(run.forest)

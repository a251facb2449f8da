"""The state of a run: plain data, apart from the graph.

Each store has two forms with the same methods. The object form, of dicts and lists, costs only as much as
the run has touched. The array form is what native code reads. Both export and load the same plain values,
which is how a run changes engine, is copied and is pickled.

All of graphiter's own priority queues give equal keys back in the order in which they were pushed, so that both
engines, and all structures with the same edges in the same order, find the same paths.
"""

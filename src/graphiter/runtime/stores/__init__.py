"""The state of a run: plain data, apart from the graph.

Each store has two forms, and changes between them in place. The object form, of dicts and lists, costs only as much
as the run has touched. The array form is what native code reads. Both export and load the same plain values, which is
how a run changes engine, is copied and is pickled.
"""

"""A narrator steps a run and tells a film what changed. There is one for each family of algorithms.

A run's `queue` or `stack` costs its whole length to read. So where the meaning of the events is known, the narrator
follows them and reads only what they touch; `stores.py` shows the stores of any other generator, and
`general.py` reads the state of a subclass with a loop of its own, at a bounded cost.
"""

"""Runs an `Algorithm` that gives a `loop` with a budget of steps, as all did in 0.1.0. Ours are generators."""

"""The only code that imports Numba. It leans on Numba's extension interface and on some internals.

`programs` emits an algorithm's statements, on top of `expressions`, `variables`, `objects`, `operators` and `values`.
Numba compiles the methods and functions that they call: `structs` and `buffers` give parts and their arrays a native
type, `functions` and `rewriting` prepare each function, and `primitives` holds the operations that are single
instructions. `entry` wraps it all as object code that does not need Numba to run.
"""

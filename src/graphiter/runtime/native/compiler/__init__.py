"""The only code that imports Numba. It leans on Numba's extension interface and on some internals.

`structs` and `buffers` give parts and their arrays a native type, `functions` compiles what those call,
`rewriting` prepares each function's intermediate code, `primitives` holds the operations that are single
instructions, and `entry` wraps it all as object code that needs neither Numba nor Python to run.
"""

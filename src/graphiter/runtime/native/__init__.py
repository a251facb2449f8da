"""The native engine: it specialises a loop for its parts, and keeps the machine code on disk.

`layout` takes the parts apart, `cache` finds or builds the code, and `call` runs it. None of them imports
Numba: only `compiler` does, and it is imported only when code has to be built.
"""

"""The native engine: it specialises a program for its parts, and keeps the machine code on disk.

`layout` takes the parts apart, `cache` finds or builds the code, and `program_call` runs it. None of them imports
Numba: only `compiler` does, and it is imported only when code has to be built.
"""

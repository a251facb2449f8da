"""Turns an algorithm's generator into a program that can stop, be saved and go on at any statement.

`source` finds the text, `flattening` makes one list of simple statements of it and of what it calls, and `flow`
works out which variables each statement needs. The result is a `program.Program`. From that, `continuations` builds
the interpreter's functions, and `native.compiler` builds machine code.
"""

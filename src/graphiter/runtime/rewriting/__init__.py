"""Turns an algorithm's generator into a program that can stop, be saved and go on at any statement.

`source` finds the text. `flattening` makes one list of simple statements of it, with `splitting` for expressions,
`pasting` for what it calls and `idioms` for the built-in functions that loop. `steady` finds what can be made before
the run, and `flow` which variables each statement needs. The result is a `program.Program`. From that,
`continuations` builds the interpreter's functions, and `native.compiler` builds machine code.
"""

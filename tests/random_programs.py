"""Seeded programs for differential tests, and Python's own run of them.

A module has helpers, and cases that are generators. Its `main` runs the case that it is given the number of, so that
many cases share one piece of machine code. Every loop burns from a tank, so every case ends.
"""

import importlib.util
import random
import sys

import graphiter as gi
from graphiter.extend import algorithm

HEADER = "import math\nfrom graphiter.extend import *\n"
STORES = ["t, u, q, h = Table([1, 2]), Table(), Deque([3]), Heap()", "m, s = NodeMap(graph, 0), NodeSet(graph)"]
SHARED = "graph, tank, t, q"


class Writer:
    """Variables keep to a sort, so that the text compiles: `a b c` are integers, `x` is a float, `d` an integer or an
    infinity, `o` an integer or None, and `z` an integer that may have no value."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.functions, self.generators, self.lines = [], [], []
        self.yields = self.is_case = False

    def pick(self, *choices):
        choice = self.rng.choice(choices)
        return choice() if callable(choice) else choice

    def rarely(self, chance=0.1):
        return self.rng.random() < chance

    def whole(self, depth=2):
        if depth <= 0 or self.rarely(0.25):
            return self.pick("z", str(2**62), "o") if self.rarely(0.03) else self.pick(*"aabbcc0123", "-1", "7")
        e, test = lambda: self.whole(depth - 1), lambda: self.test(depth - 1)
        choices = [
            lambda: f"({e()} {self.pick(*'++--*&|^')} {e()})",
            lambda: f"({e()} {self.pick(*'+-*')} {e()})",
            lambda: f"({e()} {self.pick('//', '%')} ({e()} or 3))",
            lambda: f"({e()} {self.pick('<<', '>>', '**')} ({e()} % 4))",
            lambda: f"({e()} if {test()} else {e()})",
            lambda: f"({e()} {self.pick('and', 'or')} {e()})",
            lambda: f"{self.pick('min', 'max')}({e()}, {e()})",
            lambda: f"{self.pick('abs', '-', '~', '+')}({e()})",
            lambda: self.pick("len(t)", "len(q)", "(o or 0)", "(q[-1] if q else 0)", "(t[0] if t else 5)"),
            lambda: f"({self.pick(*'abc')} := {e()})",
            lambda: self.pick("(t.pop() if t else 1)", "(q.popleft() if q else 2)", "(q.pop() if q else 3)"),
            self.reduction,
        ]
        if self.functions:
            choices += [lambda: f"{self.pick(*self.functions)}({SHARED}, {e()}, {e()})"]
        if self.yields:
            choices += [lambda: f"((yield 'inner', {e()}) or {e()})"]
        if self.is_case:
            choices += [lambda: f"m[{e()} % 5]", "(h.pop()[1] if h else 0)"]
            choices += [lambda: f"(yield from {self.pick(*self.generators)}({SHARED}, {e()}, {e()}))"]
        return self.pick(*choices)

    def reduction(self):
        items = f"for i in {self.pick('t', 'range(a % 4)', 'graph.neighbours(b % 5)')} if i != {self.pick(*'abc1')}"
        return self.pick(
            f"sum(i + b {items})",
            f"{self.pick('min', 'max')}((i * c {items}), default=a)",
            f"next((i {items}), -1)",
            f"int({self.pick('any', 'all')}(i > c {items}))",
        )

    def real(self):
        e = self.whole(1)
        return self.pick(f"x + {e}", f"x * 0.5 - {e}", f"{e} / 4", "x // 0.75", f"x % 1.5 + {e}", "-x", "x**3", "d + x")

    def test(self, depth=2):
        e = lambda: self.whole(depth - 1)  # noqa: E731
        order = self.pick("<", "<=", ">", ">=", "==", "!=")
        choices = [
            lambda: f"{e()} {order} {e()}",
            lambda: f"{e()} % 2",
            lambda: f"{self.pick('x', 'd', '2.5', 'math.inf')} {order} {e()}",
            lambda: self.pick("o is None", "o is not None", "o == a", "t", "not q", "(a, b) < (c, 2)", "a in (1, b)"),
            lambda: f"{e()} {order} {e()} <= {e()}",
        ]
        if depth > 0:
            choices += [lambda: f"bool({self.test(depth - 1)})"]
        if self.is_case:
            choices += [lambda: f"{e()} % 5 in s"]
        return self.pick(*choices)

    def condition(self):
        joined = f"{self.pick('', 'not ')}({self.test()} {self.pick('and', 'or')} {self.test()})"
        return self.pick(joined, self.test)

    def simple(self):
        e, name = self.whole, self.pick(*"abc")
        choices = [
            lambda: f"{name} = {e()}",
            lambda: f"{name} {self.pick(*'+-*')}= {e()}",
            lambda: f"a, b = {e()}, {e()}",
            lambda: f"x = {self.real()}",
            lambda: f"d = {self.pick('math.inf', '-math.inf', 'd + a', 'd - b', 'min(d, c)', 'max(d, b)', '-d', e)}",
            lambda: f"o = {self.pick('None', e)}",
            lambda: f"z = {e()}",
            lambda: f"{self.pick('t.append', 'q.append', 'q.appendleft')}({e()})",
        ]
        if self.yields:
            choices += [lambda: f"yield 'step', {e()}"] * 2
        if self.is_case:
            choices += [
                lambda: f"m[{self.pick('a % 5', 'b % 5')}] {self.pick('=', '+=')} {e()}",
                lambda: f"s.{self.pick('add', 'discard')}({e()} % 5)",
                lambda: f"h.push({e()}, {e()})",
                lambda: self.pick("t.sort()", "t, u = u, t", "u.extend(q[i] for i in range(len(q) % 3))"),
                lambda: f"yield 'state', {self.pick('x', 'd', 'o')}, {e()}",
            ]
        return self.pick(*choices)

    def write(self, margin, line):
        self.lines.append("    " * margin + line)

    def loop_head(self, in_loop):
        e, name = lambda: self.whole(1), self.pick(*"abc")
        heads = [
            lambda: f"while {self.condition()}:",
            "while True:",
            lambda: f"for {name} in range({e()} % 4):",
            lambda: f"for {name} in reversed(range({e()} % 3, 4)):",
            lambda: f"for {name}, _ in graph.out({e()} % 5):",
            lambda: f"for {name} in graph.neighbours({e()} % 5):",
            lambda: f"for a, b in enumerate(({e()}, 4, {e()}), 1):",
        ]
        if self.is_case:
            heads += [lambda: f"for _, {name} in {self.pick(*self.generators)}({SHARED}, {e()}, {e()}):"] * (
                not in_loop
            )
        else:
            heads += [f"for {name} in graph.handles():"]
        return self.pick(*heads)

    def block(self, margin, depth, in_loop=False):
        for _ in range(self.rng.randint(1, 3)):
            form = self.pick("simple", "simple", "if", "loop") if depth else "simple"
            if form == "simple":
                self.write(margin, self.simple())
                continue
            self.write(margin, f"if {self.condition()}:" if form == "if" else self.loop_head(in_loop))
            if form == "loop":
                self.write(margin + 1, "tank[0] -= 1")
                self.write(margin + 1, f"if tank[0] < 0: {self.pick('break', 'break', self.ending)}")
            self.block(margin + 1, depth - 1, in_loop or form == "loop")
            if self.rarely(0.35):
                self.write(margin + 1, self.pick(self.ending, *["break", "continue"] * (in_loop or form == "loop")))
            if self.rarely(0.4):
                self.write(margin, "else:")
                self.block(margin + 1, depth - 1, in_loop)
                if in_loop and self.rarely(0.3):
                    self.write(margin + 1, self.pick("break", "continue"))

    def ending(self):
        return "return a, b, c, x, d, o, len(t), len(u), len(h)" if self.is_case else f"return {self.whole(1)}"

    def function(self, name, depth):
        self.write(0, f"\n\ndef {name}({'graph' if self.is_case else SHARED}, a, b):")
        for line in ["c, x, d, o = 2, 0.5, math.inf, None", *[*STORES, "tank = Table([12])"] * self.is_case]:
            self.write(1, line)
        self.write(1, "if a > 1: z = b")
        self.block(1, depth)
        if self.yields:
            self.write(1, "yield 'last', c")
        self.write(1, self.ending())

    def module(self, cases, depth):
        for number in range(2):
            self.function(f"helper{number}", 1)
            self.functions = [f"helper{number}"] if self.rarely(0.5) else [*self.functions, f"helper{number}"]
        self.yields = True
        self.function("generator", 1)
        self.generators, self.is_case = ["generator"], True
        for number in range(cases):
            self.function(f"case{number}", depth)
        self.write(0, "\n\ndef main(graph, case, a: float, b: float):")
        for number in range(cases):
            self.write(1, f"if case == {number}: return (yield from case{number}(graph, a, b))")
        return HEADER + "\n".join(self.lines) + "\n"


def imported(path, text):
    path.write_text(text)
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    exec(compile(text, str(path), "exec"), vars(module))
    return module


def program(folder, seed, cases, depth=2):
    """The `main` of a new module, as an algorithm that pickles by name."""
    module = imported(folder / f"program_{seed}_{cases}_{depth}.py", Writer(seed).module(cases, depth))
    module.main = algorithm(module.main)
    return module.main


def outcome_in_python(definition, graph, *arguments):
    """The events of the undecorated generator, and its result or the class of its error."""
    events, generator = [], definition.__wrapped__(gi.graph(graph), *arguments)
    try:
        while True:
            events.append(gi.Event(*next(generator)))
    except StopIteration as end:
        return events, end.value
    except (ArithmeticError, LookupError, NameError, TypeError, ValueError) as error:
        return events, type(error)


def outcome_of(run, between=lambda run: run):
    """The same of a run in single steps, which `between` may replace after each."""
    events = []
    try:
        while (event := run.step()).kind != "finished":
            events.append(event)
            run = between(run)
        return events, between(run).result
    except gi.GraphError:
        raise
    except (ArithmeticError, LookupError, NameError, TypeError, ValueError) as error:
        return events, type(error)


def are_alike(a, b):
    """Equality, under which NaN is NaN."""
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(are_alike, a, b))
    return a == b or (a != a and b != b)

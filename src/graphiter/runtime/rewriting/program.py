"""An algorithm's generator in the form that both engines run."""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Collection, Mapping, Set
from functools import cached_property
from types import CodeType, FunctionType, ModuleType

from graphiter.core.buffers import exact
from graphiter.core.cursors import iterator_of, users_iter
from graphiter.runtime.rewriting.flattening import Flattener
from graphiter.runtime.rewriting.flow import Flow
from graphiter.runtime.rewriting.scopes import MISSING, names_in, outer_value
from graphiter.runtime.rewriting.source import Sources, Unsupported, text_of
from graphiter.runtime.rewriting.statements import CURRENT, PAUSES, Statement, assign, load, unset, within
from graphiter.runtime.rewriting.steady import Steady

_BUILT_IN = {"iter()": iterator_of, "len()": len, "locals()": locals}


class Program:
    """Numbered statements over *inputs*, which stay the same while it runs, and *variables*, which are saved.

    A *place* is the number of the statement at which a run has stopped. A `silent` program takes no steps: it serves
    a function that runs to the end. `graphs` and `readers` name the parameters that are such.
    """

    def __init__(
        self, function: FunctionType, silent: bool = False, graphs: Collection[str] = (), readers: Collection[str] = ()
    ) -> None:
        flattener = Flattener(function, silent, readers)
        top, code = flattener.top, function.__code__
        self.function, self.is_ours, self.names, self.silent = function, top.is_ours, flattener.names, silent
        self.parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        self.inputs = [f"{name}=" if name in top.assigned else name for name in self.parameters]
        """The parameters, then the `defaults`, then what is `derived`."""
        flattener.emit("poll", label="start")
        for name in filter(top.assigned.__contains__, self.parameters):
            flattener.emit("do", assign(name, load(f"{name}=")))
        self.body = flattener.out + flattener.block(top.definition.body)
        self.body.append(Statement("return", ast.Constant(None), top.origins))
        self.functions, self.defaults = tuple(dict.fromkeys(flattener.functions)), flattener.defaults
        self.inputs += self.defaults
        steady = Steady(self.body, self.inputs, self.names)
        if not self.is_ours:
            steady.find_derived(graphs)
        self.derived = steady.derived
        """Views, readers and counts that the text makes of its arguments. They are made outside it."""
        self.inward = steady.inward
        """For the graphs whose in-edges an iterator reads, the input that holds those."""
        self._number()
        self.sites = steady.own_sites() if self.is_ours else steady.users_sites(self.flow)
        """The variables that hold one store each, which is made of nothing but inputs."""
        if not self.is_ours:
            self._drop_idle_unsets()
            steady.unset_moved(self.sites)
            self._number()
        self._add_polls()
        for name, made in self.sites.items():
            check = getattr(self.names.value_of(made.func), "_obstacle_in", None)
            if check and (obstacle := check(self, name)):
                raise Unsupported(obstacle)
        if not self.is_ours:
            self._keep_for_retries()
        self.forms = [each.form for each in self.statements]
        self._saved: dict[int, tuple[str, ...]] = {}
        authors = {name for name in self.variables if name.isidentifier()} | {CURRENT}
        self.kept = set(self.sites) | (set() if self.is_ours else authors & self.variables)
        """The variables that are saved even where nothing reads them any more, so that `state` shows them."""
        self.namespace: dict[str, object] = {"__name__": function.__module__, **_BUILT_IN}
        """The globals of the interpreter's functions."""
        self.looked_up = tuple(self.names.of_modules)
        self._code = self._outer_code()
        self._outer: dict[str, object] = {}
        self.refresh()
        self._compiled: dict[str, CodeType] = {}

    def _number(self) -> None:
        self.statements = list(within(self.body))
        for number, statement in enumerate(self.statements):
            statement.number = number
        self.variables = set(names_in((each.node for each in self.statements if each.node), ast.Store))
        self.flow = Flow(self.body, self.statements, self.variables)

    def _drop_idle_unsets(self) -> None:
        """A variable needs one only if an earlier value could be read."""
        for at, names in enumerate(self.flow.unsets):
            node = self.statements[at].node
            if isinstance(node, ast.Delete) and len(names) == len(node.targets):
                stale = names & self.flow.live_after(at) & self.flow.possible.get(at, set())
                self.statements[at].node = unset(sorted(stale)) if stale else None

    def _add_polls(self) -> None:
        """Our own text needs none in a loop that has a step, or in an innermost one: those end soon."""
        loops = [each for each in self.statements if each.is_loop and not each.is_short]
        if self.is_ours:
            forms = {each: {inner.form for inner in within(each.body)} for each in loops}
            loops = [each for each in loops if "yield" not in forms[each] and self._is_long(each, forms[each])]
        else:
            loops = [each for each in loops if self.flow.repeats_without_a_step(each.number)]
        for loop in loops:
            loop.body.insert(0, Statement("poll", None, loop.origins))
            loop.body[0].label = loop.label
        for loop in self.statements if self.silent else ():
            if loop.form == "for" and not _pauses(loop.body):
                self._read_plainly(loop)
        pausing = [each for each in self.statements if each.form == "for" and _pauses(each.body)]
        if [loop for loop in pausing if self._read_whole_edges(loop)] or loops:
            self._number()

    def _is_long(self, loop: Statement, forms: Set[str]) -> bool:
        return "for" in forms or not self.flow.around[loop.number]

    def _read_plainly(self, loop: Statement) -> None:
        """Nobody goes on with a silent run after an error, so a loop without a pause is never saved."""
        match self.statements[loop.number - 1].node:
            case ast.Assign(_, ast.Call(ast.Attribute(_, "cursor" | "targets_of") as method)):
                method.attr = "out" if method.attr == "cursor" else "neighbours"

    def _read_whole_edges(self, loop: Statement) -> bool:
        """A place among neighbours is saved as one among edges, since parallel edges have the same neighbour."""
        match self.statements[loop.number - 1].node, loop.node:
            case ast.Assign(_, ast.Call(ast.Attribute(_, "targets_of") as method)), ast.expr() as target:
                method.attr = "cursor"
                loop.node = ast.Tuple([target, ast.Name(f"{loop.iterator}()", ast.Store())], ast.Store())
                return True
        return False

    def evaluate(self, name: str, inputs: Mapping[str, object]) -> object:
        """A derived input, or a new store for a site."""
        if name not in self._compiled:
            expression = ast.Expression(self.derived.get(name) or self.sites[name])
            self._compiled[name] = compile(ast.fix_missing_locations(expression), f"<{name}>", "eval")
        return eval(self._compiled[name], {**self.namespace, **inputs})

    def refresh(self) -> None:
        """Catch up with the global and closure variables that the text reads."""
        for name, source in self.names.outer.items():
            if (value := outer_value(*source)) is not self._outer.get(name, MISSING) and value is not MISSING:
                self._outer[name], self.namespace[name] = value, users_iter if value is iter else exact(value)

    def _outer_code(self) -> list[object]:
        values = [outer_value(*source) for source in self.names.outer.values()]
        values += [getattr(module, name, None) for module, name in self.looked_up]
        values += [function.__code__ for function in self.functions]
        return [each if callable(each) or isinstance(each, ModuleType | CodeType | str) else None for each in values]

    def is_current(self) -> bool:
        """False once a function or a string that the text names has been defined anew, as happens in a notebook."""
        return all(now is then for now, then in zip(self._outer_code(), self._code, strict=True))

    def goes_on_at(self, place: int) -> int:
        return self.flow.following[place][0] if self.statements[place].form in PAUSES else place

    def saved(self, place: int) -> tuple[str, ...]:
        """The variables that a run holds at a place."""
        if place not in self._saved:
            held = self.flow.live[self.goes_on_at(place)] | self.kept
            self._saved[place] = tuple(sorted(held & self.flow.possible.get(place, set())))
        return self._saved[place]

    def needed_at(self, place: int) -> set[str]:
        """Those that it must have a value for."""
        return self.flow.live[self.goes_on_at(place)] & self.flow.certain.get(place, set())

    def retry_from(self, place: int, held: Set[str]) -> int:
        """Where to go on after an error at the place: as far back as only values were read, which may be mended."""
        flow, written, earlier = self.flow, set[str](), place
        if place not in flow.certain:  # nothing leads here
            return place
        while len(before := [at for at, ways in enumerate(flow.following) if earlier in ways]) == 1:
            written |= flow.writes[earlier := before[0]]
            if not self._only_reads(self.statements[earlier]) or flow.live[earlier] & written:
                break
            if flow.live[earlier] & flow.certain.get(earlier, self.variables) <= held:
                place = earlier
        return place

    def _keep_for_retries(self) -> None:
        """Native code hands a `raise` back with all that is needed to go on from before it."""
        flow = self.flow
        for place in (each.number for each in self.statements if isinstance(each.node, ast.Raise | ast.Assert)):
            start = self.retry_from(place, self.variables)
            while place != start:
                flow.live[place] |= flow.live[start]
                place = next(at for at, ways in enumerate(flow.following) if place in ways)

    def _only_reads(self, statement: Statement) -> bool:
        match statement.form, statement.node:
            case ("if", ast.AST() as node) | ("do", ast.Assign([ast.Name() | ast.Tuple()], node)):
                calls = (each for each in ast.walk(node) if isinstance(each, ast.Call))
                return not statement.is_opaque and all(isinstance(call.func, ast.Name) for call in calls)
        return False

    def assignment_of(self, variable: str) -> Statement:
        return next(each for each in self.statements if variable in self.flow.writes[each.number])

    @cached_property
    def outer_reads(self) -> list[str]:
        """The global and closure variables that the statements read."""
        read = names_in((each.node for each in self.statements if each.node), ast.Load)
        return sorted(self.names.outer.keys() & read)

    @cached_property
    def events(self) -> tuple[str, ...]:
        """The kinds of event that the yields name."""
        yielded = [each.node for each in self.statements if each.form == "yield" and each.node]
        kinds = {each.elts[0] if isinstance(each, ast.Tuple) and each.elts else each: None for each in yielded}
        variables = set(names_in(kinds, ast.Load))
        assigned = [each.node for each in self.statements if each.node and variables & self.flow.writes[each.number]]
        nodes = [node for each in (*kinds, *assigned) for node in ast.walk(each)]
        values = [node.value if isinstance(node, ast.Constant) else self.names.value_of(node) for node in nodes]
        return tuple(dict.fromkeys(value for value in values if isinstance(value, str)))

    @cached_property
    def changed(self) -> set[str]:
        """The inputs that the text does more with than read their items."""
        nodes = [node for each in self.statements if each.node for node in ast.walk(each.node)]
        read = [node.value for node in nodes if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load)]
        read += [node.args[0] for node in nodes if isinstance(node, ast.Call) and self._only_looks(node)]
        read += [each for node in nodes if isinstance(node, ast.Compare) for each in node.comparators]
        used = {node.id for node in nodes if isinstance(node, ast.Name) and node not in read}
        for node in nodes:  # as in `groups[key].append(v)` or `counts[v][w] = 1`
            is_write = isinstance(node, ast.Subscript) and not isinstance(node.ctx, ast.Load)
            if isinstance(node, ast.Attribute | ast.Subscript) and (is_write or isinstance(node, ast.Attribute)):
                owner = node.value
                while isinstance(owner, ast.Subscript):
                    owner = owner.value
                used.add(getattr(owner, "id", ""))
        return used.intersection(self.inputs)

    def _only_looks(self, call: ast.Call) -> bool:
        return len(call.args) == 1 and self.namespace.get(getattr(call.func, "id", "")) is len

    @cached_property
    def outline(self) -> str:
        """What decides the machine code besides the functions' bytecode, which does not show all that is pasted."""
        return " ".join([*self.forms, *self.inputs, *self.sites, *(() if self.is_ours else map(repr, self.texts))])

    @cached_property
    def place_names(self) -> list[str]:
        """What a pickle calls each place: a yield by its event, a poll by its loop, and others by their text."""
        names, times = [], Counter[str]()
        for each in self.statements:
            shown = each.node.elts[0] if each.form == "yield" and isinstance(each.node, ast.Tuple) else each.node
            text = each.label if shown is None else ast.unparse(ast.fix_missing_locations(shown))
            times[name := f"{each.form} {text}".strip()] += 1
            names.append(name if times[name] == 1 else f"{name} #{times[name]}")
        return names

    @cached_property
    def texts(self) -> list[str]:
        """The strings in the text, and among the variables that it reads. Native code holds their positions."""
        nodes = [node for each in self.statements if each.node for node in ast.walk(each.node)]
        values = [node.value if isinstance(node, ast.Constant) else self.names.value_of(node) for node in nodes]
        return list(dict.fromkeys(value for value in values if isinstance(value, str)))

    def sources(self) -> Sources:
        return {(each.__code__.co_name, each.__code__.co_firstlineno): text_of(each) for each in self.functions}


def _pauses(block: list[Statement]) -> bool:
    return any(each.form in PAUSES for each in within(block))

"""Finds what a text makes of its arguments alone, so that it can be made beforehand: views, readers and stores."""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Collection

from graphiter.core.protocols import Adapter
from graphiter.runtime.rewriting.flow import Flow
from graphiter.runtime.rewriting.scopes import Names, names_in, rebuilt
from graphiter.runtime.rewriting.statements import ROWS, Statement, load, unset, within

_AS_WRITTEN = {cursor: written for written, cursor in ROWS.items()}


class Steady:
    """It changes the body, and adds to the inputs."""

    def __init__(self, body: list[Statement], inputs: list[str], names: Names) -> None:
        self.body, self.inputs, self.names = body, inputs, names
        self.derived: dict[str, ast.expr] = {}
        self.inward: dict[str, str] = {}

    def assignments(self) -> dict[str, list[tuple[Statement, ast.expr | None]]]:
        """For each variable, the statements that assign it, each with the value if that is written out."""
        found = defaultdict(list)
        for statement in within(self.body):
            given = dict(pairs_in(statement))
            for name in names_in([statement.node] if statement.node else [], ast.Store):
                found[name].append((statement, given.get(name)))
        return found

    def assigned_once(self) -> list[tuple[Statement, str, ast.expr]]:
        statements = [each for each in within(self.body) if each.node]
        times = Counter(names_in((each.node for each in statements if each.node), ast.Store))
        found = []
        for statement in statements:
            match statement.node:
                case ast.Assign([ast.Name(name)], value) if times[name] == 1:
                    found.append((statement, name, value))
        return found

    def is_steady(self, node: ast.expr) -> bool:
        return all(name in self.inputs or name in self.names.outer for name in names_in([node], ast.Load))

    def makes_store(self, node: ast.expr | None) -> bool:
        return isinstance(node, ast.Call) and hasattr(self.names.value_of(node.func), "_is_store")

    def derive(self, name: str, value: ast.expr) -> ast.Name:
        if name not in self.derived:
            self.derived[name] = value
            self.inputs.append(name)
        return load(name)

    def find_derived(self, given: Collection[str]) -> None:
        graphs = {name if name in self.inputs else f"{name}=" for name in given}
        for statement, name, value in self.assigned_once():
            callee = self.names.value_of(value.func) if isinstance(value, ast.Call) else None
            is_view = hasattr(callee, "_binds") or getattr(getattr(value, "func", None), "attr", "") == "transposed"
            is_alias = isinstance(value, ast.Name) and value.id in graphs
            if (is_view and self.is_steady(value) and statement in self.body) or is_alias:
                statement.node = None
                self.derive(name, value)
                graphs.add(name)
        maybe_graphs, listings = self.holding(graphs), {}
        for statement, name, value in self.assigned_once():
            match value:
                case ast.Call(ast.Attribute(ast.Name(graph), "handles"), []) | ast.Attribute(ast.Name(graph), "nodes"):
                    if graph in graphs:  # native code holds no list of the nodes, so each use asks the graph
                        statement.node, listings[name] = None, value

        def replaced(node: ast.AST) -> ast.AST:
            match node:
                case ast.Name(name) if name in listings:
                    return replaced(listings[name])
                case ast.Call(ast.Name(size), [ast.Name(name)], []) if name in listings:
                    return replaced(ast.Call(load(size), [listings[name]], []))
                case ast.Call(ast.Name(size), [ast.Call(ast.Attribute(ast.Name(graph), "handles"), [])]):
                    if graph in graphs and self.names.value_of(load(size)) is len:
                        return replaced(ast.Call(load(size), [ast.Attribute(load(graph), "nodes", ast.Load())], []))
                case ast.Call(ast.Name(size), [ast.Attribute(ast.Name(graph), "nodes" | "edges" as what)]):
                    if graph in graphs and self.names.value_of(load(size)) is len:
                        return self.derive(f"len({graph}.{what})", node)
                case ast.Call(callee, [ast.Name(graph), *_]) if hasattr(self.names.value_of(callee), "_reads_in_edges"):
                    if graph in graphs:
                        inward = ast.Call(
                            ast.Attribute(load(graph), "transposed", ast.Load()), [ast.Constant(True)], []
                        )
                        self.inward[graph] = self.derive(f"{graph}.transposed()", inward).id
            match node:
                case ast.Call(callee, [items], []) if self.names.value_of(callee) is iter:
                    return ast.Call(load("iter()"), [replaced(items)], [])  # type: ignore[list-item]
                case ast.Call(ast.Attribute(owner, method), [v], []) if method in _AS_WRITTEN:
                    if not _is_one_of(owner, maybe_graphs):  # another object may have a method of that name
                        call = ast.Call(ast.Attribute(owner, _AS_WRITTEN[method], ast.Load()), [v], [])
                        return rebuilt(call, replaced)
            return rebuilt(node, replaced)

        for statement in within(self.body):
            node = statement.node = statement.node and replaced(statement.node)
            match node:
                case ast.Assign([ast.Name(name)], ast.Call(ast.Attribute(_, method)) as row) if method in ROWS:
                    node.value = ast.Call(load("iter()"), [row], []) if name.startswith("for ") else row

    def holding(self, graphs: set[str]) -> set[str]:
        """These graphs, and the variables that are given one of them, or a view."""
        found, assignments = set(graphs), self.assignments()
        while more := {
            name
            for name, each in assignments.items()
            if name not in found and any(value and _is_one_of(value, found, self.names) for _, value in each)
        }:
            found |= more
        return found

    def own_sites(self) -> dict[str, ast.Call]:
        made = [(name, value) for _, name, value in self.assigned_once() if self.makes_store(value)]
        return {name: value for name, value in made if isinstance(value, ast.Call) and self.is_steady(value)}

    def users_sites(self, flow: Flow) -> dict[str, ast.Call]:
        """Like stores may pass between such variables, by a swap or as the last use of one.

        Each then has one variable at a time. Native code keeps the stores in place, and exchanges their contents.
        """
        constants: dict[str, ast.expr] = {}

        def spelt_out(node: ast.AST) -> ast.AST:
            return constants.get(node.id, node) if isinstance(node, ast.Name) else rebuilt(node, spelt_out)

        for _, name, value in self.assigned_once():
            if isinstance(full := spelt_out(value), ast.expr) and self.is_constant(full):
                constants[name] = full
        made: dict[str, list[ast.Call]] = defaultdict(list)
        moves: list[tuple[str, str]] = []
        refused: set[str] = set()
        for name, assignments in self.assignments().items():
            for statement, given in assignments:
                call = given and spelt_out(given)
                if isinstance(call, ast.Call) and self.makes_store(call) and len(pairs_in(statement)) == 1:
                    made[name].append(call)
                    steady = all(map(self.is_constant, [*call.args, *(each.value for each in call.keywords)]))
                    refused.update(() if steady else [name])
                elif isinstance(given, ast.Name) and _hands_over(statement, flow):
                    moves.append((name, given.id))
                else:
                    refused.add(name)
        # A variable that only ever receives a store refers to it, as it does to any other object.
        moves = [(name, source) for name, source in moves if name in made or any(name == each for _, each in moves)]
        sites = {}
        for family in _families([*moves, *((name, name) for name in made)]):
            calls = [call for name in family for call in made.get(name, ())]
            can_move = len(family) == 1 or all(hasattr(self.names.value_of(each.func), "_moves") for each in calls)
            if len(set(map(ast.dump, calls))) == 1 and can_move and not refused.union(self.inputs) & set(family):
                sites.update(dict.fromkeys(family, calls[0]))
            else:
                sites.update({name: made[name][0] for name in family if self.is_alone(name, made, refused, moves)})
        return sites

    @staticmethod
    def is_alone(name: str, made: dict[str, list[ast.Call]], refused: set[str], moves: list[tuple[str, str]]) -> bool:
        return len(made.get(name, ())) == 1 and name not in refused and all(name != taker for taker, _ in moves)

    def is_constant(self, node: ast.expr) -> bool:
        """Whether it is made of inputs, and does not look into one that the run may change."""
        calls = (self.names.value_of(each.func) for each in ast.walk(node) if isinstance(each, ast.Call))
        looks = any(isinstance(each, ast.Subscript | ast.Compare | ast.List) for each in ast.walk(node))
        return self.is_steady(node) and not looks and all(any(each is f for f in (float, int)) for each in calls)

    def unset_moved(self, sites: Collection[str], block: list[Statement] | None = None) -> None:
        """A variable whose store has passed to another one is left without a value."""
        block = self.body if block is None else block
        for at, statement in reversed(list(enumerate(block))):
            self.unset_moved(sites, statement.body)
            self.unset_moved(sites, statement.orelse)
            match statement.node:
                case ast.Assign([ast.Name(name)], ast.Name(source)) if name != source and {name, source} <= {*sites}:
                    block.insert(at + 1, Statement("do", unset([source]), statement.origins))


def pairs_in(statement: Statement) -> list[tuple[str, ast.expr]]:
    """The variables and their values, in `a = x` or `a, b = x, y`."""
    match statement.node:
        case ast.Assign([ast.Name(name)], value):
            return [(name, value)]
        case ast.Assign([ast.Tuple(names)], ast.Tuple(values)) if len(names) == len(values):
            return [(name.id, value) for name, value in zip(names, values, strict=True) if isinstance(name, ast.Name)]
    return []


def _hands_over(statement: Statement, flow: Flow) -> bool:
    match pairs_in(statement):
        case [(name, ast.Name(source))] if isinstance(getattr(statement.node, "value", None), ast.Name):
            return name != source and source not in flow.live_after(statement.number)
        case [(a, ast.Name(x)), (b, ast.Name(y))]:
            return a != b and (a, b) == (y, x) and len(flow.writes[statement.number]) == 2
    return False


def _families(links: list[tuple[str, str]]) -> list[list[str]]:
    families: list[set[str]] = []
    for link in links:
        joined = set(link).union(*(each for each in families if not each.isdisjoint(link)))
        families = [*(each for each in families if each.isdisjoint(link)), joined]
    return sorted(map(sorted, families))


def _is_one_of(node: ast.expr, graphs: set[str], names: Names | None = None) -> bool:
    match node:
        case ast.IfExp(_, then, otherwise):
            return _is_one_of(then, graphs, names) and _is_one_of(otherwise, graphs, names)
        case ast.Call(ast.Attribute(owner, "transposed")):
            return _is_one_of(owner, graphs, names)
        case ast.Tuple([_, *_] as items):
            return all(_is_one_of(each, graphs, names) for each in items)
        case ast.Subscript(pair):
            return _is_one_of(pair, graphs, names)
        case ast.Call(callee) if names:
            made = names.value_of(callee)
            return hasattr(made, "_binds") or (isinstance(made, type) and issubclass(made, Adapter))
    return isinstance(node, ast.Name) and node.id in graphs

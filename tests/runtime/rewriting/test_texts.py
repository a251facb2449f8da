"""Where the text comes from, and what is said of text that cannot be rewritten or compiled."""

import pickle
import textwrap

import pytest
from random_programs import HEADER, imported
from support import as_csr, run_python

import graphiter as gi
from graphiter.extend import algorithm

PATH = as_csr(3, [(0, 1, 1), (1, 2, 1)])
SCRIPT = """
from graphiter.extend import *
BONUS = 1
def worth(n):
    return 2 * n + BONUS
@algorithm
def count(graph: Adapter, source: Node):
    total, stack = 0, Stack([source])
    while stack:
        for w, e in graph.out(stack.pop()):
            total = worth(total)
            stack.append(w)
            yield "reached", w
    return total
"""
SAVE = "import pickle, sys; open(sys.argv[1], 'wb').write(pickle.dumps(count({1: [2], 2: [3]}, 1).run(1)))"
GO_ON = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')).run().result)"


def written(tmp_path, body):
    text = f"{HEADER}def f(graph):\n{textwrap.indent(body, '    ')}\n"
    return algorithm(imported(tmp_path / "written.py", text).f)


def test_a_run_of_a_script_goes_on_in_another_process(tmp_path):
    script, saved = tmp_path / "script.py", tmp_path / "run.pickle"
    script.write_text(SCRIPT + SAVE)
    run_python("import sys; exec(compile(open(sys.argv[2]).read(), sys.argv[2], 'exec'))", saved, script)
    script.unlink()
    assert run_python(GO_ON, saved) == "3"


def test_a_run_of_a_notebook_cell_goes_on_in_another_process(tmp_path):
    pytest.importorskip("IPython")
    shell = """
        import sys
        from IPython.core.interactiveshell import InteractiveShell
        shell = InteractiveShell.instance()
        for cell in sys.argv[2:]:
            shell.run_cell(cell).raise_error()
    """
    run_python(shell, tmp_path / "run.pickle", SCRIPT, SAVE, IPYTHONDIR=tmp_path)
    assert run_python(GO_ON, tmp_path / "run.pickle") == "3"


def test_without_source_text_it_steps_and_says_what_it_cannot_do():
    exec(SCRIPT, names := {"__name__": "prompt"})
    run = names["count"](PATH, 0)
    assert (run.step().node, run.state.total) == (1, 1)
    for refused in (run.copy, lambda: names["count"](PATH, 0, engine="native")):
        with pytest.raises(gi.GraphError, match="no source text"):
            refused()
    assert run.run().result == run.reset().run().result == 3


@pytest.mark.parametrize("edit", [("2 * n", "3 * n"), ("if n:", "if not n:"), ("= 1\n    if", "= 1.0\n    if")])
def test_an_edited_helper_is_not_taken_for_the_one_that_was_imported(tmp_path, edit):
    text = SCRIPT.replace("    return 2 * n", "    assert n >= 0\n    k = 1\n    if n: k = 1\n    return k * 2 * n")
    text = text.replace("if n: k = 1", "if n: k = 2")
    module = imported(tmp_path / "edited.py", text)
    (tmp_path / "edited.py").write_text(text.replace(*edit) + "\n")
    assert repr(module.count(PATH, 0).run().result) == "5"


def test_a_pickle_goes_on_in_a_text_with_other_lines_and_refuses_one_without_its_place(tmp_path):
    saved = pickle.dumps(imported(tmp_path / "moved.py", SCRIPT).count(PATH, 0).run(1))
    imported(tmp_path / "moved.py", "\n\n" + SCRIPT.replace("    while", "    unused = 0\n    while"))
    assert pickle.loads(saved).run().result == 3
    imported(tmp_path / "moved.py", SCRIPT.replace("reached", "met"))
    with pytest.raises(gi.FormatError, match="has changed"):
        pickle.loads(saved)


def test_globals_are_read_as_a_run_goes_on_and_helpers_as_it_begins(tmp_path, engine):
    module = imported(tmp_path / "notebook.py", SCRIPT)
    run = module.count(PATH, 0, engine=engine).run(1)
    module.BONUS = 10
    assert run.run().result == 12
    module.worth = imported(tmp_path / "later.py", "def worth(n):\n    return n + 1\n").worth
    assert run.reset().run().result == 2


@pytest.mark.parametrize(
    ("body", "line", "what"),
    [
        ("try:\n    yield 'a'\nfinally:\n    pass", 4, "`try`"),
        ("yield 'a'\ndef inner(): pass", 5, "inner function"),
        ("yield 'a'\nkey = lambda v: v", 5, "lambda"),
    ],
)
def test_text_that_cannot_be_rewritten_runs_as_it_is(tmp_path, body, line, what):
    f = written(tmp_path, body)
    assert [event.kind for event in f(PATH)] == ["a"]
    for refused in (f(PATH).run(1).copy, lambda: f(PATH, engine="native")):
        with pytest.raises(gi.GraphError, match=f"line {line} of f .*{what}"):
            refused()


@pytest.mark.parametrize(
    ("body", "what"),
    [
        ("xs = [1]", "a list"),
        ("print(end='')", "print"),
        ("x = 1 if len(graph.nodes) else 'one'", "both an integer and a string"),
        ("m = NodeMap(graph, 1j)", "the store 'm'"),
        ("h = Heap(); h.push((1, 2), 0)", "needs a number"),
        ("a = Table(); b = Table(); c = a; a, b = b, a; c.append(1); a.append(2)", "still refers"),
    ],
)
def test_text_that_cannot_be_compiled_is_said_with_its_line(tmp_path, body, what):
    f = written(tmp_path, f"yield 'a'\n{body}")
    assert f(PATH).run().finished
    with pytest.raises(gi.GraphError, match=what) as caught:
        f(PATH, engine="native")
    assert "line 5 of f" in str(caught.value)


def test_a_helper_does_not_see_the_variables_of_its_last_call(tmp_path, engine):
    text = "def g(n):\n    if n == 0:\n        x = 1\n    return x\ndef f(graph):\n    for n in range(2):\n"
    run = algorithm(imported(tmp_path / "stale.py", text + "        yield 'a', g(n)\n").f)(PATH, engine=engine)
    assert run.step().node == 1
    with pytest.raises(UnboundLocalError):
        run.step()

"""`--plugin` as users meet it."""

import re
import sys
from itertools import product
from pathlib import Path

import pytest

from fzn_solver.api import Options, Solver
from fzn_solver.constraints.registry import all_forms
from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.plugins.files import read_plugins
from fzn_solver.verify.faults import PluginError

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "instances" / "plugins"
MANUAL = (ROOT / "docs" / "python.md").read_text("utf-8").partition("## Plugins")[2]
HEADER = "from fzn_solver.plugins import predicate, Failure\n"
PAIR = "var 1..4: x :: output_var; var 1..4: y :: output_var;\nconstraint mine(x, y);\n"
CHECK = "@predicate\ndef mine(x, y):\n    return x < y\n"


@pytest.fixture
def with_plugin(fzn_pysolver, tmp_path):
    def solve(text, *words, model=PAIR + "solve satisfy;"):
        (tmp_path / "my.py").write_text(HEADER + text)
        return fzn_pysolver("--plugin", "my.py", *words, model=model)

    return solve


def test_the_example_through_minizinc(minizinc):
    model = EXAMPLE / "prime_circle.mzn"
    run = minizinc("--plugin", EXAMPLE / "primes.py", "--output-objective", model)
    assert run.stdout.endswith("_objective = 7;\n----------\n==========\n"), run.stderr
    seats = [int(n) for n in re.findall(r"\d+", run.stdout)[:14]]
    assert sorted(seats) == list(range(1, 15))
    sums = {seats[at] + seats[at - step] for at in range(14) for step in (1, 7)}
    assert sums <= {3, 5, 7, 11, 13, 17, 19, 23}


@pytest.mark.parametrize("name", ["primes.py", "prime_circle.mzn"])
def test_the_manual_shows_the_example_as_it_is(name):
    assert (EXAMPLE / name).read_text("utf-8") in MANUAL


@pytest.mark.parametrize("flags", [(), ("--no-learning",), ("--no-presolve", "--check-reasons")])
def test_the_manuals_filter_under_negation_and_disjunction(minizinc, tmp_path, flags):
    (tmp_path / "area.py").write_text(re.findall(r"```python\n(.*?)```", MANUAL, re.S)[1])
    model = """predicate area_at_most(var int: w, var int: h, var int: a);
        predicate area_at_most_reif(var int: w, var int: h, var int: a, var bool: b);
        var 1..6: w; var 1..6: h; var 1..20: a;
        constraint area_at_most(w, h, a + 3);
        constraint not area_at_most(w, w, a) \\/ area_at_most(h, h, 9);"""
    run = minizinc("--plugin", "area.py", "-a", *flags, model=model)
    rows = product(range(1, 7), range(1, 7), range(1, 21))
    expected = sum(w * h <= a + 3 and (w * w > a or h * h <= 9) for w, h, a in rows)
    assert run.stdout.count("----------") == expected, run.stderr


def test_each_type_arrives_as_a_python_value(with_plugin):
    model = """var 3..3: x; var bool: b; var set of 1..2: s;
        constraint bool_eq(b, true); constraint set_card(s, 2);
        constraint mine(x, [b, false], s, [1..2, {}], 0.5, [1, 2.5], []); solve satisfy;"""
    plugin = """@predicate
def mine(*arguments):
    s = frozenset({1, 2})
    return repr(arguments) == repr((3, [True, False], s, [s, frozenset()], 0.5, [1.0, 2.5], []))
"""
    assert with_plugin(plugin, model=model).stdout == "----------\n"


def test_prints_stay_out_of_the_solutions(with_plugin):
    run = with_plugin("print('hello')\n" + CHECK, "-a")
    assert (run.stdout.count("----------"), run.stderr) == (6, "hello\n")
    assert "hello" not in run.stdout


@pytest.mark.parametrize(
    "write",
    [
        "os.write(1, b'hello\\n')",
        "os.system('echo hello')",
        "print('hello', file=sys.__stdout__)",
        "libc = ctypes.CDLL(None); libc.puts(b'hello'); libc.fflush(None)",
    ],
)
def test_descriptor_1_is_standard_error(with_plugin, write):
    run = with_plugin(f"import ctypes, os, sys\n{write}\n{CHECK}")
    assert (run.stdout, run.stderr) == ("x = 1;\ny = 2;\n----------\n", "hello\n")


@pytest.mark.parametrize("flags", [("-p", "2"), ("-p", "2", "--spawn")])
def test_workers_have_the_plugin_too(with_plugin, flags):
    names = "abcde"
    model = "".join(f"var 1..9: {x} :: output_var;" for x in names)
    model += f"constraint mine([{', '.join(names)}]); solve satisfy;"
    plugin = "@predicate\ndef mine(xs):\n    return sum(xs) % 9 == 0\n"
    run = with_plugin(plugin, "-a", "-s", *flags, model=model)
    assert (run.stdout.count("----------"), run.stderr) == (9**4, "")
    assert "workers=2" in run.stdout


def filtered(body):
    return f"{CHECK}@mine.filter\ndef prune(x, y):\n    {body}\n"


FAULTS = {
    "1 / 0": "ZeroDivisionError",
    "def broken(:": "SyntaxError",
    "raise SystemExit(0)": "SystemExit",
    "@predicate\ndef mine(x, y):\n    return 1 / (y - 3) > 0": "the check mine(1, 3) raised",
    "@predicate\ndef mine(x, y):\n    raise SystemExit(0)": "SystemExit",
    "@predicate\ndef mine(x, y):\n    return mine(x, y)": "RecursionError",
    "@predicate\ndef mine(x, y):\n    x < y": "must return True or False, not None",
    "@predicate\ndef mine(x, y):\n    return (x < v for v in [y])": "must return True or False",
    filtered("x.set_max(y.max - 1); {}['key']"): "KeyError: 'key'",
    filtered("x.set_min(2, because=[y >= 3])"): "Domain(1..4) >= 3, which does not hold",
    filtered("x.set_min(2, because=[True])"): "a reason is a list of comparisons",
    filtered("raise Failure(because=7)"): "not iterable",
    filtered("x.set_min(1.5)"): "cannot be interpreted as an integer",
    filtered("x.value"): "has no value yet",
    filtered("x < y"): "compare a domain with a number",
    filtered("return 'no'"): "a filter returns nothing",
    "def mine(x, y):\n    return True": "the plugin has no predicate",
    CHECK.replace("mine", "int_le"): "one of the solver's own",
    CHECK.replace("mine", "mine_reif"): "reified forms come for free",
    CHECK + "other = predicate(name='mine')(max)": "`mine` is defined twice",
}


@pytest.mark.parametrize("text", FAULTS)
def test_a_fault_is_reported_and_is_never_an_answer(with_plugin, text):
    run = with_plugin(text + "\n", "-a")
    assert (run.returncode, run.stdout) == (1, "=====ERROR=====\n")
    assert FAULTS[text] in run.stderr
    assert "internal error" not in run.stderr
    assert "fzn_solver/" not in run.stderr


def test_the_traceback_shows_the_plugins_line(with_plugin):
    run = with_plugin("@predicate\ndef mine(x, y):\n    return 1 / 0\n")
    assert re.search(
        r'Traceback.*\n  File ".*my.py", line 4, in mine\n    return 1 / 0', run.stderr
    )


@pytest.mark.parametrize("flags", [(), ("-f",), ("-p", "2"), ("--no-learning",)])
def test_a_late_exception_keeps_the_best_solution_but_makes_no_claim(with_plugin, flags):
    plugin = "@predicate(work_limit=1)\ndef mine(x, y):\n    return 1 // (9 - x - y) >= 0\n"
    model = PAIR.replace("1..4", "1..9") + "constraint int_eq(y, 1); constraint int_le(x, 8);"
    model += "solve :: int_search([x], input_order, indomain_min) maximize x;"
    run = with_plugin(plugin, "--no-presolve", *flags, model=model)
    assert run.returncode == 1
    assert re.fullmatch(r"(x = [1-7];\ny = 1;\n-{10}\n)?=====ERROR=====\n", run.stdout)
    assert "ZeroDivisionError" in run.stderr
    assert flags or run.stdout.startswith("x = ")


def test_an_exception_is_reported_even_if_other_constraints_fail(with_plugin):
    model = PAIR + "constraint int_lin_eq([2, 2], [x, y], 6); constraint int_ne(x, 1);"
    model += "var 1..3: a; var 1..3: b; var 1..3: c; var 1..3: d;"
    model += "".join(f"constraint int_ne({p}, {q});" for p, q in "ab ac ad bc bd cd".split())
    run = with_plugin(
        CHECK.replace("x < y", "1 / 0"), "--no-presolve", model=model + "solve satisfy;"
    )
    assert run.stdout == "=====ERROR=====\n"


def test_explaining_covers_a_plugins_constraint(with_plugin):
    model = PAIR + "constraint int_ne(x, 2);\nconstraint mine(y, x);\nsolve satisfy;"
    run = with_plugin(CHECK, "--explain", model=model)
    assert (run.stdout.count("mine"), run.stdout.count("int_ne")) == (2, 0)
    assert run.stdout.endswith("=====UNSATISFIABLE=====\n")


def test_an_insufficient_reason_is_found_by_checking(with_plugin):
    run = with_plugin(filtered("x.set_max(y.max - 2, because=[])"), "--check-reasons")
    assert run.stdout == "=====ERROR=====\n"
    assert "my.py: a reason is unsound: the filter of `mine` at " in run.stderr
    assert "internal error" not in run.stderr


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        ("mine(x)", "the check of `mine` cannot take 1 arguments"),
        ("mine(x, f)", "takes integers, Booleans"),
        ('mine(x, "text")', "takes integers, Booleans"),
        ("mine(x, y); constraint mine(x, true)", "argument 2 of `mine` must be `var int`"),
        ("mine_reif(x, y, y)", "argument 3 of `mine_reif` must be `var bool`"),
        ("mine(x, 1..9999999999)", "a set may have at most"),
        ("other(x, y)", "unknown constraint `other`"),
    ],
)
def test_a_call_that_does_not_fit_is_an_input_error(with_plugin, call, complaint):
    model = f"var 1..4: x; var 1..4: y; var 0.0..1.0: f;\nconstraint {call};\nsolve satisfy;"
    run = with_plugin(CHECK, model=model)
    assert run.returncode == 1
    assert re.match(rf"model.fzn:2:\d+: .*{re.escape(complaint)}", run.stderr)


def test_a_missing_file_is_named(fzn_pysolver):
    run = fzn_pysolver("--plugin", "gone.py", model="solve satisfy;")
    assert run.returncode == 1
    assert run.stderr == "gone.py: cannot read the plugin: No such file or directory\n"


def test_a_model_cannot_load_a_plugin(fzn_pysolver, tmp_path):
    (tmp_path / "mine.py").write_text(HEADER + "open('loaded', 'w')\n" + CHECK)
    run = fzn_pysolver(model=PAIR + 'solve :: plugin("mine.py") satisfy;')
    assert "unknown constraint `mine`" in run.stderr
    assert not (tmp_path / "loaded").exists()


def solver_with(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "my.py").write_text(HEADER + text)
    options = Options(all_solutions=True, plugins=read_plugins([folder / "my.py"]))
    return Solver(read_bytes((PAIR + "solve satisfy;").encode(), "m.fzn"), options, print)


def test_solves_share_neither_predicates_nor_neighbouring_modules(tmp_path):
    path, solvers = list(sys.path), []
    for gap in (1, 3):
        (tmp_path / str(gap)).mkdir()
        (tmp_path / str(gap) / "settings.py").write_text(f"GAP = {gap}")
        text = "from settings import GAP\n" + CHECK.replace("x < y", "x + GAP == y")
        solvers.append(solver_with(tmp_path / str(gap), text))
    assert [len(list(solver.solutions(lambda: False))) for solver in solvers] == [3, 1]
    assert sys.path == path
    assert "mine" not in all_forms()


def test_a_domain_is_useless_after_its_run(tmp_path):
    text = "kept = []\n" + filtered("kept.append(x)").replace("x < y", "kept[0].min < y")
    with pytest.raises(PluginError, match="only while its own filter runs"):
        list(solver_with(tmp_path, text).solutions(lambda: False))


def test_a_filter_that_swallows_its_failure_still_fails(tmp_path):
    body = "try: x.set_max(y.max - 1); y.set_min(x.min + 1)\n    except BaseException: pass"
    assert len(list(solver_with(tmp_path, filtered(body)).solutions(lambda: False))) == 6


def test_an_interrupt_inside_a_check_reaches_the_caller(tmp_path):
    solver = solver_with(tmp_path, CHECK.replace("return x < y", "raise KeyboardInterrupt"))
    with pytest.raises(KeyboardInterrupt):
        list(solver.solutions(lambda: False))

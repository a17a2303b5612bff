"""Hierarchies, fronts and pools from files: the manual's recipes, claims, and bad input."""

import re
import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest
from harness.signals import INTERRUPTIBLE, send

import fzn_solver

MANUAL = (Path(__file__).parents[2] / "docs" / "objectives.md").read_text("utf-8")
HIERARCHY, FRONT, POOL = re.findall(r"```minizinc\n(.*?)```", MANUAL, re.DOTALL)
COMPLETE = "==========\n"
PAIR = """var 0..3: x :: output_var; var 0..3: y :: output_var;
constraint int_lin_le([-1, -1], [x, y], -3);
"""
BOTH = "[min_goal(x), min_goal(y)]"


def numbers(output):
    solutions = re.sub(r"%.*", "", output).split("----------")[:-1]
    return [tuple(map(float, re.findall(r"-?\d[\d.e+-]*", each))) for each in solutions]


def test_the_recipe_for_a_hierarchy(minizinc):
    assert minizinc(model=HIERARCHY).stdout == "late = 3;\ncost = 90;\n----------\n" + COMPLETE


def test_the_recipe_for_a_front(minizinc):
    done = minizinc(model=FRONT)
    assert (numbers(done.stdout), done.stderr) == ([(1, 6), (3, 2), (2, 3)], "")
    assert done.stdout.endswith(COMPLETE)
    assert minizinc("-n", "2", model=FRONT).stdout.endswith("days = 2;\n----------\n")


@pytest.mark.parametrize("flags", [(), ("-i",)])
def test_the_recipe_for_a_pool(minizinc, flags):
    output = minizinc(*POOL.splitlines()[0].split()[4:], *flags, model=POOL).stdout
    pool = numbers(output)
    assert [*map(sum, zip(*pool, strict=True))] == [1] * 6
    assert pool[-1] == (0, 0, 0, 0, 1, 1) and output.endswith(COMPLETE)


def test_the_recipe_for_python():
    (code,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
    exec(code, {})


def test_every_form_of_goal(minizinc):
    model = """include "experimental.mzn";
    var 0..5: x; var 0..5: y; var 0.0..3.0: f; var bool: b;
    constraint x + y >= 4 /\\ f <= x / 2;
    solve :: int_search([x], input_order, indomain_max) :: goal_hierarchy([
      min_goal(3), sat_goal(y > 0), int_min_goal(x + y), sat_goal(true), float_max_goal(2 * f),
      min_goal(2.5), max_goal(b), int_max_goal(y), float_min_goal(f)]) satisfy;"""
    done = minizinc(model=model)
    assert done.stdout == "x = 3;\ny = 1;\nf = 1.5;\nb = true;\n----------\n" + COMPLETE
    assert done.stderr == ""


@pytest.mark.parametrize("flags", ["", "-p 2", "--no-learning", "--check-reasons", "-t 100000"])
def test_flags_change_no_answer(fzn_pysolver, flags):
    def solve(item, *more):
        done = fzn_pysolver(*flags.split(), *more, model=PAIR + item)
        assert done.stdout.endswith(COMPLETE) and not done.stderr
        return numbers(done.stdout)

    assert solve("solve :: goal_hierarchy([min_goal(y)]) maximize x;") == [(3, 0)]
    assert sorted(solve(f"solve :: pareto({BOTH}) satisfy;")) == [(x, 3 - x) for x in range(4)]
    assert len({*solve("solve satisfy;", "--pool", "11")}) == 10


def test_improvements_statistics_and_progress(fzn_pysolver):
    search = "int_search([x, y], input_order, indomain_max, complete)"
    model = PAIR + f"solve :: {search} :: goal_hierarchy([max_goal(x), min_goal(y)]) satisfy;"
    done = fzn_pysolver("-i", "-s", "-v", model=model)
    found = numbers(done.stdout)
    assert (found[0], found[-1]) == ((3, 3), (3, 0))
    for figure in "objective=3", "objective2=0", "objectiveBound=3", f"nSolutions={len(found)}":
        assert f"%%%mzn-stat: {figure}\n" in done.stdout
    assert "stages proved: 1, 2" in done.stderr


def test_a_gap_ends_a_stage_without_a_claim(fzn_pysolver):
    search = "int_search([x, y], input_order, indomain_max, complete)"
    model = PAIR + f"solve :: {search} :: goal_hierarchy({BOTH}) satisfy;"
    assert fzn_pysolver("--absolute-gap", "9", model=model).stdout.endswith("----------\n")


@pytest.mark.parametrize("name", ["goal_hierarchy", "pareto"])
def test_no_solution_is_explained(fzn_pysolver, name):
    model = PAIR + f"constraint int_lin_le([1, 1], [x, y], 2);\nsolve :: {name}({BOTH}) satisfy;"
    output = fzn_pysolver("--explain", model=model).stdout
    assert output.count("int_lin_le") == 2 and output.endswith("=====UNSATISFIABLE=====\n")
    assumed = "var bool: b; constraint int_le_reif(x, -1, b); constraint fzn_assume([b]);\n"
    output = fzn_pysolver(model=PAIR + assumed + f"solve :: {name}({BOTH}) satisfy;").stdout
    assert output == "%%%mzn-core: [b]\n=====UNSATISFIABLE=====\n"


@pytest.mark.parametrize("name", ["goal_hierarchy", "pareto"])
@pytest.mark.parametrize("kind", ["int", "float"])
def test_an_unbounded_goal(fzn_pysolver, name, kind):
    model = (
        f"var {kind}: z :: output_var; {PAIR} solve :: {name}([min_goal(x), max_goal(z)]) satisfy;"
    )
    assert fzn_pysolver(model=model).stdout == "=====UNBOUNDED=====\n"


def test_integers_without_bounds(fzn_pysolver):
    far = 2**40
    model = f"""var int: x :: output_var; var int: y :: output_var;
    constraint int_le(0, x); constraint int_le({far}, y);
    constraint int_lin_le([-1, -1], [x, y], -{far + 2});
    solve :: pareto({BOTH}) satisfy;"""
    output = fzn_pysolver(model=model).stdout
    assert sorted(numbers(output)) == [(0, far + 2), (1, far + 1), (2, far)]
    assert output.endswith(COMPLETE)


@pytest.mark.parametrize(
    ("item", "message"),
    [
        (f"pareto({BOTH}) minimize x", "`pareto` does not go with `minimize`"),
        (f"pareto({BOTH}) :: goal_hierarchy({BOTH}) satisfy", "only one"),
        ("goal_hierarchy([min_goal(x), sat_goal(y)]) satisfy", "goal 2 of `goal_hierarchy`"),
        ("pareto([x]) satisfy", "goal 1 of `pareto`"),
        ("pareto(x) satisfy", "takes one array"),
    ],
)
def test_bad_goals_are_refused(fzn_pysolver, item, message):
    done = fzn_pysolver(model=PAIR + f"solve :: {item};")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("model.fzn:3:") and message in done.stderr


def test_no_goals_are_no_objective(fzn_pysolver):
    done = fzn_pysolver("-a", model=PAIR + "solve :: goal_hierarchy([]) satisfy;")
    assert (len(numbers(done.stdout)), done.stderr) == (10, "")


@pytest.mark.parametrize(
    ("item", "flags", "start"),
    [
        ("solve :: pareto([min_goal(z), max_goal(p0)]) satisfy;", [], "% the search stopped"),
        ("solve minimize z;", ["--pool", "3", "-i"], "z = "),
    ],
)
def test_an_interrupt_keeps_the_solution_in_hand(fzn_executable, tmp_path, item, flags, start):
    """A plain search never proves that 40 pigeons need 40 holes."""
    lines = ["var 1..50: z :: output_var;", *[f"var 1..50: p{at};" for at in range(40)]]
    lines += [f"constraint int_le(p{at}, z);" for at in range(40)]
    lines += [f"constraint int_ne(p{a}, p{b});" for a, b in combinations(range(40), 2)]
    (tmp_path / "m.fzn").write_text("\n".join([*lines, item]))
    command = [fzn_executable, "-v", "--no-presolve", "--no-learning", *flags, tmp_path / "m.fzn"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes, **INTERRUPTIBLE) as process:
        next(line for line in process.stderr if "in hand" in line)
        send(process, signal.SIGINT)
        output = process.communicate(timeout=120)[0]
    assert output.startswith(start) and output.endswith("----------\n")
    assert len(numbers(output)) == 1


def test_python_honours_the_annotations(tmp_path):
    path = tmp_path / "m.fzn"
    path.write_text(PAIR + f"solve :: pareto({BOTH}) satisfy;")
    front, p = [(x, 3 - x) for x in range(4)], fzn_solver.Problem.read(path)
    assert sorted(s.objectives for s in fzn_solver.stream(path)) == front
    with p.scope():
        p.maximize(p["x"])
        assert p.solve().objective == 3
    assert sorted(s.objectives for s in p.solve().solutions) == front


def test_a_plain_model_imports_none_of_this(tmp_path):
    (tmp_path / "m.fzn").write_text(PAIR + "solve minimize x;")
    code = "from fzn_solver.cli.solve import main; main()"
    command = [sys.executable, "-X", "importtime", "-c", code, tmp_path / "m.fzn"]
    imported = subprocess.run(command, capture_output=True, text=True, timeout=120).stderr
    assert "solver.choice" in imported
    assert not re.search(r"objectives|incremental|flatzinc\.goals", imported)

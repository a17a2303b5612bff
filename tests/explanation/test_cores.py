"""Cores of assumptions, and minimal sets of conflicting constraints."""

import os
import re
import subprocess

import pytest
from harness import Draw, scaled, solve
from harness.models import random_model
from harness.solving import reporting


def never():
    return False


def unsatisfiable_problems(count):
    for seed in range(10**6):
        draw = Draw(seed)
        problem = draw.problem
        random_model(draw)
        if not problem.solutions():
            yield seed, problem
            count -= 1
            if not count:
                return


def has_solution(problem, calls):
    """Depth first over the variables of these calls, since the others may be many."""
    order = sorted({at for call in calls for at in call.scope})
    row = [0] * len(problem.variables)

    def extend(depth):
        if depth == len(order):
            return True
        at = order[depth]
        due = [call for call in calls if call.scope[-1:] == [at]]
        for value in problem.variables[at].values:
            row[at] = value
            if all(call.holds(row) for call in due) and extend(depth + 1):
                return True
        return False

    return all(call.holds(row) for call in calls if not call.scope) and extend(0)


def test_the_constraints_blamed_conflict_and_each_is_needed():
    for seed, problem in unsatisfiable_problems(scaled(25)):
        with reporting(problem.text(), seed):
            *earlier, last = solve(problem.text()).solver.conflicting_constraints(never)
            assert last.is_minimal
            for core in [*earlier, last]:
                assert not has_solution(problem, [problem.calls[at] for at in core.members])
            for dropped in last.members:
                rest = [problem.calls[at] for at in last.members if at != dropped]
                assert has_solution(problem, rest)


def test_the_assumptions_blamed_conflict_and_each_is_needed():
    sizes = set()
    for seed in range(scaled(80)):
        draw = Draw(seed)
        problem = draw.problem
        random_model(draw)
        rows = problem.solutions()
        assumed = [x for x in problem.variables if x.is_bool][:5]
        problem.post("fzn_assume", assumed[:2])
        problem.post("fzn_assume", [*assumed[1:], True])
        with reporting(problem.text(), seed):
            run = solve(problem.text())
            assert bool(run.rows) == bool(problem.solutions())
            if not run.rows:
                *_, (core, *_) = run.solver.conflicting_assumptions(never)
                assert not any(all(row[at] for at in core) for row in rows)
                for dropped in core:
                    assert any(all(row[at] for at in core if at != dropped) for row in rows)
                sizes.add(len(core))
    assert {0, 1, 2} <= sizes


CYCLE = """var 0..9: x; var 0..9: y; var 0..9: z; var bool: a; var bool: b; var bool: c;
constraint int_lt_imp(x, y, a) :: mzn_constraint_name("up");
constraint int_ne_imp(x, z, b);
constraint int_lt_imp(y, x, c) :: mzn_path("m.mzn|7|1|7|40|ca|forall;m.mzn|7|8|7|8|i=2;\
m.mzn|7|20|7|30|bin|'<';std/lib.mzn|1|1|1|9|ca|int_lt;");
constraint fzn_assume([a, b, c]);
solve satisfy;
"""


def test_the_core_names_the_assumed_variables(fzn_pysolver):
    assert fzn_pysolver(model=CYCLE).stdout == "%%%mzn-core: [a, c]\n=====UNSATISFIABLE=====\n"


def test_explain_gives_names_and_places(fzn_pysolver):
    assert fzn_pysolver("--explain", model=CYCLE).stdout.splitlines()[2:] == [
        "%   model.fzn:2:12: up",
        "%   m.mzn:7:1: int_lt_imp, for i = 2",
        "%   model.fzn:5:12: fzn_assume",
        "% `pysolver explain MODEL DATA` also sees what MiniZinc has folded into domains."
        " In the IDE it is a solver, and gives links.",
        "=====UNSATISFIABLE=====",
    ]


@pytest.mark.parametrize(
    ("variables", "constraints"),
    [
        ("var int: x; var int: y;", ["int_lt(x, y)", "int_eq(x, y)"]),
        ("var bool: x; var bool: y;", ["bool_not(x, y)", "bool_eq(x, y)"]),
        ("var set of 1..3: x; var set of 1..3: y;", ["set_lt(x, y)", "set_le(y, x)"]),
        ("var float: x; var 0..3: y;", ["int2float(y, x)", "float_le(3.5, x)"]),
        (
            "var float: x; var float: y;",
            ["float_lin_le([1.0, -1.0], [x, y], -1.0)", "float_le(y, x)"],
        ),
    ],
)
def test_explain_blames_aliases_sets_and_floats(fzn_pysolver, variables, constraints):
    items = ["var 0..1: w; constraint int_ne(w, 0);", *[f"constraint {c};" for c in constraints]]
    done = fzn_pysolver("--explain", model="\n".join([variables, *items, "solve satisfy;"]))
    assert [line.split(":")[1] for line in done.stdout.splitlines()[1:-2]] == ["3", "4"]


def test_explain_is_silent_on_a_satisfiable_model(fzn_pysolver):
    done = fzn_pysolver("--explain", model="var 1..1: x :: output_var; solve satisfy;")
    assert done.stdout == "x = 1;\n----------\n"


def test_explain_through_minizinc(minizinc):
    model = """include "globals.mzn"; array [1..4] of var 1..5: x;
    constraint :: "distinct" all_different(x);
    constraint :: "cheap" sum(x) <= 9;
    constraint :: "ordered" x[1] < x[2];"""
    lines = minizinc("--explain", "--keep-paths", model=model).stdout.splitlines()
    assert [line.split()[-1] for line in lines[1:-2]] == ["distinct", "cheap"]
    assert "model.mzn:2:" in lines[1]


def test_explain_escapes_what_a_terminal_would_not_show(fzn_pysolver, tmp_path):
    name = os.fsdecode(b"caf\xe9\x1b.fzn")
    (tmp_path / name).write_text(
        'var 1..2: x; constraint int_lt(x, x) :: mzn_constraint_name("é\x1b[2J\\n\u202e");'
        "solve satisfy;",
        "utf-8",
    )
    assert fzn_pysolver("--explain", name).stdout.splitlines()[1:-2] == [
        r"%   caf\xe9\x1b.fzn:1:25: é\x1b[2J\n\u202e"
    ]


def test_explain_keeps_the_separators_of_paths_in_names(minizinc, tmp_path):
    (tmp_path / "i|1;.mzn").write_text("predicate 'f;|g'(var int: a, var int: b) = a < b;")
    (tmp_path / "a;b|c.mzn").write_text(
        """include "i|1;.mzn"; var 1..9: x; var 1..9: y;
constraint forall('i;|' in [2], s in ["a;|1|2|3|4|l;"])('f;|g'(x + 'i;|', y));
constraint y < x;"""
    )
    lines = minizinc("--explain", "--keep-paths", "a;b|c.mzn").stdout.splitlines()
    labels = {re.sub(r": \w+", "", line.partition("a;b|c.mzn:")[2]) for line in lines[1:-2]}
    assert labels == {"""2:12, for 'i;|' = 2, s = "a;|1|2|3|4|l;\"""", "3:12"}


def test_assumptions_through_minizinc(minizinc, minizinc_executable):
    version = subprocess.check_output([minizinc_executable, "--version"], text=True)
    if tuple(map(int, version.split("version ")[1].split(".")[:2])) < (2, 10):
        pytest.skip("`assume` came with MiniZinc 2.10")
    model = """include "experimental/assume.mzn"; var 1..10: x; var 1..10: y;
    constraint assume([x + y < 5, y != 2, x > 8]);"""
    core, status = minizinc(model=model).stdout.splitlines()
    assert core.replace(" ", "") in ("%%%mzn-core:[x+y<5,x>8]", "%%%mzn-core:[x>8,x+y<5]")
    assert status == "=====UNSATISFIABLE====="
